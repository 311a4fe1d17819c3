import { looksLikeCredential } from "../../common/credentials";
import { keysOf, mapValues, getOwn, withChanges } from "../../common/records";
import type { Configuration } from "../../ambari-config/changes";
import type { ByType, DesiredCluster } from "../desired";
import { SettingsMerger } from "./ownership";
import { type Ambari, isStub, type Properties } from "./client";
import type { OwnedSettings } from "./owned-settings";
import { TAG_PREFIX } from "./settings";
import { byLiveType, findType } from "./type-names";

/**
 * The desired settings and additions as Ambari has them. A key that has drifted gets its live value where that is safe
 * to store in clear, and is left out where it is not. Either way the next preview shows it.
 */
export async function observeConfiguration(
  ambari: Ambari,
  owned: OwnedSettings,
  desired: DesiredCluster,
): Promise<Configuration> {
  const tags = await ambari.currentTags();
  const types = [...tags.keys()];
  const merger = new SettingsMerger(ambari, desired.instance);
  const drift = new Map<string | undefined, Map<string, string | undefined>>();

  for (const [type, wanted] of byLiveType(desired, types)) {
    const current = await ambari.current(type, tags);
    const claims = owned.isNew ? merger.adopt(type, current, wanted) : getOwn(owned.entries.claims, type);
    const plans = await merger.plan(type, current, wanted, claims);
    const drifted = plans.filter(({ key, value, after }) => after && value !== getOwn(current.properties, key));
    if (drifted.length === 0) continue;

    // A value of ours that is not the desired one comes from a run that failed, and may have been a secret there.
    const ours = await lastWritten(ambari, type);
    const shown = drifted.map(({ key }) => {
      const live = getOwn(current.properties, key);
      const safe = getOwn(wanted.additions, key) === undefined && !isStub(live) && !looksLikeCredential(key, live);
      return [key, safe && live !== getOwn(ours, key) ? live : undefined] as const;
    });
    drift.set(type, new Map(shown));
  }

  const observed = (byType: ByType<string>): ByType<string> =>
    mapValues(byType, (values, type) => {
      const name = findType(type, types);
      const changes = [...(drift.get(name) ?? [])].filter(([key]) => keysOf(values).includes(key));
      return name === undefined ? {} : withChanges(values, changes);
    });
  return { settings: observed(desired.settings), additions: observed(desired.additions) };
}

export async function lastWritten(ambari: Ambari, type: string): Promise<Properties | undefined> {
  const last = (await ambari.history(type)).find(({ tag }) => tag.startsWith(TAG_PREFIX));
  return last && (await ambari.read(type, last.tag))?.properties;
}
