import { RENAMED_KEYS } from "../../catalog/spark-keys";
import type { SparkVersion } from "../../catalog/versions";
import { append } from "../../common/lists";
import type { Findings } from "../../diagnostics";
import type { Origin, SparkPlan } from "../result";
import { checkKey, checkValue, isRead, type Scope } from "./check";
import type { KnownSetting, Setting } from "./setting";

/** The user's settings in the order of their layers, the last of a key winning. */
export class Settings {
  private readonly history = new Map<string, Setting[]>();
  private readonly refused = new Set<Setting>();

  constructor(
    settings: readonly Setting[],
    private readonly sparkVersion: SparkVersion,
  ) {
    for (const setting of settings) {
      append(this.history, setting.key, setting);
      // The plan writes some keys under their new names, which Spark prefers. An old name has to set the new one too.
      const newName = RENAMED_KEYS.get(setting.key);
      if (newName !== undefined) append(this.history, newName, setting);
    }
  }

  /** Checks the settings that win. One that is overridden never reaches Spark. */
  check(scope: Scope, findings: Findings): void {
    for (const setting of this.winners()) {
      checkKey(setting, this.sparkVersion, scope, findings);
      const context = { sparkVersion: this.sparkVersion, secret: false };
      if (isKnown(setting) && !checkValue(setting, context, findings)) this.refused.add(setting);
    }
  }

  /** The setting that decides a key, if its value is known and valid, and this version of Spark reads it. */
  effective(key: string): KnownSetting | undefined {
    const setting = this.history.get(key)?.at(-1);
    if (setting === undefined || !isKnown(setting) || this.refused.has(setting)) return undefined;
    return isRead(key, this.sparkVersion) ? setting : undefined;
  }

  flag(key: string): boolean | undefined {
    const value = this.effective(key)?.value.trim().toLowerCase();
    return value === undefined ? undefined : value === "true";
  }

  /** Whether the user gave a key at all, even with a value that is refused or not known yet. */
  has(key: string): boolean {
    return this.history.has(key);
  }

  /** The winning settings that passed the check. */
  usable(): Setting[] {
    return this.winners().filter((setting) => !this.refused.has(setting));
  }

  /** The final values, with these settings laid over planned ones, sorted by key. */
  over(planned: Readonly<Record<string, string>>): Pick<SparkPlan, "sparkDefaults" | "origins"> {
    const sparkDefaults: Record<string, string> = {};
    const origins: Record<string, Origin> = {};
    for (const key of [...new Set([...Object.keys(planned), ...this.history.keys()])].sort()) {
      const given = this.history.get(key) ?? [];
      const layers = key in planned ? [{ source: "planned", value: planned[key] }, ...given] : given;
      const winner = layers.at(-1);
      if (winner === undefined) continue;
      if (winner.value !== undefined) sparkDefaults[key] = winner.value;
      const overrode = layers
        .slice(0, -1)
        .flatMap(({ source, value }) => (value === undefined ? [] : [{ source, value }]));
      origins[key] = { source: winner.source, overrode };
    }
    return { sparkDefaults, origins };
  }

  private winners(): Setting[] {
    return [...new Set([...this.history.values()].flatMap((layers) => layers.slice(-1)))];
  }
}

function isKnown(setting: Setting): setting is KnownSetting {
  return setting.value !== undefined;
}
