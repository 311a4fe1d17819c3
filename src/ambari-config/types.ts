/** The Ambari configuration types of a Spark cluster that people are known to set. A cluster has more. */
export const AMBARI_TYPES: readonly string[] = `capacity-scheduler cluster-env core-site hadoop-env hdfs-log4j hdfs-site
  hive-env hive-log4j2 hive-site hivemetastore-site hiveserver2-site jupyter-site livy2-client-conf livy2-conf livy2-env
  livy2-log4j-properties livy2-spark-blacklist mapred-env mapred-site oozie-env oozie-site spark2-defaults spark2-env
  spark2-hive-site-override spark2-log4j-properties spark2-metrics-properties spark2-thrift-fairscheduler
  spark2-thrift-sparkconf tez-env tez-site yarn-env yarn-log4j yarn-site zeppelin-config zeppelin-env zeppelin-site
  zoo.cfg zookeeper-env`.split(/\s+/);

export const SPARK_DEFAULTS = "spark2-defaults";
export const THRIFT_CONF = "spark2-thrift-sparkconf";

/** Renames a type of Spark or Livy to the family that `prefix` stands for. Other types keep their names. */
export function inFamily(type: string, prefix: "spark2" | "spark3"): string {
  return type.replace(/^(spark|livy)[23]-/, `$1${prefix.slice(-1)}-`);
}
