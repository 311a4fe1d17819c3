import { findRegistered, isNamedBy, keysNamedBy } from "./registered-keys";
import { SPARK_VERSIONS, type SparkVersion } from "./versions";

/** In the unit of a bare number. */
interface Bounds {
  readonly min?: bigint;
  readonly max?: bigint;
}

/** What Spark can parse as the value of a key. A `unit` is the meaning of a bare number. */
export type ValueType =
  | { readonly kind: "boolean" | "text" | "uris" | "coordinates" | "exclusions" | "classPath" | "timeZone" }
  | { readonly kind: "integer"; readonly min: bigint; readonly max: bigint }
  /** Each bound is a comparison, such as ">=0". */
  | { readonly kind: "number"; readonly bounds?: readonly string[] }
  | ({
      readonly kind: "size";
      readonly unit: "b" | "k" | "m";
      readonly signed?: boolean;
      readonly below?: string;
    } & Bounds)
  | { readonly kind: "heap"; readonly givenToJvm?: boolean }
  | ({ readonly kind: "time"; readonly unit: "us" | "ms" | "s" | "min" } & Bounds)
  | { readonly kind: "choice"; readonly values: readonly string[]; readonly anyCase?: boolean }
  | { readonly kind: "javaOptions"; readonly refused: readonly string[] };

export interface SparkKey {
  readonly type: ValueType;
  /** The versions that read the key. Without it, all do. */
  readonly versions?: readonly SparkVersion[];
  /** What to use where the key is not read. */
  readonly instead?: string;
  /** Whether a bad value fails only the applications that reach the code which reads it. */
  readonly isLazy?: boolean;
}

const INT_MAX = 2n ** 31n - 1n;
const BOOLEAN: ValueType = { kind: "boolean" };
const TEXT: ValueType = { kind: "text" };
const INTEGER: ValueType = { kind: "integer", min: -INT_MAX - 1n, max: INT_MAX };
const LONG: ValueType = { kind: "integer", min: -(2n ** 63n), max: 2n ** 63n - 1n };
const COUNT: ValueType = { kind: "integer", min: 0n, max: INT_MAX };
const POSITIVE: ValueType = { kind: "integer", min: 1n, max: INT_MAX };
const NUMBER: ValueType = { kind: "number" };
const FRACTION: ValueType = { kind: "number", bounds: [">=0", "<=1"] };
const BYTES: ValueType = { kind: "size", unit: "b" };
const BYTES_OR_OFF: ValueType = { kind: "size", unit: "b", signed: true };
const KIB: ValueType = { kind: "size", unit: "k" };
const MIB: ValueType = { kind: "size", unit: "m" };
const SECONDS: ValueType = { kind: "time", unit: "s" };
const MILLISECONDS: ValueType = { kind: "time", unit: "ms" };
const oneOf = (...values: string[]): ValueType => ({ kind: "choice", values, anyCase: true });

const ONLY_2 = { versions: ["2.4"] } as const;
const FROM_3 = { versions: ["3.1", "3.3"] } as const;
const FROM_3_3 = { versions: ["3.3"] } as const;
const UNIFIED_MEMORY = { ...ONLY_2, instead: "spark.memory.fraction and spark.memory.storageFraction" };

/**
 * What the generated catalogue cannot tell: keys that Spark does not register, limits that it checks elsewhere, and the
 * common keys whose bad value stops every application. Each group is a type, the keys that have it less their `spark.`,
 * and the versions that read them.
 */
const GROUPS: readonly (readonly [ValueType, string, Omit<SparkKey, "type">?])[] = [
  [{ kind: "heap" }, "executor.memory"],
  [{ kind: "heap", givenToJvm: true }, "driver.memory"],
  [
    MIB,
    `executor.memoryOverhead driver.memoryOverhead executor.pyspark.memory yarn.am.memory yarn.am.memoryOverhead
     reducer.maxSizeInFlight python.worker.memory`,
  ],
  [{ kind: "size", unit: "m", below: "2048m" }, "kryoserializer.buffer.max"],
  [{ kind: "size", unit: "k", below: "2048m" }, "kryoserializer.buffer shuffle.file.buffer"],
  [KIB, "broadcast.blockSize eventLog.buffer.kb"],
  [BYTES, "memory.offHeap.size storage.memoryMapThreshold files.maxPartitionBytes io.compression.lz4.blockSize"],
  [BYTES_OR_OFF, "driver.maxResultSize"],
  [BYTES, "eventLog.rolling.maxFileSize", FROM_3],
  [{ kind: "number", bounds: [">0"] }, "executor.memoryOverheadFactor driver.memoryOverheadFactor", FROM_3_3],
  [FRACTION, "memory.fraction speculation.quantile dynamicAllocation.executorAllocationRatio"],
  [{ kind: "number", bounds: [">=0", "<1"] }, "memory.storageFraction"],
  [FRACTION, "storage.memoryFraction shuffle.memoryFraction storage.unrollFraction", UNIFIED_MEMORY],
  [BOOLEAN, "memory.useLegacyMode", UNIFIED_MEMORY],
  [NUMBER, "speculation.multiplier scheduler.minRegisteredResourcesRatio"],
  [
    POSITIVE,
    `executor.cores driver.cores yarn.am.cores task.cpus task.maxFailures default.parallelism
     dynamicAllocation.maxExecutors`,
  ],
  [COUNT, "executor.instances dynamicAllocation.minExecutors dynamicAllocation.initialExecutors"],
  [
    INTEGER,
    `shuffle.io.maxRetries shuffle.io.numConnectionsPerPeer shuffle.service.port shuffle.sort.bypassMergeThreshold
     rpc.message.maxSize port.maxRetries driver.port blockManager.port ui.port ui.retainedJobs ui.retainedStages
     ui.retainedTasks history.ui.port history.retainedApplications yarn.maxAppAttempts yarn.max.executor.failures
     yarn.submit.file.replication stage.maxConsecutiveAttempts executor.logs.rolling.maxRetainedFiles
     reducer.maxReqsInFlight scheduler.listenerbus.eventqueue.capacity`,
  ],
  [
    SECONDS,
    `network.timeout rpc.askTimeout rpc.lookupTimeout shuffle.io.retryWait files.fetchTimeout
     dynamicAllocation.executorIdleTimeout dynamicAllocation.cachedExecutorIdleTimeout
     dynamicAllocation.schedulerBacklogTimeout dynamicAllocation.sustainedSchedulerBacklogTimeout
     history.fs.cleaner.interval history.fs.cleaner.maxAge history.fs.update.interval cleaner.periodicGC.interval`,
  ],
  [
    MILLISECONDS,
    `executor.heartbeatInterval locality.wait locality.wait.node locality.wait.process locality.wait.rack
     speculation.interval yarn.am.waitTime yarn.scheduler.heartbeat.interval-ms
     scheduler.maxRegisteredResourcesWaitingTime`,
  ],
  [MILLISECONDS, "dynamicAllocation.shuffleTracking.timeout", FROM_3],
  [
    BOOLEAN,
    `memory.offHeap.enabled dynamicAllocation.enabled shuffle.service.enabled shuffle.compress shuffle.spill.compress
     rdd.compress broadcast.compress speculation eventLog.enabled eventLog.compress logConf ui.enabled ui.killEnabled
     ui.reverseProxy ui.showConsoleProgress authenticate authenticate.enableSaslEncryption network.crypto.enabled
     io.encryption.enabled kryo.registrationRequired kryo.referenceTracking kryo.unsafe python.worker.reuse
     python.profile driver.userClassPathFirst executor.userClassPathFirst files.overwrite history.fs.cleaner.enabled
     yarn.submit.waitAppCompletion yarn.preserve.staging.files blacklist.enabled streaming.backpressure.enabled
     streaming.stopGracefullyOnShutdown`,
  ],
  [
    BOOLEAN,
    `dynamicAllocation.shuffleTracking.enabled decommission.enabled storage.decommission.enabled
     storage.decommission.shuffleBlocks.enabled excludeOnFailure.enabled eventLog.rolling.enabled`,
    FROM_3,
  ],
  [{ kind: "choice", values: ["client", "cluster"] }, "submit.deployMode"],
  [oneOf("FIFO", "FAIR"), "scheduler.mode"],
  [{ kind: "javaOptions", refused: ["-Xmx", "-Dspark"] }, "executor.extraJavaOptions yarn.am.extraJavaOptions"],
  [{ kind: "javaOptions", refused: ["-Xmx", "-Dspark"] }, "executor.defaultJavaOptions", FROM_3],
  [{ kind: "javaOptions", refused: ["Xmx"] }, "driver.extraJavaOptions"],
  [{ kind: "javaOptions", refused: ["Xmx"] }, "driver.defaultJavaOptions", FROM_3],
  [{ kind: "classPath" }, "driver.extraClassPath executor.extraClassPath"],
  [{ kind: "uris" }, "jars files submit.pyFiles jars.repositories yarn.dist.jars yarn.dist.files yarn.dist.archives"],
  [{ kind: "uris" }, "yarn.dist.pyFiles"],
  [{ kind: "uris" }, "archives", FROM_3],
  [{ kind: "coordinates" }, "jars.packages"],
  [{ kind: "exclusions" }, "jars.excludes"],
  [TEXT, "yarn.services", ONLY_2],
  [TEXT, "executor.plugins", { ...ONLY_2, instead: "spark.plugins" }],
  [TEXT, "executor.port yarn.am.port akka.threads shuffle.consolidateFiles", { versions: [] }],
];

/** Old names that Spark still reads when the new one is absent, with the same unit. */
export const RENAMED_KEYS: ReadonlyMap<string, string> = new Map([
  ["spark.yarn.executor.memoryOverhead", "spark.executor.memoryOverhead"],
  ["spark.yarn.driver.memoryOverhead", "spark.driver.memoryOverhead"],
  ["spark.unsafe.offHeap", "spark.memory.offHeap.enabled"],
  ["spark.reducer.maxMbInFlight", "spark.reducer.maxSizeInFlight"],
  ["spark.kryoserializer.buffer.max.mb", "spark.kryoserializer.buffer.max"],
  ["spark.shuffle.file.buffer.kb", "spark.shuffle.file.buffer"],
  ["spark.files.userClassPathFirst", "spark.executor.userClassPathFirst"],
  ["spark.scheduler.listenerbus.eventqueue.size", "spark.scheduler.listenerbus.eventqueue.capacity"],
]);

const SPARK_KEYS: ReadonlyMap<string, SparkKey> = new Map(
  GROUPS.flatMap(([type, names, traits]) => names.split(/\s+/).map((name) => [`spark.${name}`, { type, ...traits }])),
);

/** What a version of Spark makes of a key, under its present name or an old one. */
export function findSparkKey(key: string, version: SparkVersion): SparkKey | undefined {
  // Spark 2.4 reads this size as a plain number of bytes.
  if (version === "2.4" && key === "spark.files.maxPartitionBytes") return { type: LONG };
  const described = SPARK_KEYS.get(RENAMED_KEYS.get(key) ?? key);
  if (described) return described;
  const registered = findRegistered(key, version);
  if (registered) return { type: registered.type, isLazy: !registered.stopsSession };
  if (isNamedBy(key, version)) return { type: TEXT };
  const versions = SPARK_VERSIONS.filter((other) => findRegistered(key, other));
  return versions.length > 0 ? { type: TEXT, versions } : undefined;
}

/** The keys that an unknown one may be a slip of. */
export function knownKeys(version: SparkVersion): string[] {
  // Spark's jars also name prefixes, such as "spark.sql".
  const isKey = (key: string): boolean => !PREFIXES.test(key);
  return [...SPARK_KEYS.keys(), ...keysNamedBy(version)].filter(isKey);
}

const PREFIXES = /^spark\.(akka|auth|driver|executor|network|rpc|sql|ssl|task|worker)$/;

/** Keys that HDInsight sets for its own use: the values that do no harm, and what any other does. */
export const PLATFORM_KEYS: ReadonlyMap<string, { readonly harmless?: RegExp; readonly effect: string }> = new Map([
  ["spark.master", { harmless: /^yarn$/, effect: "takes applications off YARN, so they no longer use the workers" }],
  ["spark.yarn.jars", { effect: "replaces the Spark jars that HDInsight installed" }],
  ["spark.yarn.archive", { effect: "replaces the Spark jars that HDInsight installed" }],
  ["spark.yarn.queue", { harmless: /^(root\.)?default$/, effect: "moves applications out of the planned queue" }],
  ["spark.driver.host", { effect: "gives every driver one address, whichever node it runs on" }],
  ["spark.driver.bindAddress", { harmless: /^0\.0\.0\.0$/, effect: "binds every driver to one address" }],
  ["spark.eventLog.dir", { harmless: /^(wasbs?|abfss?|hdfs):/, effect: "hides applications from the history server" }],
  [
    "spark.history.fs.logDirectory",
    {
      harmless: /^(wasbs?|abfss?|hdfs):/,
      effect: "has the history server read a folder that applications do not write to",
    },
  ],
  [
    "spark.submit.deployMode",
    { harmless: /^client$/, effect: "stops spark-shell, pyspark and spark-sql, which run only in client mode" },
  ],
  ["spark.hadoop.fs.defaultFS", { effect: "replaces the cluster's storage as the default file system" }],
  ["spark.yarn.historyServer.address", { effect: "breaks YARN's links to the history server" }],
  ["spark.local.dir", { effect: "does nothing, because YARN's own folders win" }],
]);
