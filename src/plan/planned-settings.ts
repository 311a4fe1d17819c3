import type { SparkVersion } from "../catalog/versions";
import type { Findings } from "../diagnostics";
import type { WorkloadArgs } from "./args";
import type { SparkPlan } from "./result";
import type { Settings } from "./settings/layers";
import { nameOf } from "./settings/setting";
import type { Counts } from "./sizing/counts";
import type { SizingRequest, Sizing } from "./sizing/request";
import { STEP_MIB } from "./sizing/yarn";
import { MIB, parseBytes, respellSize, showMiB } from "./units";

const BROADCAST_KEY = "spark.sql.autoBroadcastJoinThreshold";
const SHUFFLE_SERVICE_KEY = "spark.shuffle.service.enabled";
const SHUFFLE_TRACKING_KEY = "spark.dynamicAllocation.shuffleTracking.enabled";
const MAX_BROADCAST_BYTES = 8192n * MIB;
const SPARK_SHUFFLE_PARTITIONS = 200;

export function yarnSite({ yarnMemoryMiB, yarnVcores }: SparkPlan["node"]): Record<string, string> {
  return {
    "yarn.nodemanager.resource.cpu-vcores": String(yarnVcores),
    "yarn.nodemanager.resource.memory-mb": String(yarnMemoryMiB),
    "yarn.scheduler.maximum-allocation-mb": String(yarnMemoryMiB),
    "yarn.scheduler.maximum-allocation-vcores": String(yarnVcores),
    "yarn.scheduler.minimum-allocation-mb": String(STEP_MIB),
  };
}

export function taskSlots({ pins }: SizingRequest, { executor }: Sizing, executors: number): number {
  return executors * Math.floor(executor.cores / (pins.taskCpus?.value ?? 1));
}

/** Overheads are written out, because HDInsight ships fixed ones under their old names, which would beat a factor. */
export function sizeSettings(request: SizingRequest, sizing: Sizing, counts: Counts): Record<string, string> {
  const { executor, driver } = sizing;
  return {
    "spark.executor.instances": String(request.pins.instances === undefined ? counts.start : counts.planned),
    "spark.executor.cores": String(executor.cores),
    "spark.executor.memory": `${executor.heapMiB}m`,
    "spark.executor.memoryOverhead": `${executor.overheadMiB}m`,
    "spark.driver.cores": String(driver.cores),
    "spark.driver.memory": `${driver.heapMiB}m`,
    "spark.driver.memoryOverhead": `${driver.overheadMiB}m`,
    ...parallelismSettings(taskSlots(request, sizing, counts.most)),
  };
}

/** The partitions for an application that may grow to this many task slots. */
export function parallelismSettings(mostSlots: number): Record<string, string> {
  const slots = Math.max(1, mostSlots);
  const waves = Math.max(2, Math.ceil(SPARK_SHUFFLE_PARTITIONS / slots));
  const asCount = (count: number): string => String(Math.min(count, 2 ** 31 - 1));
  return { "spark.default.parallelism": asCount(2 * slots), "spark.sql.shuffle.partitions": asCount(waves * slots) };
}

/**
 * Executors can only come and go if their shuffle files outlive them. Spark 3 can see to that by itself, which works
 * whether or not YARN runs the shuffle service.
 */
export function dynamicAllocationSettings(
  version: SparkVersion,
  counts: Counts,
  settings: Settings,
): Record<string, string> {
  const tracks = version !== "2.4" && settings.flag(SHUFFLE_TRACKING_KEY) !== false;
  const served = settings.flag(SHUFFLE_SERVICE_KEY) === true;
  return {
    "spark.dynamicAllocation.enabled": "true",
    "spark.dynamicAllocation.minExecutors": String(Math.min(1, counts.start)),
    "spark.dynamicAllocation.initialExecutors": String(counts.start),
    "spark.dynamicAllocation.maxExecutors": String(counts.most),
    ...(served ? {} : { [tracks ? SHUFFLE_TRACKING_KEY : SHUFFLE_SERVICE_KEY]: "true" }),
  };
}

export function joinSettings(
  workload: WorkloadArgs,
  version: SparkVersion,
  findings: Findings,
): Record<string, string> {
  return {
    ...(workload.skewedJoins ? skewSettings(version, findings) : {}),
    ...broadcastSettings(workload.broadcastJoinThreshold, findings),
  };
}

function skewSettings(version: SparkVersion, findings: Findings): Record<string, string> {
  if (version === "2.4") {
    const message = "workload.skewedJoins sets nothing: Spark 2.4 cannot split skewed partitions. Salt the join key.";
    findings.warn("no-skew-handling", message, { path: "workload.skewedJoins" });
    return {};
  }
  return {
    "spark.sql.adaptive.enabled": "true",
    "spark.sql.adaptive.skewJoin.enabled": "true",
    ...(version === "3.3" ? { "spark.sql.adaptive.forceOptimizeSkewedJoin": "true" } : {}),
  };
}

/** Written as plain bytes, which every version reads. */
function broadcastSettings(threshold: string | number | undefined, findings: Findings): Record<string, string> {
  if (threshold === undefined) return {};
  const bytes = parseBytes(String(threshold), "b");
  if (bytes !== undefined && bytes >= -1n && bytes <= MAX_BROADCAST_BYTES) return { [BROADCAST_KEY]: String(bytes) };
  const respelt = bytes === undefined ? respellSize(String(threshold)) : undefined;
  findings.refuse(
    "invalid-argument",
    "workload.broadcastJoinThreshold",
    `must be a size such as "64m", at most Spark's limit of "8g", or -1, not ${JSON.stringify(threshold)}.` +
      (respelt === undefined ? "" : ` Write "${respelt}".`),
  );
  return {};
}

/** A broadcast table is built on the driver and copied to each executor, and is far larger in memory than on disk. */
export function checkBroadcast(
  joins: Record<string, string>,
  settings: Settings,
  sizing: Sizing,
  findings: Findings,
): void {
  const setting = settings.effective(BROADCAST_KEY);
  const bytes = parseBytes(setting?.value ?? joins[BROADCAST_KEY] ?? "", "b");
  const heapMiB = Math.min(sizing.driver.heapMiB, sizing.executor.heapMiB);
  if (bytes === undefined || bytes * 4n <= BigInt(heapMiB) * MIB) return;
  const holder = heapMiB === sizing.driver.heapMiB ? "driver" : "executor";
  findings.warn(
    "large-broadcast",
    `${setting ? nameOf(setting) : "workload.broadcastJoinThreshold"} is more than a quarter of the ${holder}'s heap ` +
      `of ${showMiB(heapMiB)}. Lower it, or raise workload.${holder}Memory.`,
    { path: setting?.path ?? "workload.broadcastJoinThreshold", fields: { holder, heapMiB } },
  );
}
