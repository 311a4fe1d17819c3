import { containerMiB, driverRule, executorRule, masterMiB, MIN_HEAP_MIB, withHeap } from "./container";
import { PROFILE_SHAPES, type SizingRequest, type Sizing } from "./request";
import { largest } from "./search";
import { STEP_MIB } from "./yarn";

/** The heap in Microsoft's worked example, and Spark's own default for a driver. */
const HEAP_MIB = { executor: 6144, driver: 1024 };

/** Microsoft's formula: min(YARN memory / heap, 2 x vCPUs / executor cores) / applications. */
export function guideExecutors(
  { workers, nodeMiB, vcpus, apps }: SizingRequest,
  { heapMiB, cores }: Sizing["executor"],
): { count: number; limitedBy: "cores" | "memory" } {
  const byMemory = (workers * nodeMiB) / heapMiB;
  const byCores = (2 * workers * vcpus) / cores;
  return { count: Math.floor(Math.min(byMemory, byCores) / apps), limitedBy: byCores <= byMemory ? "cores" : "memory" };
}

/** The plan by that formula, or nothing if it comes to no executor or to a container that no worker holds. */
export function guide(request: SizingRequest): Sizing | undefined {
  const { pins, nodeMiB, vcpus, profile } = request;
  const rule = executorRule(request);
  const heapMiB = largest(MIN_HEAP_MIB, HEAP_MIB.executor, (mib) => containerMiB(rule, mib) <= nodeMiB, STEP_MIB);
  const driver = withHeap(driverRule(request), pins.driverCores?.value ?? 1, HEAP_MIB.driver);
  if (heapMiB === undefined || masterMiB(request, driver.containerMiB) > nodeMiB) return undefined;
  const usualCores = Math.max(Math.min(PROFILE_SHAPES[profile].cores, 2 * vcpus), pins.taskCpus?.value ?? 1);
  const executor = withHeap(rule, pins.executorCores?.value ?? usualCores, heapMiB);
  const executors = guideExecutors(request, executor).count;
  return executors > 0 ? { executor, driver, executors } : undefined;
}
