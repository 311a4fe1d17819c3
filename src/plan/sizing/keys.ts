import { parseMiB } from "../units";
import type { Pins } from "./request";

const asMiB = (text: string): number | undefined => parseMiB(text, "m");

/** The Spark key behind each pin, and how to read its value. */
export const PIN_KEYS: Readonly<Record<keyof Pins, readonly [string, (text: string) => number | undefined]>> = {
  executorHeap: ["spark.executor.memory", asMiB],
  executorOverhead: ["spark.executor.memoryOverhead", asMiB],
  executorOverheadFactor: ["spark.executor.memoryOverheadFactor", parseFloat],
  offHeap: ["spark.memory.offHeap.size", (text) => parseMiB(text, "b")],
  pysparkMemory: ["spark.executor.pyspark.memory", asMiB],
  executorCores: ["spark.executor.cores", Number],
  taskCpus: ["spark.task.cpus", Number],
  driverHeap: ["spark.driver.memory", asMiB],
  driverOverhead: ["spark.driver.memoryOverhead", asMiB],
  driverOverheadFactor: ["spark.driver.memoryOverheadFactor", parseFloat],
  driverCores: ["spark.driver.cores", Number],
  clientMasterHeap: ["spark.yarn.am.memory", asMiB],
  clientMasterOverhead: ["spark.yarn.am.memoryOverhead", asMiB],
  instances: ["spark.executor.instances", Number],
  minExecutors: ["spark.dynamicAllocation.minExecutors", Number],
  initialExecutors: ["spark.dynamicAllocation.initialExecutors", Number],
  maxExecutors: ["spark.dynamicAllocation.maxExecutors", Number],
};

/** The keys whose values must be known to make a plan. */
export const DECIDING_KEYS: ReadonlySet<string> = new Set([
  ...Object.values(PIN_KEYS).map(([key]) => key),
  "spark.memory.offHeap.enabled",
  "spark.dynamicAllocation.enabled",
]);
