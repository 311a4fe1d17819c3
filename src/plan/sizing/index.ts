import type { Findings } from "../../diagnostics";
import { showMiB } from "../units";
import { executorRule, MAX_HEAP_MIB } from "./container";
import { fit } from "./fit";
import { guide } from "./guide";
import { refuseOversized, refuseWorkload } from "./refusal";
import type { SizingRequest, Sizing } from "./request";

/** Sizes one application by the request's strategy, or says why that cannot be done. */
export function size(request: SizingRequest, findings: Findings): Sizing | undefined {
  if (!checkPins(request, findings) || refuseOversized(request, findings)) return undefined;
  const sizing = request.strategy === "guide" ? guide(request) : fit(request);
  if (sizing === undefined) refuseWorkload(request, findings);
  return sizing;
}

/** Says what is wrong with pins on any cluster. Returns whether Spark would start with them. */
export function checkPins(request: SizingRequest, findings: Findings): boolean {
  const { executorHeap, driverHeap, executorOverhead, executorCores, taskCpus } = request.pins;
  for (const heap of [executorHeap, driverHeap]) {
    if (heap === undefined || heap.value <= MAX_HEAP_MIB || heap.value > request.nodeMiB) continue;
    findings.warn("large-heap", `${heap.name} is above 31 GiB, where the JVM's pointers double in size.`, {
      path: heap.path,
      fields: { heapMiB: heap.value },
    });
  }
  const { insideMiB } = executorRule(request);
  if (executorOverhead !== undefined && insideMiB > 0 && executorOverhead.value <= insideMiB) {
    const message = `${executorOverhead.name} must also hold ${showMiB(insideMiB)} of off-heap memory in Spark 2.4.`;
    findings.warn("off-heap-uncounted", `${message} Raise it, or YARN may kill executors.`, {
      path: executorOverhead.path,
      fields: { overheadMiB: executorOverhead.value, offHeapMiB: insideMiB },
    });
  }
  if (taskCpus === undefined || executorCores === undefined || taskCpus.value <= executorCores.value) return true;
  const message = `a task of ${taskCpus.value} cores cannot run on an executor of ${executorCores.value}`;
  findings.refuse(
    "conflicting-settings",
    taskCpus.path,
    `${message}. Lower ${taskCpus.name}, or raise ${executorCores.name}.`,
  );
  return false;
}
