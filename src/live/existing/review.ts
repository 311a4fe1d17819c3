import { isDeepStrictEqual } from "node:util";
import { getOwn, keysOf } from "../../common/records";
import { OwnedSettings } from "../ambari/owned-settings";
import { SettingsMerger } from "../ambari/ownership";
import { byLiveType, checkTypes } from "../ambari/type-names";
import { tagValue } from "../azure/tags";
import { observeWorkers } from "../azure/workers";
import type { DesiredCluster } from "../desired";
import { LiveError } from "../errors";
import type { LiveOptions } from "../options";
import { isSecret } from "./secrets";
import { checkClaim, type Claimant, visit } from "./visit";

/** What an update would do to values that are not ours yet. Pulumi's own diff cannot show it: its state lacks them. */
export interface Review {
  readonly settings: readonly SettingChange[];
  readonly tags: readonly { readonly name: string; readonly from: string; readonly to: string }[];
  /** What leaves the program and stays on the cluster, with its earlier value. Pulumi's diff shows it as deleted. */
  readonly restored: {
    readonly settings: readonly Pick<SettingChange, "type" | "key">[];
    readonly tags: readonly string[];
  };
  /** Only at the first update. Later, Pulumi's own diff has them. */
  readonly workers?: Readonly<Record<"from" | "to", DesiredCluster["workers"]>>;
}

export interface SettingChange {
  /** The cluster's own name for the type. */
  readonly type: string;
  readonly key: string;
  /** Absent if the key is not set today. */
  readonly from?: string;
  /** Absent if the value is only added to. */
  readonly to?: string;
  readonly mayBeSecret: boolean;
}

/** Makes every check that `takeOver` makes, and writes nothing. */
export async function review(
  desired: DesiredCluster,
  stored: DesiredCluster | undefined,
  claimant: Claimant,
  options: LiveOptions,
): Promise<Review> {
  const passwords = [desired.gateway.password, ...(stored ? [stored.gateway.password] : [])];
  const seen = await visit(desired, passwords, options);
  if (seen === undefined) throw new LiveError("cluster-gone", "The cluster has just been deleted or rebuilt.");
  checkClaim(seen, desired, claimant);

  const { ambari, context, cluster, holder } = seen;
  const tags = await ambari.currentTags();
  checkTypes(desired, [...tags.keys()]);
  const { claims } = (await OwnedSettings.read(ambari, desired.instance, context)).entries;
  const merger = new SettingsMerger(ambari, desired.instance);
  const settings: SettingChange[] = [];
  const restored: Pick<SettingChange, "type" | "key">[] = [];
  const wantedTypes = byLiveType(desired, [...tags.keys()]);
  for (const type of new Set([...wantedTypes.keys(), ...keysOf(claims).filter((each) => tags.has(each))])) {
    const wanted = wantedTypes.get(type);
    const current = await ambari.current(type, tags);
    for (const { key, value } of await merger.plan(type, current, wanted, getOwn(claims, type))) {
      const [from, to] = [getOwn(current.properties, key), getOwn(wanted?.settings, key)];
      const isWanted = to !== undefined || getOwn(wanted?.additions, key) !== undefined;
      const claim = getOwn(getOwn(claims, type), key);
      if (!isWanted && claim?.replaced && value !== undefined) restored.push({ type, key });
      if (value === from || !isWanted || claim) continue;
      const mayBeSecret = [from, to].some((each) => isSecret(key, each ?? "", passwords));
      settings.push({ type, key, from, to, mayBeSecret });
    }
  }

  const workers = observeWorkers(cluster, desired.workers);
  return {
    settings,
    tags: Object.entries(desired.tags).flatMap(([name, to]) => {
      const from = tagValue(cluster.tags, name);
      const isOurs = getOwn(holder?.claim?.tags, name.toLowerCase()) !== undefined;
      return from === undefined || from === to || isOurs ? [] : [{ name, from, to }];
    }),
    restored: {
      settings: restored,
      tags: Object.entries(holder?.claim?.tags ?? {}).flatMap(([name, { earlier }]) =>
        earlier !== undefined && tagValue(desired.tags, name) === undefined ? [name] : [],
      ),
    },
    workers: stored || isDeepStrictEqual(workers, desired.workers) ? undefined : { from: workers, to: desired.workers },
  };
}
