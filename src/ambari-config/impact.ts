import { getOwn } from "../common/records";
import { listed } from "../common/words";
import { CLIENTS, servicesReading, SPARK_HISTORY, SPARK_THRIFT, YARN_QUEUES } from "./services";

/** What must happen for a change to take effect. Both lists hold names of services. */
export interface Impact {
  /** Their servers are restarted. */
  readonly servers: readonly string[];
  /** Their clients' files are rewritten, which stops nothing. */
  readonly clients: readonly string[];
}

interface Rule extends Impact {
  readonly type: RegExp;
  readonly key?: RegExp;
}

/**
 * The parts of Spark that run only inside an application. `spark-submit` reads `spark-defaults.conf` at each launch,
 * and Livy at each session (its `ContextLauncher`). The Thrift servers are started with another file.
 */
const APPLICATION_KEYS = new RegExp(
  `^spark\\.(${`broadcast checkpoint cleaner default driver dynamicAllocation excludeOnFailure executor executorEnv
    extraListeners files jars kryo kryoserializer locality memory pyspark python rdd reducer scheduler serializer shuffle
    speculation sql stage storage streaming submit task yarn`.replace(/\s+/g, "|")})(\\.|$)`,
);

/** The keys that are known to need less than a restart of all that reads their type. The first row that fits counts. */
const RULES: readonly Rule[] = [
  { type: /^spark\d?-defaults$/, key: APPLICATION_KEYS, servers: [], clients: ["Spark"] },
  { type: /^spark\d?-defaults$/, key: /^spark\.history\./, servers: [SPARK_HISTORY], clients: ["Spark"] },
  { type: /^spark\d?-thrift-/, servers: [SPARK_THRIFT], clients: [] },
  {
    type: /^capacity-scheduler$/,
    key: /^yarn\.scheduler\.capacity\.(root\.|queue-mappings|maximum-a)/,
    servers: [YARN_QUEUES],
    clients: [],
  },
];

export const NO_IMPACT: Impact = { servers: [], clients: [] };

/** The impact of a change to these keys of a type. Undefined `keys` stand for any. */
export function impactOf(type: string, keys?: readonly string[]): Impact {
  const readers = servicesReading(type);
  const ruleFor = (key?: string): Impact =>
    RULES.find((rule) => rule.type.test(type) && (rule.key === undefined || rule.key.test(key ?? ""))) ?? {
      servers: readers,
      clients: readers,
    };
  return combine(keys === undefined ? [ruleFor()] : keys.map(ruleFor));
}

export function combine(impacts: readonly Impact[]): Impact {
  const servers = new Set(impacts.flatMap((impact) => impact.servers));
  if (servers.has("Spark")) for (const part of [SPARK_THRIFT, SPARK_HISTORY]) servers.delete(part);
  return { servers: [...servers], clients: [...new Set(impacts.flatMap((impact) => impact.clients))] };
}

const CONSEQUENCES: Readonly<Record<string, string>> = {
  Spark: "ODBC and JDBC sessions end, with their queries",
  [SPARK_THRIFT]: "ODBC and JDBC sessions end, with their queries",
  [SPARK_HISTORY]: "its pages are away for a moment",
  Livy: "no job or notebook can start for a moment, and those that run go on",
  YARN: "running jobs can lose executors, or fail if they lose their driver",
  HDFS: "running jobs that use the cluster's own HDFS can stall or fail",
  ZooKeeper: "one server at a time, which jobs should not notice",
  Hive: "HiveServer sessions end, and Spark's calls to the metastore move to the other head node",
  MapReduce: "its history pages are away for a moment",
  Oozie: "workflows pause",
  Jupyter: "the kernels of open notebooks end",
  Zeppelin: "the interpreters of open notebooks end",
  "Ambari Metrics": "its charts get a gap",
};

const STOPS_NO_SERVER = ["Tez", "SQOOP", "PIG", CLIENTS, YARN_QUEUES];

/** The services whose servers stop for a change, and for the restarts that are `pending` from earlier ones. */
export function restartsOf(impact: Impact, pending: readonly string[] = []): string[] {
  return combine([impact, { servers: pending, clients: [] }]).servers.filter(
    (service) => !STOPS_NO_SERVER.includes(service),
  );
}

/** Each service, with what its users notice when its servers restart. */
export function describeRestarts(services: readonly string[], name = (service: string): string => service): string {
  return listed(
    services.map((service) => `${name(service)} (${getOwn(CONSEQUENCES, service) ?? "it is away for a moment"})`),
  );
}

export const OPEN_NOTEBOOKS = "Running jobs and open notebooks keep their old settings until they are started again.";
