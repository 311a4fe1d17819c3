// The ResourceManager's queues, by the rules of Hadoop's CapacitySchedulerConfigValidator and ParentQueue.
import type { Strings } from "../world";
import { currentProperties } from "./configs";
import type { Ambari } from "./model";

const PREFIX = "yarn.scheduler.capacity.";

function queuesBelow(properties: Strings, path: string): string[] {
  const children = properties[`${PREFIX}${path}.queues`]?.split(",") ?? [];
  return children.map((name) => `${path}.${name}`);
}

function allQueues(properties: Strings, path = "root"): string[] {
  return [path, ...queuesBelow(properties, path).flatMap((child) => allQueues(properties, child))];
}

export const loadedQueues = (ambari: Ambari): Strings =>
  ambari.queues ?? ambari.configs.find(({ type }) => type === "capacity-scheduler")!.properties;

/** Has the ResourceManager read `capacity-scheduler` anew. Gives its complaint, if it keeps the old queues. */
export function loadQueues(ambari: Ambari, { restarts = false } = {}): string | undefined {
  const [old, next] = [loadedQueues(ambari), currentProperties(ambari, "capacity-scheduler")];
  const capacity = (path: string) => (path === "root" ? 100 : Number(next[`${PREFIX}${path}.capacity`]));
  if (queuesBelow(next, "root").length === 0) return "Queue configuration missing child queue names for root";
  for (const path of allQueues(next).filter((each) => queuesBelow(next, each).length > 0)) {
    const sum = queuesBelow(next, path).reduce((total, child) => total + capacity(child), 0);
    if (!(Math.abs(sum - (capacity(path) > 0 ? 100 : 0)) < 0.05))
      return `Illegal capacity of ${sum} for children of ${path}`;
  }
  for (const path of allQueues(old).filter((each) => !allQueues(next).includes(each))) {
    const isBusy = ambari.applications?.includes(path.split(".").at(-1)!);
    if (isBusy || (!restarts && old[`${PREFIX}${path}.state`] !== "STOPPED")) {
      return `${path} is deleted from the new capacity scheduler configuration, but the queue is not yet in stopped state.`;
    }
  }
  ambari.queues = { ...next };
  return undefined;
}
