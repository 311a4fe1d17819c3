import { z } from "zod";
import { WEEKDAYS } from "../../catalog/autoscale";
import { keysOf } from "../../common/records";
import type { Ambari } from "../ambari/client";
import { OwnedSettings } from "../ambari/owned-settings";
import type { LiveContext } from "../context";
import type { DesiredCluster } from "../desired";
import { ignoreStatus } from "../errors";
import { parseRecord } from "../record";

const KEY = "pulumi-hdinsight-spark-claim";
export const CLAIM_FORMAT = 1;

/** How a stack that made the cluster is named. It leaves no claim, only its owned settings. */
export const MAKER = "SparkCluster";

/**
 * Who has taken a cluster over, and what it had before. It is kept in Ambari's key-value store and not in a tag, which
 * the tool that made the cluster would remove. Earlier settings are not here: Ambari's history has them.
 */
export interface Claim {
  readonly format: number;
  readonly instance: string;
  /** Random, because two organizations can each have a stack of one name. */
  readonly owner: string;
  /** `project/stack`. */
  readonly stack: string;
  readonly earlierWorkers: DesiredCluster["workers"];
  /** The workers that the owner may have set: those of its last update, and of any that failed since. */
  readonly workers: readonly DesiredCluster["workers"][];
  /** The tags that the owner has set, by lower-case name. `earlier` is absent for one that it added. */
  readonly tags: Readonly<Record<string, { readonly earlier?: string; readonly set: readonly string[] }>>;
  /** The names of the owner's persisted scripts. */
  readonly scripts: readonly string[];
}

const step = z.object({ days: z.array(z.enum(WEEKDAYS)), time: z.string(), count: z.number() });
const rule = z.union([
  z.object({ min: z.number(), max: z.number() }),
  z.object({ timeZone: z.string(), schedule: z.array(step) }),
]);
const workers = z.union([z.object({ count: z.number() }), z.object({ autoscale: rule })]);

const schema: z.ZodType<Claim> = z.object({
  format: z.number(),
  instance: z.string(),
  owner: z.string(),
  stack: z.string(),
  earlierWorkers: workers,
  workers: z.array(workers),
  tags: z.record(z.string(), z.object({ earlier: z.string().optional(), set: z.array(z.string()) })),
  scripts: z.array(z.string()),
});

export async function readClaim(ambari: Ambari, instance: string, context: LiveContext): Promise<Claim | undefined> {
  const read = context.retry(() => ambari.gateway.request("GET", `/persist/${KEY}`));
  const text = await ignoreStatus([404], read);
  if (!text) return undefined;
  const claim = parseRecord(text, {
    schema,
    newestFormat: CLAIM_FORMAT,
    place: `Ambari's /api/v1/persist/${KEY}`,
    clear: ambari.gateway.curl("/persist", { [KEY]: "" }),
  });
  return claim.instance.toLowerCase() === instance.toLowerCase() ? claim : undefined;
}

/** Ambari cannot delete a key, so a released claim is an empty one. */
export async function saveClaim(ambari: Ambari, claim: Claim | undefined, context: LiveContext): Promise<void> {
  const text = claim ? JSON.stringify(claim) : "";
  await context.retry(() => ambari.gateway.request("POST", "/persist", { [KEY]: text }));
}

/** The stack that manages the cluster, with its claim if it took the cluster over. */
export async function findHolder(
  ambari: Ambari,
  instance: string,
  context: LiveContext,
): Promise<{ stack: string; claim?: Claim } | undefined> {
  const claim = await readClaim(ambari, instance, context);
  if (claim) return { stack: claim.stack, claim };
  const { entries } = await OwnedSettings.read(ambari, instance, context);
  return keysOf(entries.claims).length > 0 ? { stack: MAKER } : undefined;
}
