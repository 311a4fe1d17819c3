import type { Container } from "../result";
import type { SizingRequest } from "./request";
import { largest } from "./search";
import { roundUp } from "./yarn";

/** Spark needs 450 MiB, as the JVM reports it, and the JVM reports less than it was given. */
export const MIN_HEAP_MIB = 512;

/** Just under 32 GiB the JVM stops compressing pointers, and a larger heap holds less. */
export const MAX_HEAP_MIB = 31 * 1024;

const HEAP_STEP_MIB = 128;
const MIN_OVERHEAD_MIB = 384;

/** The second is what Spark itself sets aside for Python workers on Kubernetes. */
const OVERHEAD_FACTOR = { jvm: 0.1, python: 0.4 };

/** How a process's heap turns into a request to YARN. */
export interface MemoryRule {
  readonly pinnedHeapMiB?: number;
  readonly pinnedOverheadMiB?: number;
  readonly overheadFactor: number;
  /** Memory that Spark asks for beside heap and overhead. */
  readonly besideMiB: number;
  /** Memory that Spark does not ask for, so that the overhead has to hold it. */
  readonly insideMiB: number;
}

type Process = Pick<SizingRequest, "pins" | "python" | "sparkVersion">;

export function executorRule({ pins, python, sparkVersion }: Process): MemoryRule {
  const offHeapMiB = pins.offHeap?.value ?? 0;
  const insideMiB = sparkVersion === "2.4" ? offHeapMiB : 0;
  const pythonInOverhead = python && pins.pysparkMemory === undefined;
  return {
    pinnedHeapMiB: pins.executorHeap?.value,
    pinnedOverheadMiB: pins.executorOverhead?.value,
    overheadFactor: pins.executorOverheadFactor?.value ?? OVERHEAD_FACTOR[pythonInOverhead ? "python" : "jvm"],
    besideMiB: offHeapMiB - insideMiB + (pins.pysparkMemory?.value ?? 0),
    insideMiB,
  };
}

export function driverRule({ pins, python }: Process): MemoryRule {
  return {
    pinnedHeapMiB: pins.driverHeap?.value,
    pinnedOverheadMiB: pins.driverOverhead?.value,
    overheadFactor: pins.driverOverheadFactor?.value ?? OVERHEAD_FACTOR[python ? "python" : "jvm"],
    besideMiB: 0,
    insideMiB: 0,
  };
}

/** In client mode the driver is outside YARN, and a small master stands in for it. The plan holds for either mode. */
export function masterMiB({ pins }: Process, driverMiB: number): number {
  const rule = { pinnedOverheadMiB: pins.clientMasterOverhead?.value, overheadFactor: 0.1, besideMiB: 0, insideMiB: 0 };
  return Math.max(driverMiB, containerMiB(rule, pins.clientMasterHeap?.value ?? MIN_HEAP_MIB));
}

function overheadMiB(rule: MemoryRule, heapMiB: number): number {
  const bySpark = Math.max(MIN_OVERHEAD_MIB, Math.trunc(rule.overheadFactor * heapMiB));
  return rule.pinnedOverheadMiB ?? bySpark + rule.insideMiB;
}

/** The container that YARN grants for a heap, or for the pinned heap if there is one. */
export function containerMiB(rule: MemoryRule, wantedHeapMiB: number): number {
  const heapMiB = rule.pinnedHeapMiB ?? wantedHeapMiB;
  return roundUp(heapMiB + overheadMiB(rule, heapMiB) + rule.besideMiB);
}

export function withHeap(rule: MemoryRule, cores: number, wantedHeapMiB: number): Container {
  const heapMiB = rule.pinnedHeapMiB ?? wantedHeapMiB;
  return { cores, heapMiB, overheadMiB: overheadMiB(rule, heapMiB), containerMiB: containerMiB(rule, heapMiB) };
}

/** The largest heap that a container holds. What rounding leaves over is granted anyway, so it joins the overhead. */
export function fillContainer(rule: MemoryRule, cores: number, sizeMiB: number): Container {
  const fits = (heapMiB: number): boolean => containerMiB(rule, heapMiB) <= sizeMiB;
  const container = withHeap(rule, cores, largest(MIN_HEAP_MIB, MAX_HEAP_MIB, fits, HEAP_STEP_MIB) ?? MIN_HEAP_MIB);
  if (rule.pinnedHeapMiB !== undefined || rule.pinnedOverheadMiB !== undefined) return container;
  return { ...container, overheadMiB: container.containerMiB - container.heapMiB - rule.besideMiB };
}
