import { lengthOf, sum } from "../numbers";
import type { Finding, WhatIf } from "../result";
import type { Run } from "../run";
import { showCounted, showMs, showShare } from "../words";
import { type Cure, toFinding } from "./finding";

const IDLE_SHARE = 0.5;

/** Every application idles while it starts and stops. */
const MIN_IDLE_MS = 30_000;

/** How much longer an application may take on half the workers, for that to be advised. */
const BEARABLE_SLOWDOWN = 1.25;

/** Findings whose time at stake is time in which most slots wait. Curing them cures that. */
const LEAVE_SLOTS_IDLE = ["join-skew", "data-skew", "stragglers", "too-few-partitions"];

export function idleExecutors(run: Run, whatIf: WhatIf, others: readonly Finding[]): Finding | undefined {
  const { log, slots, heldMs, taskMs } = run;
  // With tasks missing from the log, slots only seem idle.
  if (run.isLocal || slots === 0 || run.isPartial || taskMs > (1 - IDLE_SHARE) * heldMs) return undefined;
  const explainedMs = sum(others, ({ code, secondsAtStake }) =>
    LEAVE_SLOTS_IDLE.includes(code) ? secondsAtStake * 1000 : 0,
  );
  const stakeMs = (heldMs - taskMs) / slots - explainedMs;
  if (stakeMs < MIN_IDLE_MS) return undefined;
  const [idle, driverMs] = [1 - taskMs / heldMs, lengthOf(log) - run.activeMs];
  return toFinding("idle-executors", {
    message:
      `The application held up to ${showCounted(slots, "slot")}, idle ${showShare(idle)} of the time. ` +
      `For ${showMs(driverMs)} of its ${showMs(lengthOf(log))}, no stage ran.`,
    evidence: { idleShare: idle, slots, secondsWithoutStage: driverMs / 1000 },
    stakeMs,
    ...holdLess(run, whatIf),
  });
}

function holdLess({ log }: Run, { estimates }: WhatIf): Cure {
  const half = estimates.find((estimate) => estimate.workers < 1);
  const hosts = new Set(log.executors.map((executor) => executor.host)).size;
  const isDynamic = log.settings["spark.dynamicAllocation.enabled"] === true;
  if (!isDynamic && hosts > 1 && half !== undefined && half.seconds * 1000 <= BEARABLE_SLOWDOWN * lengthOf(log)) {
    return {
      remedy: `It ran on ${hosts} workers, and would take little longer on half of them. Check that with the cluster's other logs.`,
      change: { workers: { count: Math.ceil(hosts / 2) } },
    };
  }
  const gain = "That saves money with workers.autoscale, and time for others with workload.queues that borrow.";
  if (!isDynamic) {
    return {
      remedy: `Have it give idle executors back. ${gain}`,
      change: { sparkConf: { "spark.dynamicAllocation.enabled": true } },
    };
  }
  if ((log.settings["spark.dynamicAllocation.executorAllocationRatio"] ?? 1) <= 0.5) {
    return {
      remedy: "It already asks for few executors. Look for cached data that keeps them, or for a high minExecutors.",
    };
  }
  return {
    remedy: `Have it ask for fewer executors for a burst of tasks. ${gain}`,
    change: { sparkConf: { "spark.dynamicAllocation.executorAllocationRatio": 0.5 } },
  };
}
