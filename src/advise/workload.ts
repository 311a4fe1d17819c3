import { findVmSize, type VmSize } from "../catalog/vm-sizes";
import { groupBy } from "../common/lists";
import { Findings } from "../diagnostics";
import type { Profile } from "../plan/args";
import { LIMITS } from "../plan/limits";
import { smallest } from "../plan/sizing/search";
import { tryPlan } from "../plan/try-plan";
import { checkVmSize } from "../plan/vm-size";
import { greatest, peak, sum } from "./numbers";
import { type Placed, place, unusedShares } from "./queues";
import type { Advice, FindingCode, WorkloadAdvice, WorkloadOptions } from "./result";
import { showCounted, showShare } from "./words";

const SHORT_OF_MEMORY: readonly FindingCode[] = ["out-of-memory", "spill", "garbage-collection"];

/** Shares of all task time: that of applications short of memory, and that spent on a CPU. */
const MEMORY_SHARE = 0.5;
const CPU_SHARE = 0.7;

/** An application needs the slots that are enough for this share of the time in which it runs tasks. */
const COVERED_SHARE = 0.9;

/** The workers as the logs show them. Both are lower bounds: a log names only what its application was given. */
interface Seen {
  readonly workers: number;
  readonly slotsPerWorker: number;
}

/**
 * Works out the workload of one cluster from the advice on its applications. Thrift servers are left out, because the
 * plan keeps a place for them anyway.
 *
 * @throws `ArgumentError` for a `vmSize` that is not known.
 */
export function adviseWorkload(advice: readonly Advice[], options: WorkloadOptions = {}): WorkloadAdvice {
  const problems = new Findings();
  if (options.vmSize !== undefined) checkVmSize(options.vmSize, "worker", "vmSize", problems);
  problems.throwIfRefused("The workload");
  const size = options.vmSize === undefined ? undefined : findVmSize(options.vmSize);

  const apps = advice.filter(({ application }) => !application.thriftServer).map(place);
  const onCluster = apps.filter(({ application }) => !application.local);
  const concurrentApps = Math.min(LIMITS.apps.max, Math.max(1, peak(apps)));
  const seen = seenWorkers(onCluster);
  // Tasks that share a vCPU each get only a part of it, however much they want.
  const tasksPerVcpu = size === undefined ? 1 : Math.max(1, seen.slotsPerWorker / size.cores);
  const kind = chooseProfile(apps, tasksPerVcpu);
  const need = Math.ceil(meanByTaskTime(onCluster, neededSlots) / (kind?.profile === "compute" ? tasksPerVcpu : 1));
  const workload = { concurrentApps, ...(kind && { profile: kind.profile }) };
  const fleet =
    need === 0 || seen.workers === 0
      ? undefined
      : size
        ? planWorkers(size, workload, need)
        : scaleWorkers(seen, concurrentApps, need);
  return {
    ...workload,
    ...(fleet && { workers: fleet.count }),
    reasons: [
      `At most ${showCounted(concurrentApps, "application")} ran at once.`,
      kind?.reason ?? [],
      fleet?.reason ?? [],
    ].flat(),
    change: { ...(fleet && { workers: { count: fleet.count } }), workload },
    findings: unusedShares(onCluster),
  };
}

function meanByTaskTime(apps: readonly Placed[], of: (app: Placed) => number): number {
  const total = sum(apps, ({ application }) => application.taskSeconds);
  return total === 0 ? 0 : sum(apps, (app) => of(app) * (app.application.taskSeconds / total));
}

function chooseProfile(
  apps: readonly Placed[],
  tasksPerVcpu: number,
): { profile: Profile; reason: string } | undefined {
  const short = meanByTaskTime(apps, ({ findings }) =>
    Number(findings.some(({ code }) => SHORT_OF_MEMORY.includes(code))),
  );
  if (short > MEMORY_SHARE) {
    return {
      profile: "memory",
      reason: `Applications that were short of memory had ${showShare(short)} of the task time.`,
    };
  }
  const timed = apps.filter(({ application }) => application.cpuShare !== undefined);
  if (timed.length === 0) return undefined;
  const cpu = Math.min(1, tasksPerVcpu * meanByTaskTime(timed, ({ application }) => application.cpuShare ?? 0));
  const reason = `Tasks used ${showShare(cpu)} of ${tasksPerVcpu > 1 ? "their part of a vCPU" : "a vCPU each"}.`;
  return { profile: cpu > CPU_SHARE ? "compute" : "io", reason };
}

function neededSlots({ timeline }: Placed): number {
  const busy = timeline.busy.filter((slots) => slots > 0).sort((a, b) => a - b);
  return Math.ceil(busy[Math.floor(COVERED_SHARE * busy.length)] ?? 0);
}

function seenWorkers(apps: readonly Placed[]): Seen {
  const executors = apps.flatMap(({ start, timeline }) =>
    timeline.executors.map(({ host, slots, ...life }) => ({
      host,
      slots,
      start: start + life.start,
      end: start + life.end,
    })),
  );
  const hosts = [...groupBy(executors, (executor) => executor.host).values()];
  // At once, because autoscale gives each new worker a new name.
  const lives = hosts.map((onHost) => ({
    start: onHost.reduce((first, { start }) => Math.min(first, start), Infinity),
    end: greatest(onHost, ({ end }) => end),
  }));
  return { workers: peak(lives), slotsPerWorker: greatest(hosts, (onHost) => peak(onHost, ({ slots }) => slots)) };
}

interface Fleet {
  readonly count: number;
  readonly reason: string;
}

const needs = (slots: number): string => `An application keeps ${showCounted(slots, "slot")} busy`;

function planWorkers(
  size: VmSize,
  workload: { concurrentApps: number; profile?: Profile },
  need: number,
): Fleet | undefined {
  const isEnough = (count: number): boolean => {
    const args = { sparkVersion: "3.3", workers: { vmSize: size.name, count }, workload };
    return (tryPlan(args, { root: "." }, new Findings())?.taskSlotsPerApp ?? 0) >= need;
  };
  const count = smallest(1, LIMITS.workers.max, isEnough);
  if (count === undefined) return undefined;
  return {
    count,
    reason: `${needs(need)}, and the plan gives each that many on ${showCounted(count, "worker")} of ${size.name}.`,
  };
}

function scaleWorkers(seen: Seen, apps: number, need: number): Fleet {
  // Each application's driver takes about the room of one more task.
  const count = Math.min(seen.workers, LIMITS.workers.max, Math.ceil((apps * (need + 1)) / seen.slotsPerWorker));
  const reason =
    `${needs(need)}. The logs show ${showCounted(seen.workers, "worker")} with up to ${showCounted(seen.slotsPerWorker, "slot")} ` +
    "each. Give the workers' size for a count that the plan has checked.";
  return { count, reason };
}
