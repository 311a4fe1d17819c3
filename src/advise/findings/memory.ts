import { groupBy } from "../../common/lists";
import { MAX_HEAP_MIB } from "../../plan/sizing/container";
import type { MemoryFailure, MemoryFault } from "../log/model";
import { greatest, lengthOf, sum } from "../numbers";
import type { Finding } from "../result";
import type { Run } from "../run";
import { showBytes, showCounted, showMs, showShare } from "../words";
import { type Cure, MIB, shareOfStage, sparkSize, toFinding, worthTelling } from "./finding";

const GIB = 1024 * MIB;
const MAX_HEAP = MAX_HEAP_MIB * MIB;

/** Twice a larger heap may not fit on a worker, so its tasks get more by being fewer. */
const MAX_DOUBLED_HEAP = 8 * GIB;

const GC_SHARE = 0.1;

/** A JVM collects often while its heap grows, so a short application says nothing. */
const MIN_GC_MS = 30_000;

const WHAT_HAPPENED: Record<MemoryFault, string> = {
  heap: "ran out of heap",
  container: "went past the container's memory",
  killed: "exited with status 143, as a JVM on YARN does when its heap is full",
  driver: "had too little memory to build a broadcast table",
};

export function heapBytes({ log, isLocal }: Run): number | undefined {
  const bytes = log.settings[isLocal ? "spark.driver.memory" : "spark.executor.memory"];
  return bytes !== undefined && bytes > 0 ? bytes : undefined;
}

const wholeMiB = (bytes: number): string => sparkSize(Math.ceil(bytes / MIB) * MIB);

/** Twice the heap for each task. */
export function moreHeap(run: Run): Cure {
  const heap = heapBytes(run);
  const cores = greatest(run.log.executors, (executor) => executor.cores);
  if (heap === undefined) return { remedy: "Give each task more heap.", change: { workload: { profile: "memory" } } };
  if (heap > MAX_DOUBLED_HEAP && cores > 1) {
    const workload = { executorMemory: wholeMiB(heap), executorCores: Math.floor(cores / 2) };
    return { remedy: "Run half as many tasks in the same heap.", change: { workload } };
  }
  if (heap >= MAX_HEAP) return { remedy: "One task has the whole of a large heap. Give it less data at once." };
  const executorMemory = wholeMiB(Math.min(MAX_HEAP, Math.max(GIB, 2 * heap)));
  return { remedy: "Give executors a larger heap. Fewer of them then fit.", change: { workload: { executorMemory } } };
}

export function outOfMemory(run: Run): Finding | undefined {
  const { log } = run;
  const byFault = groupBy(log.memoryFailures, (failure) => failure.fault);
  // The surest first: an executor that says why it dies also exits with a status.
  const fault = (["container", "heap", "driver", "killed"] as const).find((each) => byFault.has(each));
  if (fault === undefined) return undefined;
  const failures = byFault.get(fault) ?? [];
  const stages = [...new Set(failures.flatMap(({ stage }) => stage?.id ?? []))];
  const executors = new Set(failures.flatMap(({ executor }) => executor ?? [])).size;
  const heap = fault === "driver" ? log.settings["spark.driver.memory"] : heapBytes(run);
  const message = [
    `${fault === "driver" ? "The driver" : showCounted(executors, "executor")} ${WHAT_HAPPENED[fault]}`,
    stages.length > 0 ? `, first in stage ${stages[0]}.` : ".",
    heap === undefined ? "" : ` The heap was ${showBytes(heap)}.`,
    log.failedJobs > 0 ? ` ${showCounted(log.failedJobs, "job")} failed.` : "",
  ].join("");
  // A run that fails is lost whole.
  const stakeMs = log.failedJobs > 0 || !log.ended ? lengthOf(log) : Math.min(run.activeMs, lostMs(log.memoryFailures));
  const cure =
    fault === "container" ? moreOverhead(run, failures) : fault === "driver" ? moreDriver(heap) : moreHeap(run);
  const evidence = { executors, heapBytes: heap, failedJobs: log.failedJobs };
  return toFinding("out-of-memory", { message, stakeMs, evidence, ...cure }, stages);
}

/** The tasks of one executor die together. */
function lostMs(failures: readonly MemoryFailure[]): number {
  const byExecutor = [...groupBy(failures, (failure) => failure.executor).values()];
  return sum(byExecutor, (together) => greatest(together, (failure) => failure.lostMs));
}

function moreOverhead(run: Run, failures: readonly MemoryFailure[]): Cure {
  const { settings } = run.log;
  const heap = heapBytes(run) ?? GIB;
  const overhead =
    settings["spark.executor.memoryOverhead"] ??
    settings["spark.yarn.executor.memoryOverhead"] ??
    Math.max(384 * MIB, heap / 10);
  const wanted = Math.max(GIB, 2 * overhead);
  const sparkConf = { "spark.executor.memoryOverhead": wholeMiB(wanted) };
  const stages = failures.flatMap(({ stage }) => stage ?? []);
  const python = stages.length > 0 ? stages.some((stage) => stage.traits.python) : settings["spark.yarn.isPython"];
  if (!python)
    return { remedy: "Leave more room beside the heap, for buffers and native code.", change: { sparkConf } };
  return {
    remedy: "Python workers live beside the heap, so a larger heap does not help. Leave more room for them.",
    change: { workload: { python: true }, ...(0.4 * heap < wanted && { sparkConf }) },
  };
}

function moreDriver(heap = GIB): Cure {
  const remedy = "Give the driver a larger heap, or broadcast less.";
  if (heap >= MAX_HEAP) return { remedy, change: { workload: { broadcastJoinThreshold: -1 } } };
  return { remedy, change: { workload: { driverMemory: wholeMiB(Math.min(MAX_HEAP, Math.max(GIB, 2 * heap))) } } };
}

export function garbageCollection(run: Run): Finding | undefined {
  const { stages } = run.log;
  const [gcMs, runMs] = [sum(stages, ({ totals }) => totals.gcMs), sum(stages, ({ totals }) => totals.runMs)];
  if (gcMs < MIN_GC_MS || runMs === 0 || gcMs < GC_SHARE * runMs) return undefined;
  const stage = stages.reduce((a, b) => (b.totals.gcMs > a.totals.gcMs ? b : a));
  const share = Math.min(1, gcMs / runMs);
  return worthTelling("garbage-collection", run, [
    {
      stage,
      message: `Tasks spent ${showShare(share)} of their ${showMs(runMs)} collecting garbage, the most in stage ${stage.id}.`,
      evidence: { share, gcSeconds: gcMs / 1000, heapBytes: heapBytes(run) },
      stakeMs: sum(stages, (each) => shareOfStage(each, each.totals.gcMs)),
      ...moreHeap(run),
    },
  ]);
}
