import type { SparkVersion } from "./versions";

/** What Spark can parse as the value of a key. A `unit` is the meaning of a bare number. */
export type ValueType =
  | { readonly kind: "boolean" | "text" | "uris" | "coordinates" | "exclusions" | "classPath" }
  | { readonly kind: "integer"; readonly min: bigint; readonly max: bigint }
  | { readonly kind: "number"; readonly range?: "fraction" | "positive" }
  | { readonly kind: "size"; readonly unit: "b" | "k" | "m"; readonly signed?: boolean; readonly below?: string }
  | { readonly kind: "heap"; readonly givenToJvm?: boolean }
  | { readonly kind: "time"; readonly unit: "s" | "ms" }
  | { readonly kind: "choice"; readonly values: readonly string[]; readonly anyCase?: boolean }
  | { readonly kind: "javaOptions"; readonly refused: readonly string[] };

export interface SparkKey {
  readonly type: ValueType;
  /** The versions that read the key. Without it, all do. */
  readonly versions?: readonly SparkVersion[];
  /** What to use where the key is not read. */
  readonly instead?: string;
}

const INT_MAX = 2n ** 31n - 1n;
const BOOLEAN: ValueType = { kind: "boolean" };
const TEXT: ValueType = { kind: "text" };
const INTEGER: ValueType = { kind: "integer", min: -INT_MAX - 1n, max: INT_MAX };
const LONG: ValueType = { kind: "integer", min: -(2n ** 63n), max: 2n ** 63n - 1n };
const COUNT: ValueType = { kind: "integer", min: 0n, max: INT_MAX };
const POSITIVE: ValueType = { kind: "integer", min: 1n, max: INT_MAX };
const NUMBER: ValueType = { kind: "number" };
const FRACTION: ValueType = { kind: "number", range: "fraction" };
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

/** Each group is a type, the keys that have it less their `spark.`, and the versions that read them. */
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
  [BYTES_OR_OFF, "driver.maxResultSize sql.autoBroadcastJoinThreshold"],
  [BYTES, "sql.files.maxPartitionBytes sql.files.openCostInBytes"],
  [
    BYTES,
    `sql.adaptive.advisoryPartitionSizeInBytes sql.adaptive.skewJoin.skewedPartitionThresholdInBytes
     eventLog.rolling.maxFileSize`,
    FROM_3,
  ],
  [BYTES_OR_OFF, "sql.adaptive.autoBroadcastJoinThreshold", FROM_3_3],
  [BYTES, "sql.adaptive.coalescePartitions.minPartitionSize", FROM_3_3],
  [{ kind: "number", range: "positive" }, "executor.memoryOverheadFactor driver.memoryOverheadFactor", FROM_3_3],
  [FRACTION, "memory.fraction memory.storageFraction speculation.quantile dynamicAllocation.executorAllocationRatio"],
  [FRACTION, "storage.memoryFraction shuffle.memoryFraction storage.unrollFraction", UNIFIED_MEMORY],
  [BOOLEAN, "memory.useLegacyMode", UNIFIED_MEMORY],
  [NUMBER, "speculation.multiplier scheduler.minRegisteredResourcesRatio"],
  [COUNT, "sql.adaptive.skewJoin.skewedPartitionFactor", FROM_3],
  [
    POSITIVE,
    `executor.cores driver.cores yarn.am.cores task.cpus task.maxFailures default.parallelism sql.shuffle.partitions
     dynamicAllocation.maxExecutors`,
  ],
  [POSITIVE, "sql.adaptive.coalescePartitions.initialPartitionNum sql.files.minPartitionNum", FROM_3],
  [COUNT, "executor.instances dynamicAllocation.minExecutors dynamicAllocation.initialExecutors"],
  [
    INTEGER,
    `shuffle.io.maxRetries shuffle.io.numConnectionsPerPeer shuffle.service.port shuffle.sort.bypassMergeThreshold
     rpc.message.maxSize port.maxRetries driver.port blockManager.port ui.port ui.retainedJobs ui.retainedStages
     ui.retainedTasks history.ui.port history.retainedApplications yarn.maxAppAttempts yarn.max.executor.failures
     yarn.submit.file.replication stage.maxConsecutiveAttempts executor.logs.rolling.maxRetainedFiles
     reducer.maxReqsInFlight sql.inMemoryColumnarStorage.batchSize sql.parquet.columnarReaderBatchSize
     sql.execution.arrow.maxRecordsPerBatch sql.sources.parallelPartitionDiscovery.threshold sql.pivotMaxValues
     scheduler.listenerbus.eventqueue.capacity`,
  ],
  [LONG, "sql.files.maxRecordsPerFile"],
  [
    SECONDS,
    `network.timeout sql.broadcastTimeout rpc.askTimeout rpc.lookupTimeout shuffle.io.retryWait files.fetchTimeout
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
     yarn.submit.waitAppCompletion yarn.preserve.staging.files blacklist.enabled sql.adaptive.enabled sql.cbo.enabled
     sql.cbo.joinReorder.enabled sql.caseSensitive sql.crossJoin.enabled sql.join.preferSortMergeJoin
     sql.codegen.wholeStage sql.inMemoryColumnarStorage.compressed sql.files.ignoreCorruptFiles
     sql.files.ignoreMissingFiles sql.parquet.filterPushdown sql.parquet.mergeSchema sql.parquet.writeLegacyFormat
     sql.parquet.enableVectorizedReader sql.orc.filterPushdown sql.orc.enableVectorizedReader
     sql.hive.convertMetastoreParquet sql.hive.convertMetastoreOrc sql.hive.metastorePartitionPruning
     sql.sources.bucketing.enabled sql.execution.arrow.enabled sql.statistics.histogram.enabled
     streaming.backpressure.enabled streaming.stopGracefullyOnShutdown`,
  ],
  [
    BOOLEAN,
    `dynamicAllocation.shuffleTracking.enabled decommission.enabled storage.decommission.enabled
     storage.decommission.shuffleBlocks.enabled excludeOnFailure.enabled eventLog.rolling.enabled sql.ansi.enabled
     sql.adaptive.coalescePartitions.enabled sql.adaptive.skewJoin.enabled sql.adaptive.localShuffleReader.enabled
     sql.optimizer.dynamicPartitionPruning.enabled sql.execution.arrow.pyspark.enabled sql.orc.mergeSchema`,
    FROM_3,
  ],
  [
    BOOLEAN,
    `sql.adaptive.forceOptimizeSkewedJoin sql.adaptive.coalescePartitions.parallelismFirst
     sql.optimizer.runtime.bloomFilter.enabled`,
    FROM_3_3,
  ],
  [{ kind: "choice", values: ["client", "cluster"] }, "submit.deployMode"],
  [{ kind: "choice", values: ["hive", "in-memory"] }, "sql.catalogImplementation"],
  [{ kind: "choice", values: ["native", "hive"] }, "sql.orc.impl"],
  [oneOf("FIFO", "FAIR"), "scheduler.mode"],
  [oneOf("STATIC", "DYNAMIC"), "sql.sources.partitionOverwriteMode"],
  [oneOf("none", "uncompressed", "snappy", "gzip", "lzo", "brotli", "lz4", "zstd"), "sql.parquet.compression.codec"],
  [oneOf("INT96", "TIMESTAMP_MICROS", "TIMESTAMP_MILLIS"), "sql.parquet.outputTimestampType"],
  [oneOf("EXCEPTION", "LEGACY", "CORRECTED"), "sql.legacy.timeParserPolicy", FROM_3],
  [oneOf("ANSI", "LEGACY", "STRICT"), "sql.storeAssignmentPolicy", FROM_3],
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
  [
    TEXT,
    `master app.name serializer extraListeners local.dir driver.host driver.bindAddress driver.extraLibraryPath
     executor.extraLibraryPath io.compression.codec kryo.registrator kryo.classesToRegister eventLog.dir
     history.fs.logDirectory jars.ivy jars.ivySettings pyspark.python pyspark.driver.python redaction.regex
     authenticate.secret scheduler.allocation.file shuffle.manager executor.logs.rolling.strategy yarn.queue yarn.jars
     yarn.archive yarn.tags yarn.stagingDir sql.extensions sql.warehouse.dir sql.session.timeZone sql.sources.default
     sql.orc.compression.codec sql.queryExecutionListeners sql.streaming.checkpointLocation
     sql.hive.metastore.version sql.hive.metastore.jars`,
  ],
  [TEXT, "plugins sql.defaultCatalog", FROM_3],
  [TEXT, "executor.plugins", { ...ONLY_2, instead: "spark.plugins" }],
  [TEXT, "yarn.services executor.port yarn.am.port akka.threads shuffle.consolidateFiles", { versions: [] }],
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

/** The keys that people commonly set. Spark has more, and connectors have their own. */
export const SPARK_KEYS: ReadonlyMap<string, SparkKey> = new Map(
  GROUPS.flatMap(([type, names, traits]) => names.split(/\s+/).map((name) => [`spark.${name}`, { type, ...traits }])),
);

/** Sizes that Spark 2.4 reads as a plain number of bytes, with no unit. One more stayed so until 3.3. */
const PLAIN_BYTES_IN_2 = /^spark\.(sql\.autoBroadcastJoinThreshold|(sql\.)?files\.maxPartitionBytes)$/;

/** What a version of Spark makes of a key, under its present name or an old one. */
export function findSparkKey(key: string, version: SparkVersion): SparkKey | undefined {
  if (key === "spark.sql.files.openCostInBytes" && version !== "3.3") return { type: LONG };
  if (version === "2.4" && PLAIN_BYTES_IN_2.test(key)) return { type: LONG };
  return SPARK_KEYS.get(RENAMED_KEYS.get(key) ?? key);
}

/** Keys that HDInsight sets for its own use: the values that do no harm, and what any other does. */
export const PLATFORM_KEYS: ReadonlyMap<string, { readonly harmless?: RegExp; readonly effect: string }> = new Map([
  ["spark.master", { harmless: /^yarn$/, effect: "takes applications off YARN, so they no longer use the workers" }],
  ["spark.yarn.jars", { effect: "replaces the Spark jars that HDInsight installed" }],
  ["spark.yarn.archive", { effect: "replaces the Spark jars that HDInsight installed" }],
  ["spark.yarn.queue", { harmless: /^(root\.)?default$/, effect: "moves applications out of the planned queue" }],
  ["spark.driver.host", { effect: "gives every driver one address, whichever node it runs on" }],
  ["spark.driver.bindAddress", { harmless: /^0\.0\.0\.0$/, effect: "binds every driver to one address" }],
  ["spark.eventLog.dir", { harmless: /^(wasbs?|abfss?|hdfs):/, effect: "hides applications from the history server" }],
  ["spark.hadoop.fs.defaultFS", { effect: "replaces the cluster's storage as the default file system" }],
  ["spark.yarn.historyServer.address", { effect: "breaks YARN's links to the history server" }],
  ["spark.local.dir", { effect: "does nothing, because YARN's own folders win" }],
]);
