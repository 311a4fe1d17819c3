import { counted } from "../../common/words";
import type { Findings } from "../../diagnostics";
import { LIMITS } from "../limits";
import { showMiB } from "../units";
import { containerMiB, driverRule, executorRule, masterMiB, MIN_HEAP_MIB } from "./container";
import { fits } from "./fit";
import { guide } from "./guide";
import type { Pins, SizingRequest } from "./request";
import { largest, smallest } from "./search";
import { masterLimitMiB, THRIFT } from "./yarn";

type PinName = keyof Pins;

const CORE_PINS: readonly PinName[] = ["executorCores", "driverCores", "taskCpus"];
const HEAP_PINS: readonly PinName[] = ["executorHeap", "driverHeap", "clientMasterHeap"];

/** Each kind of container: the pins that add to it, and the least that it can be with them. */
const CONTAINERS: readonly { noun: string; pins: readonly PinName[]; leastMiB: (request: SizingRequest) => number }[] =
  [
    {
      noun: "an executor",
      pins: ["executorHeap", "executorOverhead", "offHeap", "pysparkMemory", "executorOverheadFactor"],
      leastMiB: (request) => containerMiB(executorRule(request), MIN_HEAP_MIB),
    },
    {
      noun: "a driver",
      pins: ["driverHeap", "driverOverhead", "driverOverheadFactor"],
      leastMiB: (request) => containerMiB(driverRule(request), MIN_HEAP_MIB),
    },
    {
      noun: "a client-mode master",
      pins: ["clientMasterHeap", "clientMasterOverhead"],
      leastMiB: (request) => masterMiB(request, 0),
    },
  ];

const plannable = (request: SizingRequest): boolean =>
  request.strategy === "guide" ? guide(request) !== undefined : fits(request);

/** Refuses each pin that no worker could ever run, however many there are. Returns whether there was one. */
export function refuseOversized(request: SizingRequest, findings: Findings, works = plannable): boolean {
  const vcores = 2 * request.vcpus;
  const faults = new Map<PinName, string>();
  for (const name of CORE_PINS) {
    const cores = request.pins[name]?.value ?? 0;
    if (cores > vcores) faults.set(name, `asks for ${cores} cores, and YARN has ${vcores} on a worker`);
  }
  for (const { noun, pins, leastMiB } of CONTAINERS) {
    const size = leastMiB(request);
    if (size <= request.nodeMiB) continue;
    const [heaviest] = pins
      .filter((name) => request.pins[name] !== undefined)
      .sort((a, b) => leastMiB(without(request, [a])) - leastMiB(without(request, [b])));
    const fault = `makes ${noun} of ${showMiB(size)} with its overhead, and YARN has ${showMiB(request.nodeMiB)} on a worker`;
    if (heaviest !== undefined) faults.set(heaviest, fault);
  }

  for (const [name, fault] of faults) {
    const others = [...faults.keys()].filter((other) => other !== name);
    const alone = without(request, others);
    const onWorker = largestValue(alone, name, fitsOneWorker);
    const most = largestValue(alone, name, works) ?? onWorker;
    const load = `, for ${counted(request.apps, "application")} on ${counted(request.workers, "worker")}`;
    const fix =
      most === undefined
        ? "Lower it and the other sizes"
        : `The largest value that can run is ${most}${most === onWorker ? "" : load}`;
    const pin = request.pins[name];
    if (pin === undefined) continue;
    const subject = pin.name === pin.path ? "" : `${pin.name} `;
    findings.refuse("container-too-large", pin.path, `${subject}${fault}. ${fix}.`);
  }
  return faults.size > 0;
}

export function fitsOneWorker(request: SizingRequest): boolean {
  return CONTAINERS.every(({ leastMiB }) => leastMiB(request) <= request.nodeMiB);
}

/** Refuses a workload that leaves an application without an executor, and lists the nearest ones that do not. */
export function refuseWorkload(request: SizingRequest, findings: Findings): void {
  const { apps, workers, nodeMiB } = request;
  const mostApps = largest(1, apps - 1, (count) => plannable({ ...request, apps: count }));
  const leastWorkers = smallest(workers + 1, LIMITS.workers.max, (count) => plannable({ ...request, workers: count }));
  const remedies = [
    ...(mostApps === undefined ? [] : [counted(mostApps, "application")]),
    ...(leastWorkers === undefined ? [] : [counted(leastWorkers, "worker")]),
    ...[...CONTAINERS.flatMap(({ pins }) => pins), ...CORE_PINS].flatMap((name) => {
      const most = largestValue(request, name, plannable);
      return most === undefined ? [] : [`${request.pins[name]?.name} at ${most}`];
    }),
  ];
  const cluster = `${counted(workers, "worker")} with ${showMiB(nodeMiB)} for YARN`;
  const fix =
    remedies.length > 0 ? `The nearest that fits: ${remedies.join(", or ")}.` : "Use a larger workers.vmSize.";
  const message = `${counted(apps, "application")} cannot run on ${cluster}: ${obstacle(request)}. ${fix}`;
  findings.refuse("workload-does-not-fit", request.appsPath ?? "workload.concurrentApps", message);
}

function obstacle(request: SizingRequest): string {
  if (request.strategy === "guide") return "Microsoft's formula comes to no executor";
  const mastersMiB = request.apps * masterMiB(request, containerMiB(driverRule(request), MIN_HEAP_MIB));
  const limitMiB = masterLimitMiB(request);
  if (request.apps > 1 && mastersMiB > limitMiB) {
    return `their drivers need ${showMiB(mastersMiB)}, and YARN's queue allows drivers ${showMiB(limitMiB)}`;
  }
  if (fits({ ...request, vcpus: LIMITS.cores.max })) return "there are too few cores to give each an executor";
  return `beside the ${THRIFT.masters} Thrift masters, there is no sure room for a driver and an executor each`;
}

function without(request: SizingRequest, names: readonly PinName[]): SizingRequest {
  return { ...request, pins: { ...request.pins, ...Object.fromEntries(names.map((name) => [name, undefined])) } };
}

/** The largest value of one pin that works, spelt as the user would set it. */
function largestValue(
  request: SizingRequest,
  name: PinName,
  works: (request: SizingRequest) => boolean,
): string | undefined {
  const pin = request.pins[name];
  if (pin === undefined) return undefined;
  const worksAt = (value: number): boolean =>
    works({ ...request, pins: { ...request.pins, [name]: { ...pin, value } } });
  if (CORE_PINS.includes(name)) return largest(1, Math.min(pin.value, 2 * request.vcpus), worksAt)?.toString();
  if (name.endsWith("Factor")) {
    const hundredths = largest(1, Math.min(pin.value * 100, 1e9), (value) => worksAt(value / 100));
    return hundredths === undefined ? undefined : String(hundredths / 100);
  }
  const mib = largest(HEAP_PINS.includes(name) ? MIN_HEAP_MIB : 1, Math.min(pin.value, request.nodeMiB), worksAt);
  return mib === undefined ? undefined : `${mib}m`;
}
