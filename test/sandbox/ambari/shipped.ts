import { createHash } from "node:crypto";
import { accountsOf, defaultFileSystemOf, roleOf } from "../hdinsight/model";
import type { Json, Strings } from "../world";
import type { Ambari } from "./model";

export const SHELL_DECRYPTION = "org.apache.hadoop.fs.azure.ShellDecryptionKeyProvider";

/** Stands in for HDInsight's encryption of a storage key in `core-site`. */
export const sealKey = (key: string): string => `MIIB${createHash("sha512").update(key).digest("base64")}`;

/** Properties of the kind PASSWORD, which Ambari answers with a stub. */
export const PASSWORDS = ["javax.jdo.option.ConnectionPassword", "oozie.service.JPAService.jdbc.password"];

const PYTHON = "/usr/bin/miniforge/envs/py38/bin/python";
const lines = (...all: string[]): Strings => ({ content: all.join("\n") });

const javaOptions = (component: string) =>
  [
    "-Dhdp.version={{hdp_full_version}}",
    `-Detwlogger.component=${component}`,
    "-DlogFilter.filename=SparkLogFilters.xml",
    "-Dlog4jspark.root.logger=INFO,console,RFA,ETW,Anonymizer",
    "-Dlog4jspark.log.dir=/var/log/sparkapp/${user.name}",
    "-Djavax.xml.parsers.SAXParserFactory=com.sun.org.apache.xerces.internal.jaxp.SAXParserFactoryImpl",
  ].join(" ");

/** The stack's defaults, by service and type. They are modelled on HDInsight's: no dump of a 5.1 cluster is public. */
export function stackDefaults(n: Ambari["family"]): Record<string, Record<string, Strings>> {
  return {
    [`SPARK${n}`]: {
      [`spark${n}-defaults`]: {
        "spark.eventLog.enabled": "true",
        "spark.eventLog.dir": "/hdp/spark2-events",
        "spark.history.ui.port": "18080",
        "spark.sql.cbo.enabled": "true",
        "spark.yarn.historyServer.address": "{{spark_history_server_host}}:{{spark_history_ui_port}}",
        "spark.yarn.queue": "default",
      },
      [`spark${n}-env`]: {
        spark_user: "spark",
        spark_log_dir: "/var/log/spark",
        ...lines(
          "#!/usr/bin/env bash",
          "export SPARK_LOG_DIR={{spark_log_dir}}",
          "export HADOOP_CONF_DIR=${HADOOP_CONF_DIR:-{{hadoop_conf_dir}}}",
          "export SPARK_DIST_CLASSPATH=$SPARK_DIST_CLASSPATH:/usr/lib/hdinsight-datalake/*:/usr/hdp/current/spark3-client/jars/*",
          `export PYSPARK_PYTHON=\${PYSPARK_PYTHON:-${PYTHON}}`,
          `export PYSPARK3_PYTHON=\${PYSPARK3_PYTHON:-${PYTHON}}`,
        ),
      },
      [`spark${n}-log4j-properties`]: lines(
        "log4j.rootCategory=INFO, console",
        "log4j.appender.console=org.apache.log4j.ConsoleAppender",
        "log4j.appender.console.layout=org.apache.log4j.PatternLayout",
        "log4j.appender.ETW=com.microsoft.log4jappender.EtwAppender",
        "log4j.logger.org.eclipse.jetty=WARN",
        "",
      ),
      [`spark${n}-metrics-properties`]: lines("# syntax: [instance].sink|source.[name].[options]=[value]", ""),
      [`spark${n}-hive-site-override`]: {
        "hive.metastore.client.socket.timeout": "1800",
        "hive.server2.thrift.port": "10016",
        "hive.server2.transport.mode": "http",
        "metastore.catalog.default": "spark",
      },
      [`spark${n}-thrift-sparkconf`]: { "spark.dynamicAllocation.enabled": "true", "spark.yarn.queue": "thriftsvr" },
      [`spark${n}-thrift-fairscheduler`]: { fairscheduler_content: "<allocations/>" },
      [`livy${n}-conf`]: { "livy.server.port": "8998", "livy.server.session.timeout": "2073600000" },
      [`livy${n}-env`]: lines(
        "#!/usr/bin/env bash",
        "export SPARK_HOME=/usr/hdp/current/spark3-client",
        "export LIVY_LOG_DIR={{livy2_log_dir}}",
      ),
      [`livy${n}-log4j-properties`]: lines("log4j.rootCategory=INFO, console"),
    },
    YARN: {
      "yarn-site": {
        "yarn.nodemanager.aux-services": "mapreduce_shuffle,spark2_shuffle",
        "yarn.nodemanager.resource.cpu-vcores": "15",
        "yarn.nodemanager.resource.memory-mb": "25600",
        "yarn.nodemanager.vmem-check-enabled": "false",
        "yarn.scheduler.maximum-allocation-mb": "25600",
        "yarn.scheduler.maximum-allocation-vcores": "15",
        "yarn.scheduler.minimum-allocation-mb": "512",
      },
      "capacity-scheduler": {
        "yarn.scheduler.capacity.maximum-am-resource-percent": "0.33",
        "yarn.scheduler.capacity.resource-calculator": "org.apache.hadoop.yarn.util.resource.DefaultResourceCalculator",
        "yarn.scheduler.capacity.root.queues": "default,thriftsvr",
        "yarn.scheduler.capacity.root.default.capacity": "50",
        "yarn.scheduler.capacity.root.default.maximum-capacity": "100",
        "yarn.scheduler.capacity.root.default.user-limit-factor": "2",
        "yarn.scheduler.capacity.root.thriftsvr.capacity": "50",
      },
      "yarn-env": lines("export HADOOP_YARN_HOME={{hadoop_yarn_home}}"),
      "yarn-log4j": lines("yarn.log.dir=."),
    },
    HDFS: {
      "core-site": { "fs.trash.interval": "360", "io.file.buffer.size": "131072" },
      "hdfs-site": { "dfs.replication": "3" },
      "hadoop-env": lines("export JAVA_HOME={{java_home}}"),
    },
    MAPREDUCE2: { "mapred-site": { "mapreduce.framework.name": "yarn" }, "mapred-env": { mapred_user: "mapred" } },
    TEZ: { "tez-site": { "tez.am.resource.memory.mb": "2048" } },
    HIVE: {
      "hive-site": {
        "hive.execution.engine": "tez",
        "javax.jdo.option.ConnectionDriverName": "com.microsoft.sqlserver.jdbc.SQLServerDriver",
        "javax.jdo.option.ConnectionURL": "jdbc:sqlserver://default.database.windows.net;database=hive",
        "javax.jdo.option.ConnectionUserName": "hive",
        "javax.jdo.option.ConnectionPassword": "default-hive-password",
      },
      "hive-env": { hive_database_type: "mssql", hive_user: "hive" },
      "hiveserver2-site": { "hive.server2.metrics.enabled": "true" },
    },
    OOZIE: {
      "oozie-site": {
        "oozie.db.schema.name": "oozie",
        "oozie.service.JPAService.jdbc.username": "oozie",
        "oozie.service.JPAService.jdbc.password": "default-oozie-password",
      },
      "oozie-env": { oozie_user: "oozie" },
    },
    ZOOKEEPER: { "zoo.cfg": { clientPort: "2181" } },
    JUPYTER: { "jupyter-site": { "jupyter.port": "8001" } },
    ZEPPELIN: { "zeppelin-site": { "zeppelin.server.port": "9995" } },
  };
}

/** The defaults of the one type that belongs to no service. */
export const CLUSTER_ENV: Strings = { recovery_enabled: "true" };

/** What HDInsight sets when it creates a cluster. The stack's defaults do not have it: Ambari lists it as "Custom". */
export function computedValues(request: Json, n: Ambari["family"]): Record<string, Strings> {
  const keys = accountsOf(request)
    .filter((entry) => entry.key)
    .flatMap(({ name, key }) => [
      [`fs.azure.account.key.${name}`, sealKey(key)],
      [`fs.azure.account.keyprovider.${name}`, SHELL_DECRYPTION],
    ]);
  return {
    "cluster-env": { security_enabled: "false" },
    "core-site": { "fs.defaultFS": defaultFileSystemOf(request), ...Object.fromEntries(keys) },
    [`spark${n}-defaults`]: {
      "spark.master": "yarn",
      "spark.driver.extraJavaOptions": javaOptions("sparkdriver"),
      "spark.executor.extraJavaOptions": `${javaOptions("sparkexecutor")} -XX:+UseG1GC`,
      "spark.extraListeners":
        "com.microsoft.hdinsight.spark.metrics.SparkMetricsListener,org.apache.spark.sql.scheduler.EnhancementSparkListener",
      "spark.executor.cores": "3",
      "spark.executor.instances": String(roleOf(request, "workernode").targetInstanceCount),
      "spark.executor.memory": "4608m",
      "spark.hdi.ama.enabled": "false",
      "spark.sql.files.maxPartitionBytes": "1073741824",
      "spark.yarn.appMasterEnv.PYSPARK_PYTHON": PYTHON,
      "spark.yarn.executor.memoryOverhead": "384",
    },
  };
}

/** The variables that Ambari's templates can use. */
export const TEMPLATE_VARIABLES: Strings = {
  hdp_full_version: "5.1.8.4",
  spark_history_server_host: "headnodehost",
  spark_history_ui_port: "18080",
  spark_log_dir: "/var/log/spark",
  livy2_log_dir: "/var/log/livy",
  hadoop_conf_dir: "/etc/hadoop/conf",
  hadoop_yarn_home: "/usr/hdp/current/hadoop-yarn-client",
  java_home: "/usr/lib/jvm/temurin-8-jdk-amd64",
};
