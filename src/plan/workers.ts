import { type Autoscale, autoscaleRange, type LoadAutoscale } from "../catalog/autoscale";
import { canonicalVmSize, findVmSize, type VmSize } from "../catalog/vm-sizes";
import type { Findings } from "../diagnostics";
import type { WorkersArgs } from "./args";
import { LIMITS } from "./limits";
import type { SparkPlan } from "./result";
import { roundDown } from "./sizing/yarn";
import { showMiB } from "./units";
import { checkVmSize } from "./vm-size";

/** The workers, with every default filled in. */
export type Fleet = Pick<SparkPlan, "workers" | "node">;

type Machine = Pick<SparkPlan["workers"], "vmSize" | "cores" | "memoryGiB">;

/** Checks what the types of the arguments cannot. `malformed` names those that were given, but already refused. */
export function resolveWorkers(
  args: Partial<WorkersArgs>,
  malformed: (path: string) => boolean,
  findings: Findings,
): Fleet | undefined {
  const undescribed = malformed("workers.cores") || malformed("workers.memoryGiB");
  const machine = undescribed ? undefined : resolveMachine(args, findings);
  const uncounted = malformed("workers.count") || malformed("workers.autoscale");
  const range = uncounted ? undefined : resolveRange(args, findings);
  const yarnMemoryMiB = machine && resolveYarnMemory(machine, args.yarnMemoryMiB, findings);
  if (machine === undefined || range === undefined || yarnMemoryMiB === undefined) return undefined;
  return {
    workers: { ...machine, min: range.min, max: range.max },
    node: { yarnMemoryMiB, yarnVcores: 2 * machine.cores },
  };
}

/** HDInsight gave YARN 25/28 of a node on every Spark cluster on record; a small node keeps 3 GiB for itself. */
export function defaultYarnMemoryMiB(memoryGiB: number): number {
  const memoryMiB = memoryGiB * 1024;
  return roundDown(memoryMiB - Math.max(3072, (memoryMiB * 3) / 28));
}

function resolveMachine({ vmSize, cores, memoryGiB }: Partial<WorkersArgs>, findings: Findings): Machine | undefined {
  if (vmSize === undefined) return undefined;
  if (cores !== undefined && memoryGiB !== undefined && findVmSize(vmSize) === undefined) {
    const name = canonicalVmSize(vmSize);
    if (/^Standard_[A-Z][\w-]*$/.test(name)) return { vmSize: name, cores, memoryGiB };
  }
  const size = checkVmSize(vmSize, "worker", "workers.vmSize", findings);
  if (size === undefined) return undefined;
  const machine = { vmSize: size.name, cores: cores ?? size.cores, memoryGiB: memoryGiB ?? size.memoryGiB };
  warnIfOverstated(machine, size, findings);
  return machine;
}

/** The usual cause: the two numbers described an earlier size, and stayed when `vmSize` changed. */
function warnIfOverstated(machine: Machine, size: VmSize, findings: Findings): void {
  const effects = { cores: "more tasks than it can run", memoryGiB: "memory that it does not have" };
  for (const field of ["cores", "memoryGiB"] as const) {
    if (machine[field] <= size[field]) continue;
    findings.warn(
      "overstated-vm-size",
      `workers.${field} is ${machine[field]}, but ${size.name} has ${size[field]}. The plan gives each worker ` +
        `${effects[field]}. Remove workers.${field}.`,
      { path: `workers.${field}`, fields: { given: machine[field], catalogue: size[field] } },
    );
  }
}

function resolveRange({ count, autoscale }: Partial<WorkersArgs>, findings: Findings): LoadAutoscale | undefined {
  if (autoscale === undefined && count !== undefined) return { min: count, max: count };
  if (autoscale !== undefined && count === undefined) return checkAutoscale(autoscale, findings);
  const given = count === undefined ? "neither" : "both";
  findings.refuse("worker-count", "workers", `needs either workers.count or workers.autoscale, but has ${given}.`);
  return undefined;
}

function checkAutoscale(autoscale: Autoscale, findings: Findings): LoadAutoscale | undefined {
  const range = autoscaleRange(autoscale);
  if (range.min > range.max) {
    const message = `has a least count of ${range.min}, above its greatest of ${range.max}. Swap them.`;
    findings.refuse("invalid-autoscale", "workers.autoscale", message);
    return undefined;
  }
  if (range.min < 3 && range.max > range.min) {
    const message = `workers.autoscale goes down to ${range.min}. HDFS can stick in safe mode below 3 workers.`;
    findings.warn("autoscale-below-three", message, { path: "workers.autoscale", fields: { min: range.min } });
  }
  const taken = new Set<string>();
  for (const [index, { days, time }] of ("schedule" in autoscale ? autoscale.schedule : []).entries()) {
    for (const moment of days.map((day) => `${day} at ${time}`)) {
      if (taken.has(moment)) {
        const path = `workers.autoscale.schedule[${index}]`;
        findings.refuse("invalid-autoscale", path, `names ${moment} a second time. Give each moment one count.`);
      }
      taken.add(moment);
    }
  }
  return range;
}

function resolveYarnMemory(machine: Machine, given: number | undefined, findings: Findings): number | undefined {
  const memoryMiB = machine.memoryGiB * 1024;
  const share = given ?? defaultYarnMemoryMiB(machine.memoryGiB);
  if (share > memoryMiB) {
    const message = `is ${showMiB(share)}, but ${machine.vmSize} has ${showMiB(memoryMiB)} in all.`;
    const usual = showMiB(defaultYarnMemoryMiB(machine.memoryGiB));
    findings.refuse("yarn-memory", "workers.yarnMemoryMiB", `${message} The default is ${usual}.`);
    return undefined;
  }
  if (share < LIMITS.yarnMemoryMiB.min) {
    const message = `of ${machine.memoryGiB} leaves YARN less than ${showMiB(LIMITS.yarnMemoryMiB.min)}.`;
    findings.refuse("yarn-memory", "workers.memoryGiB", `${message} A worker needs at least 5 GiB.`);
    return undefined;
  }
  return share;
}
