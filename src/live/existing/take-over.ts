import { isDeepStrictEqual } from "node:util";
import { getOwn, keysOf, withChanges } from "../../common/records";
import { isStub } from "../ambari/client";
import { lastWritten } from "../ambari/drift";
import { OwnedSettings } from "../ambari/owned-settings";
import { tagValue } from "../azure/tags";
import { observeWorkers } from "../azure/workers";
import type { DesiredCluster, DesiredScript, NodeRole } from "../desired";
import { LiveError } from "../errors";
import type { LiveOptions, Outcome } from "../options";
import { reconcile } from "../reconcile";
import { type Claim, CLAIM_FORMAT, readClaim, saveClaim } from "./claim";
import { checkClaim, type Claimant, describeClaim, type Visit, visit } from "./visit";

/** `reconcile` for a cluster that somebody else made. It first claims the cluster, and notes what to give back. */
export async function takeOver(
  desired: DesiredCluster,
  stored: DesiredCluster | undefined,
  claimant: Claimant,
  options: LiveOptions,
): Promise<Outcome> {
  const previous = stored?.instance === desired.instance ? stored : undefined;
  const passwords = [desired.gateway.password, ...(previous ? [previous.gateway.password] : [])];
  const seen = await visit(desired, passwords, options);
  if (seen === undefined)
    throw new LiveError("cluster-gone", "The cluster has been deleted or rebuilt. Run the update again.");
  checkClaim(seen, desired, claimant);

  const { ambari, context, cluster } = seen;
  const claim = widened(seen, desired, claimant.owner);
  await saveClaim(ambari, claim, context);
  // The store has no conditional write. Of two stacks that claim at one moment, the later write counts.
  const kept = await readClaim(ambari, desired.instance, context);
  if (kept?.owner !== claim.owner) {
    throw new LiveError("cluster-claimed", describeClaim(cluster.name, kept?.stack ?? desired.stack, desired.stack));
  }
  const outcome = await apply(seen, claim, desired, previous, options);
  const { password } = desired.gateway;
  const after = seen.gateway.password === password ? seen : await visit(desired, [password], options);
  if (after) await saveClaim(after.ambari, narrowed(claim, desired), context);
  return outcome;
}

/** Puts back the earlier settings, tags and workers, except where somebody else has changed ours since. */
export async function giveBack(applied: DesiredCluster, { owner }: Claimant, options: LiveOptions): Promise<void> {
  const seen = await visit(applied, "any", options);
  const claim = seen?.holder?.claim;
  if (seen === undefined || claim?.owner !== owner) return;

  const { ambari, context, cluster } = seen;
  await disownEditedSettings(seen, applied.instance);
  const isOurs = claim.workers.some((each) => isDeepStrictEqual(observeWorkers(cluster, each), each));
  const workers = isOurs ? claim.earlierWorkers : observeWorkers(cluster, claim.earlierWorkers);
  const nothing = { tags: {}, scripts: {}, scriptOrder: [], settings: {}, additions: {} };
  // Until they restart, services still read the staged files. So a deferred restart leaves those on the nodes.
  const scripts = Object.entries(applied.scripts).map(
    ([name, script]) =>
      [name, applied.restart === "deferred" ? { ...script, undoParameters: undefined } : script] as const,
  );
  const previous = { ...applied, scripts: Object.fromEntries(scripts) };
  await apply(seen, claim, { ...applied, ...nothing, gateway: seen.gateway, workers }, previous, options);
  await saveClaim(ambari, undefined, context);
}

/** The claim on all that is ours already, and on all that `desired` is about to touch. */
function widened({ cluster, holder }: Visit, desired: DesiredCluster, owner: string): Claim {
  const held = holder?.claim;
  const tags = Object.entries(desired.tags).map(([name, value]) => {
    const { earlier, set } = getOwn(held?.tags, name.toLowerCase()) ?? {
      earlier: tagValue(cluster.tags, name),
      set: [],
    };
    return [name.toLowerCase(), { earlier, set: [...new Set([...set, value])] }] as const;
  });
  const others = (held?.workers ?? []).filter((each) => !isDeepStrictEqual(each, desired.workers));
  return {
    format: CLAIM_FORMAT,
    instance: desired.instance,
    owner,
    stack: desired.stack,
    earlierWorkers: held?.earlierWorkers ?? observeWorkers(cluster, desired.workers),
    workers: [...others, desired.workers],
    tags: withChanges(held?.tags, tags),
    scripts: [...new Set([...(held?.scripts ?? []), ...keysOf(desired.scripts)])],
  };
}

/** The claim once `desired` is in place. */
function narrowed(claim: Claim, { tags, workers, scripts }: DesiredCluster): Claim {
  const kept = Object.entries(tags).map(([given, value]) => {
    const name = given.toLowerCase();
    return [name, { earlier: getOwn(claim.tags, name)?.earlier, set: [value] }] as const;
  });
  return { ...claim, workers: [workers], tags: Object.fromEntries(kept), scripts: keysOf(scripts) };
}

/**
 * Runs the reconciler, which takes all that its previous state names for its own. That state is therefore made from
 * the claim: Pulumi's can name a script that was refused, or lack one that a refresh found changed. It names no
 * setting, so that each is claimed with the value that it has, and not as one that a create request put there.
 */
async function apply(
  { cluster, scripts, gateway }: Visit,
  claim: Claim,
  desired: DesiredCluster,
  stored: DesiredCluster | undefined,
  options: LiveOptions,
): Promise<Outcome> {
  const released = Object.entries(cluster.tags).filter(
    ([name, value]) =>
      tagValue(desired.tags, name) === undefined && getOwn(claim.tags, name.toLowerCase())?.set.includes(value),
  );
  const restored = released.map(([name]) => [name, getOwn(claim.tags, name.toLowerCase())?.earlier] as const);
  const persisted = (name: string): DesiredScript | undefined => {
    const script = scripts.get(name);
    return script && { ...script, roles: script.roles as NodeRole[] };
  };
  const previous: DesiredCluster = {
    ...desired,
    gateway,
    tags: { ...desired.tags, ...Object.fromEntries(released) },
    scripts: withChanges(
      {},
      claim.scripts.map((name) => [name, getOwn(stored?.scripts, name) ?? persisted(name)]),
    ),
    scriptOrder: stored?.scriptOrder ?? [],
    settings: {},
    additions: {},
  };
  return reconcile({ ...desired, tags: withChanges(desired.tags, restored) }, previous, {
    ...options,
    unfinished: false,
    isAnnounced: true,
  });
}

/** Gives up each key whose value is no longer the one that we wrote, so that it is not put back. */
async function disownEditedSettings({ ambari, context }: Visit, instance: string): Promise<void> {
  const owned = await OwnedSettings.read(ambari, instance, context);
  const tags = await ambari.currentTags();
  for (const [type, claims] of Object.entries(owned.entries.claims).filter(([each]) => tags.has(each))) {
    const { properties } = await ambari.current(type, tags);
    const ours = await lastWritten(ambari, type);
    const kept = Object.entries(claims).filter(([key, { replaced }]) => {
      const value = getOwn(properties, key);
      return !replaced || value === getOwn(ours, key) || isStub(value);
    });
    const rest = kept.length > 0 ? Object.fromEntries(kept) : undefined;
    owned.entries.claims = withChanges(owned.entries.claims, [[type, rest]]);
  }
  await owned.save();
}
