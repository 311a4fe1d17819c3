/** The services of a Spark cluster by their ids in Ambari, less the number that some ids end in. */
const NAMES = new Map([
  ["SPARK", "Spark"],
  ["LIVY", "Livy"],
  ["JUPYTER", "Jupyter"],
  ["ZEPPELIN", "Zeppelin"],
  ["YARN", "YARN"],
  ["MAPREDUCE", "MapReduce"],
  ["HDFS", "HDFS"],
  ["HIVE", "Hive"],
  ["TEZ", "Tez"],
  ["OOZIE", "Oozie"],
  ["ZOOKEEPER", "ZooKeeper"],
  ["AMBARI_METRICS", "Ambari Metrics"],
]);

/** The services that a change to a type makes stale, its owner first. The first pattern that fits counts. */
const READERS: readonly (readonly [RegExp, readonly string[]])[] = [
  [/^spark\d?-/, ["Spark", "Livy"]],
  [/^livy\d?-/, ["Livy", "Spark"]],
  [/^yarn-site$/, ["YARN", "MapReduce", "Oozie"]],
  [/^(capacity-scheduler|container-executor|resource-types)$/, ["YARN"]],
  [/^mapred-site$/, ["MapReduce", "YARN", "Hive", "Oozie"]],
  [/^mapred-/, ["MapReduce"]],
  [/^core-site$/, ["HDFS", "YARN", "MapReduce", "Hive", "Oozie", "Spark", "Livy"]],
  [/^(hdfs-site|hadoop-env)$/, ["HDFS", "YARN", "MapReduce"]],
  [/^hadoop-/, ["HDFS"]],
  [/^hive-site$/, ["Hive", "Oozie"]],
  [/^(hive|beeline-|webhcat-|hcat-|llap-)/, ["Hive"]],
  [/^tez-site$/, ["Tez", "Hive", "Oozie"]],
  [/^zoo(\.cfg$|keeper-)/, ["ZooKeeper"]],
  [/^ams-/, ["Ambari Metrics"]],
];

/** The name that users know a component's service by. Livy is part of the Spark service in some stacks. */
export function serviceName(serviceId: string, componentId = ""): string {
  if (componentId.startsWith("LIVY")) return "Livy";
  return NAMES.get(serviceId.replace(/\d$/, "")) ?? serviceId;
}

export const SPARK_THRIFT = "Spark Thrift";
export const SPARK_HISTORY = "Spark History";

/** Stands among the services that wait for a restart, for clients whose files are still old. */
export const CLIENTS = "clients";

/** Stands among them for a refresh of YARN's queues, which stops no server. */
export const YARN_QUEUES = "YARN queues";

/** The narrowest name for a server: Spark's two can be restarted apart. */
export function partName(service: string, componentId: string): string {
  if (service !== "Spark") return service;
  if (componentId.endsWith("_THRIFTSERVER")) return SPARK_THRIFT;
  return componentId.endsWith("_JOBHISTORYSERVER") ? SPARK_HISTORY : service;
}

export function isKnownService(name: string): boolean {
  return [...NAMES.values()].includes(name);
}

/** The services that read a configuration type, its owner first. Most types begin with the id of their owner. */
export function servicesReading(type: string): readonly string[] {
  return READERS.find(([pattern]) => pattern.test(type))?.[1] ?? [serviceName(type.replace(/-.*/, "").toUpperCase())];
}
