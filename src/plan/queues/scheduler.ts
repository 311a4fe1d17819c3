import { PARENT_QUEUE } from "../../ambari-config/queues";
import { masterMiB } from "../sizing/container";
import type { SizingRequest } from "../sizing/request";
import { STEP_MIB } from "../sizing/yarn";
import { DEFAULT_QUEUE, type Queue, THRIFT_QUEUE } from "./declared";
import { type Pool, shareMiB } from "./pool";

const PREEMPTION = "yarn.resourcemanager.monitor.capacity.preemption";

/**
 * What `yarn-site` needs. With Hadoop's cautious defaults a newcomer stops short of its share. These are set with any
 * queues, so that a later `borrow` needs no restart: a queue that does not borrow is never preempted.
 */
export const PREEMPTION_SETTINGS: Readonly<Record<string, string>> = {
  [`${PREEMPTION}.intra-queue-preemption.enabled`]: "false",
  [`${PREEMPTION}.max_ignored_over_capacity`]: "0",
  // Spark does not act on YARN's notice, so a longer wait would only hold the newcomer up.
  [`${PREEMPTION}.max_wait_before_kill`]: "5000",
  [`${PREEMPTION}.natural_termination_factor`]: "1",
  [`${PREEMPTION}.total_preemption_per_round`]: "1",
  "yarn.resourcemanager.scheduler.monitor.enable": "true",
};

/*
 * YARN holds percentages as 32-bit floats and cuts each product off. A capacity 1 MiB too low would cost its application
 * an executor, so each is a little too high. Preemption would kill an executor for that little, so a maximum is higher
 * by more than all of them together, but by less than a step, which YARN rounds away when it allocates.
 */
const withRoundingMargin = (mib: number): number => mib * (1 + 3e-7) + 1.25;
const MAXIMUM_MARGIN_MIB = STEP_MIB - 64;

/** Spelt out, because a refresh leaves a stopped queue stopped if its state is not set. */
const RUNNING = "RUNNING";

const percent = (part: number, whole: number): string =>
  Math.min(100, (100 * part) / whole)
    .toFixed(8)
    .replace(/\.?0+$/, "");

/** The keys of `capacity-scheduler`. All are percentages of the fewest workers, so they grow with the cluster. */
export function capacityScheduler(
  request: SizingRequest,
  queues: readonly Queue[],
  { sizing, poolMiB }: Pool,
): Record<string, string> {
  const clusterMiB = request.workers * request.nodeMiB;
  const leaves = queues.flatMap(({ leaves: names, borrow, apps }) =>
    [...new Set(names)].map((name) => ({ name, borrow, apps, mib: (borrow ? 1 : apps) * shareMiB(request, sizing) })),
  );
  const sharesMiB = leaves.reduce((sum, leaf) => sum + withRoundingMargin(leaf.mib), 0);
  const maximumMiB = poolMiB + MAXIMUM_MARGIN_MIB;
  // Left alone, the factor is 1, and holds one user to the queue's capacity.
  const unlimited = (mib: number): string => String(Math.ceil(clusterMiB / mib));

  const settings = new Map([
    ["resource-calculator", "org.apache.hadoop.yarn.util.resource.DefaultResourceCalculator"],
    ["queue-mappings", `u:%user:${queues[0]?.leaves[0]}`],
    ["queue-mappings-override.enable", "false"],
  ]);
  const describe = (path: string, values: Record<string, string>): void => {
    for (const [key, value] of Object.entries(values)) settings.set(`${path}.${key}`, value);
  };
  describe("root", { queues: [DEFAULT_QUEUE, PARENT_QUEUE, THRIFT_QUEUE].join(",") });
  // New applications are mapped past it. Those that ran in it before there were queues finish there.
  describe(`root.${DEFAULT_QUEUE}`, {
    capacity: "0",
    "user-limit-factor": unlimited(STEP_MIB),
    disable_preemption: "true",
  });
  describe(`root.${THRIFT_QUEUE}`, {
    capacity: percent(clusterMiB - sharesMiB, clusterMiB),
    "maximum-capacity": "100",
    "maximum-am-resource-percent": "1",
    // By default this follows the capacity, which on a very large cluster would allow fewer than two.
    "maximum-applications": "10000",
    "user-limit-factor": unlimited(clusterMiB - sharesMiB),
    disable_preemption: "true",
  });
  describe(`root.${PARENT_QUEUE}`, {
    queues: leaves.map((leaf) => leaf.name).join(","),
    capacity: percent(sharesMiB, clusterMiB),
    "maximum-capacity": percent(maximumMiB, clusterMiB),
    state: RUNNING,
  });
  for (const { name, borrow, apps, mib } of leaves) {
    const mastersMiB = apps * masterMiB(request, sizing.driver.containerMiB);
    describe(`root.${PARENT_QUEUE}.${name}`, {
      capacity: percent(withRoundingMargin(mib), sharesMiB),
      "maximum-capacity": borrow ? "100" : percent(mib + MAXIMUM_MARGIN_MIB, maximumMiB),
      // An application beyond the queue's number waits, where it would otherwise take another's executors.
      "maximum-am-resource-percent": (mastersMiB / (borrow ? poolMiB : mib)).toFixed(8),
      "user-limit-factor": unlimited(mib),
      "ordering-policy": "fair",
      // A full queue hears only its first application. That must be one which still waits, or it can never move a
      // reservation from a full worker to a free one.
      "ordering-policy.fair.enable-size-based-weight": "true",
      disable_preemption: String(!borrow),
      state: RUNNING,
    });
  }
  return Object.fromEntries(
    [...settings].sort(([a], [b]) => (a < b ? -1 : 1)).map(([key, value]) => [`yarn.scheduler.capacity.${key}`, value]),
  );
}
