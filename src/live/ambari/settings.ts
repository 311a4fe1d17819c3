import { randomBytes } from "node:crypto";
import { keysOf, getOwn, withChanges } from "../../common/records";
import { listed } from "../../common/words";
import type { Configuration } from "../../ambari-config/changes";
import { combine, type Impact, impactOf } from "../../ambari-config/impact";
import type { DesiredCluster } from "../desired";
import { LiveError } from "../errors";
import type { LiveContext } from "../context";
import { type KeyPlan, SettingsMerger } from "./ownership";
import type { Ambari, ConfigVersion } from "./client";
import { same, withLostEdits } from "./lost-edits";
import type { OwnedSettings } from "./owned-settings";
import type { Restarts } from "./restarts";
import { byLiveType, checkTypes, type Wanted } from "./type-names";

/** How the tags of our versions begin. */
export const TAG_PREFIX = "pulumi-";

const MOST_WRITES_OF_A_TYPE = 5;
const KEYS_NAMED = 12;

/** Brings Ambari's types to the desired values: one new version for each type that differs. */
export class SettingsWriter {
  private readonly merger: SettingsMerger;
  private readonly repairs: Impact[] = [];

  private constructor(
    private readonly ambari: Ambari,
    private readonly owned: OwnedSettings,
    private readonly desired: DesiredCluster,
    private readonly types: readonly string[],
    private readonly context: LiveContext,
  ) {
    this.merger = new SettingsMerger(ambari, desired.instance);
  }

  /** Records what `applied` has put on a cluster that has no record yet, and checks that the cluster has our types. */
  static async open(
    ambari: Ambari,
    owned: OwnedSettings,
    desired: DesiredCluster,
    applied: Configuration,
    context: LiveContext,
  ): Promise<SettingsWriter> {
    const tags = await ambari.currentTags();
    const settings = new SettingsWriter(ambari, owned, desired, [...tags.keys()], context);
    if (owned.isNew) {
      for (const [type, wanted] of byLiveType(applied, settings.types)) {
        const claims = settings.merger.adopt(type, await ambari.current(type, tags), wanted);
        owned.entries.claims = withChanges(owned.entries.claims, [[type, claims]]);
      }
      await owned.save();
    }
    checkTypes(desired, settings.types);
    return settings;
  }

  /** Gives the impact of the writes to types that somebody else wrote last, which may take back a hand edit. */
  async apply(configuration: Configuration, restarts: Restarts): Promise<Impact> {
    const wanted = byLiveType(configuration, this.types);
    const types = new Set([...wanted.keys(), ...keysOf(this.owned.entries.claims)]);
    for (const type of types) if (this.types.includes(type)) await this.applyType(type, wanted.get(type), restarts);
    await this.owned.save();
    for (const { type, key, isKept } of this.merger.unrestored.values()) {
      this.context.warn(
        "shipped-value-unknown",
        `${key} in ${type} came with the create request, so the cluster never had HDInsight's own value. ` +
          (isKept
            ? "The cluster needs one, so the last value stays. Set the key to change it."
            : "The key is removed. If a new cluster has a value for it, set that value."),
        { type, key },
      );
    }
    this.merger.unrestored.clear();
    return combine(this.repairs);
  }

  /** Reads, merges and writes until a reading needs no write. That last reading is the check of the write. */
  private async applyType(type: string, wanted: Wanted | undefined, restarts: Restarts): Promise<void> {
    const { entries } = this.owned;
    let written = 0;

    const round = async (): Promise<boolean> => {
      // In this order, a version that comes after the reading has a higher number than `latest`.
      const latest = (await this.ambari.history(type))[0]?.version ?? 0;
      const current = await this.ambari.current(type);
      const writes = getOwn(entries.writes, type) ?? [];
      const theirs = await withLostEdits(this.ambari, type, current.properties, writes);
      const plans = await this.merger.plan(
        type,
        { ...current, properties: theirs },
        wanted,
        getOwn(entries.claims, type),
      );
      const changes = plans.filter(({ key, value }) => value !== getOwn(theirs, key));
      const rescued = keysOf(current.properties, theirs).filter((key) => !same(current.properties, theirs, key));
      const properties = withChanges(
        theirs,
        changes.map(({ key, value }) => [key, value]),
      );
      const keys = [...new Set([...changes.map(({ key }) => key), ...rescued])].filter(
        (key) => getOwn(properties, key) !== getOwn(current.properties, key),
      );

      if (keys.length === 0) {
        this.claim(type, plans, "after");
        entries.writes = withChanges(entries.writes, [[type, undefined]]);
        return true;
      }
      if (written === MOST_WRITES_OF_A_TYPE) {
        throw new LiveError(
          "change-not-kept",
          `Ambari took ${written} writes of ${type}, and still has other values for ${listed(keys, KEYS_NAMED)}.`,
        );
      }

      const tag = `${TAG_PREFIX}${Date.now()}-${randomBytes(3).toString("hex")}`;
      const changed = changes.map(({ key }) => key);
      if (!current.tag.startsWith(TAG_PREFIX)) this.repairs.push(impactOf(type, changed));
      await restarts.expect(type, changed);
      this.claim(type, plans, "during");
      entries.writes = withChanges(entries.writes, [[type, [...writes, { tag, base: current.tag, latest }]]]);
      await this.owned.save();
      await this.write(type, { ...current, tag, properties }, keys);
      this.merger.noteWritten(type, changes);
      written += 1;
      return false;
    };
    while (!(await this.context.retry(round)));
  }

  private async write(
    type: string,
    { tag, properties, properties_attributes }: ConfigVersion,
    keys: string[],
  ): Promise<void> {
    this.context.progress(`Writing ${type}: ${listed(keys, KEYS_NAMED)}`);
    const note = `Pulumi stack ${this.desired.stack}: ${listed(keys, KEYS_NAMED)}`;
    await this.ambari.write(type, { tag, properties, properties_attributes }, note);
  }

  private claim(type: string, plans: readonly KeyPlan[], stage: "during" | "after"): void {
    const claims = withChanges(
      {},
      plans.map((plan) => [plan.key, plan[stage]]),
    );
    const { entries } = this.owned;
    entries.claims = withChanges(entries.claims, [[type, keysOf(claims).length > 0 ? claims : undefined]]);
  }
}
