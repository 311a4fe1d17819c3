// The planned queues in `capacity-scheduler`, and how they are taken out of a YARN that is running.
import { getOwn } from "../common/records";

type Properties = Readonly<Record<string, string>>;

export const CAPACITY_SCHEDULER = "capacity-scheduler";

/** The YARN queue that holds all planned ones. */
export const PARENT_QUEUE = "planned";

const ROOT = "yarn.scheduler.capacity.root";
const PARENT = `${ROOT}.${PARENT_QUEUE}`;

/** The key that lists the planned leaf queues. */
export const PLANNED_LEAVES = `${PARENT}.queues`;

/** HDInsight's own values for the keys that a plan with queues overwrites. */
export const SHIPPED_QUEUES: Properties = {
  [`${ROOT}.queues`]: "default,thriftsvr",
  [`${ROOT}.default.capacity`]: "50",
  [`${ROOT}.default.user-limit-factor`]: "10",
  [`${ROOT}.thriftsvr.capacity`]: "50",
  [`${ROOT}.thriftsvr.maximum-capacity`]: "100",
  [`${ROOT}.thriftsvr.user-limit-factor`]: "10",
};

function leavesIn(properties: Properties): string[] {
  return (getOwn(properties, PLANNED_LEAVES) ?? "").split(",").flatMap((name) => name.trim() || []);
}

export function removedLeaves(live: Properties, wanted: Properties): string[] {
  return leavesIn(live).filter((leaf) => !leavesIn(wanted).includes(leaf));
}

/**
 * `wanted`, with `leaves` kept on as stopped queues that have no capacity. YARN refuses to drop a queue that is not
 * stopped or still has applications. A stopped one takes no new application, and lets its own finish.
 */
export function withStoppedLeaves(live: Properties, wanted: Properties, leaves: readonly string[]): Properties {
  if (leaves.length === 0) return wanted;
  const stopped = (queue: string): Properties => ({
    [`${queue}.capacity`]: "0",
    [`${queue}.state`]: "STOPPED",
    [`${queue}.disable_preemption`]: "true",
  });
  const kept = leaves.flatMap((leaf) => [
    ...Object.entries(live).filter(([key]) => key.startsWith(`${PARENT}.${leaf}.`)),
    ...Object.entries(stopped(`${PARENT}.${leaf}`)),
  ]);
  const staying = leavesIn(wanted);
  const parent = staying.length === 0 && {
    ...stopped(PARENT),
    [`${ROOT}.queues`]: getOwn(live, `${ROOT}.queues`) ?? "",
  };
  return { ...wanted, ...Object.fromEntries(kept), ...parent, [PLANNED_LEAVES]: [...staying, ...leaves].join(",") };
}
