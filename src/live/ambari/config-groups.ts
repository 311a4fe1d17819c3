import { keysOf, getOwn } from "../../common/records";
import { listed } from "../../common/words";
import type { Configuration } from "../../ambari-config/changes";
import type { LiveContext } from "../context";
import type { Ambari } from "./client";
import { byLiveType } from "./type-names";

const KEYS_NAMED = 8;

/** A configuration group's values beat ours on its hosts. Somebody made it on purpose, so it is only named. */
export async function warnOfOverrides(ambari: Ambari, desired: Configuration, context: LiveContext): Promise<void> {
  const groups = await ambari.configGroups();
  if (groups.length === 0) return;
  const wanted = byLiveType(desired, [...(await ambari.currentTags()).keys()]);
  for (const { group, type, tag } of groups) {
    const ours = wanted.get(type);
    if (ours === undefined) continue;
    const overrides = (await ambari.read(type, tag))?.properties;
    const keys = keysOf(ours.settings, ours.additions).filter((key) => getOwn(overrides, key) !== undefined);
    if (keys.length === 0) continue;
    context.warn(
      "setting-overridden",
      `Ambari's configuration group "${group}" has its own ${listed(keys, KEYS_NAMED)} in ${type}, so its hosts do not ` +
        "get the program's. Take the override out in Ambari.",
      { group, type, keys },
    );
  }
}
