import { z } from "zod";
import type { Configuration } from "../../ambari-config/changes";
import { CAPACITY_SCHEDULER, PLANNED_LEAVES, removedLeaves, withStoppedLeaves } from "../../ambari-config/queues";
import { YARN_QUEUES } from "../../ambari-config/services";
import { parseJson } from "../../common/json";
import { getOwn } from "../../common/records";
import { listed } from "../../common/words";
import type { LiveContext } from "../context";
import { LiveError } from "../errors";
import type { Ambari } from "./client";
import type { OwnedSettings } from "./owned-settings";

const UNFINISHED = "/yarnui/ws/v1/cluster/apps?states=NEW,NEW_SAVING,SUBMITTED,ACCEPTED,RUNNING";

const applications = z.object({
  apps: z.object({ app: z.array(z.object({ queue: z.string() })).optional() }).nullable(),
});

/**
 * Calls `apply` with the desired settings. If they lack a planned queue, that is first stopped, and dropped only once
 * its applications have finished. Gives the pending restarts, as `apply` does.
 */
export async function applyDrainingQueues(
  { ambari, owned, context }: { ambari: Ambari; owned: OwnedSettings; context: LiveContext },
  desired: Configuration,
  apply: (configuration: Configuration) => Promise<string[]>,
): Promise<string[]> {
  if (getOwn(getOwn(owned.entries.claims, CAPACITY_SCHEDULER), PLANNED_LEAVES) === undefined) return apply(desired);
  const { properties: live } = await ambari.current(CAPACITY_SCHEDULER);
  const wanted = getOwn(desired.settings, CAPACITY_SCHEDULER) ?? {};
  const keeping = (leaves: readonly string[]): Configuration => ({
    additions: desired.additions,
    settings: { ...desired.settings, [CAPACITY_SCHEDULER]: withStoppedLeaves(live, wanted, leaves) },
  });

  const removed = removedLeaves(live, wanted);
  if (removed.length === 0) return apply(desired);
  let pending = await apply(keeping(removed));
  let busy = removed;
  // Until YARN has read that they are stopped, they still take applications.
  if (!pending.includes("YARN") && !pending.includes(YARN_QUEUES)) {
    busy = await busyQueues(ambari, removed, context);
    if (busy.length < removed.length) pending = await apply(keeping(busy));
  }
  if (busy.length === 0) return pending;
  context.warn(
    "queue-draining",
    `YARN keeps ${listed(busy)} until the applications there have finished. No new one can start there, and a later ` +
      "`pulumi up` removes what is empty.",
    { queues: busy },
  );
  return [...new Set([...pending, YARN_QUEUES])];
}

/** If YARN cannot be asked, they all count as busy. */
async function busyQueues(ambari: Ambari, queues: readonly string[], context: LiveContext): Promise<string[]> {
  const answer = await context
    .retry(() => ambari.gateway.page(UNFINISHED), "contact")
    .catch((error: unknown) => {
      if (error instanceof LiveError) return undefined;
      throw error;
    });
  const { data } = applications.safeParse(parseJson(answer));
  const used = (data?.apps?.app ?? []).map(({ queue }) => queue.split(".").at(-1));
  return queues.filter((queue) => data === undefined || used.includes(queue));
}
