import { scryptSync } from "node:crypto";
import { keysOf, getOwn, withChanges } from "../../common/records";
import { LiveError } from "../errors";
import { type Merge, mergeFor } from "../../ambari-config/additive";
import { fallbackFor, pythonIn } from "../../ambari-config/hdinsight-values";
import { type Ambari, isStub, type ConfigVersion } from "./client";
import type { KeyClaim } from "./owned-settings";
import type { Wanted } from "./type-names";

type KeyClaims = Readonly<Record<string, KeyClaim>>;

/** What one key is to become. */
export interface KeyPlan {
  readonly key: string;
  /** Undefined takes the key out. */
  readonly value: string | undefined;
  /** A claim that is right whether or not the write happens. */
  readonly during: KeyClaim;
  /** The claim once the value is in place. Undefined if the key is then no longer ours. */
  readonly after: KeyClaim | undefined;
}

/** Works out values and claims. It reads Ambari only to find a value to go back to. */
export class SettingsMerger {
  private readonly hashes = new Map<string, string>();
  /** The values that this run has written, by type and key. Ambari will not show the passwords among them. */
  private readonly sent = new Map<string, string | undefined>();

  /** Keys of the create request that were taken out, and for which HDInsight's own value cannot be known. */
  readonly unrestored = new Map<string, { type: string; key: string; isKept: boolean }>();

  constructor(
    private readonly ambari: Ambari,
    private readonly instance: string,
  ) {}

  /** The claims on the keys of `applied` that a cluster with no record has. The others are claimed when written. */
  adopt(type: string, { properties }: ConfigVersion, { settings, additions }: Wanted): KeyClaims {
    const claimOf = (key: string): KeyClaim | undefined => {
      const [live, setting, addition] = [getOwn(properties, key), getOwn(settings, key), getOwn(additions, key)];
      if (live === undefined) return undefined;
      if (setting !== undefined && isStub(live)) return { before: null, replaced: true, password: this.hash(setting) };
      if (setting === live) return { before: null, replaced: true };
      const marks = addition === undefined ? undefined : mergeFor(type, key)?.recognize(live, addition);
      return marks && { before: null, marks };
    };
    return withChanges(
      {},
      keysOf(settings, additions).map((key) => [key, claimOf(key)]),
    );
  }

  /** A plan for each key that is wanted or claimed. */
  async plan(
    type: string,
    current: ConfigVersion,
    wanted: Wanted | undefined,
    claims: KeyClaims | undefined,
  ): Promise<KeyPlan[]> {
    const plans: KeyPlan[] = [];
    for (const key of keysOf(claims, wanted?.settings, wanted?.additions)) {
      const claim = getOwn(claims, key) ?? { before: current.tag };
      const [setting, addition] = [getOwn(wanted?.settings, key), getOwn(wanted?.additions, key)];
      plans.push(await this.planKey(type, key, getOwn(current.properties, key), claim, setting, addition));
    }
    return plans;
  }

  noteWritten(type: string, changes: readonly KeyPlan[]): void {
    for (const { key, value } of changes) this.sent.set(`${type}/${key}`, value);
  }

  private async planKey(
    type: string,
    key: string,
    live: string | undefined,
    claim: KeyClaim,
    setting: string | undefined,
    addition: string | undefined,
  ): Promise<KeyPlan> {
    const marks = claim.marks ?? {};
    const whole = setting !== undefined || claim.replaced === true;

    let rest = setting;
    if (!whole && live !== undefined) rest = mergeOf(type, key).remove(live, marks);
    // With nothing left, the earlier version tells an empty value from an absent key.
    if (rest === undefined || (!whole && rest === "" && addition === undefined))
      rest = await this.shipped(type, key, claim, claim.replaced ? live : undefined);

    let value = rest;
    let added;
    if (addition !== undefined) {
      const merge = mergeOf(type, key);
      const inPlace = !whole && live !== undefined && merge.holds(live, marks, addition);
      value = inPlace ? live : merge.add(rest ?? "", addition);
      added = merge.mark(rest ?? "", addition);
    }

    let password;
    if (value !== undefined && value !== live && isStub(live)) {
      const hash = this.hash(value);
      if (claim.password === hash || this.sent.get(`${type}/${key}`) === value) [value, password] = [live, hash];
    }

    const { before } = claim;
    const wanted = setting !== undefined || addition !== undefined;
    return {
      key,
      value,
      during: {
        before,
        replaced: whole || undefined,
        marks: (claim.marks ?? added) && { ...marks, ...added },
        password,
      },
      after: wanted ? { before, replaced: setting !== undefined || undefined, marks: added, password } : undefined,
    };
  }

  /** The value from before our first write, or else the best that can be known. `ours` is the value that is given up. */
  private async shipped(type: string, key: string, { before }: KeyClaim, ours?: string): Promise<string | undefined> {
    const version = before === null ? undefined : await this.ambari.read(type, before);
    if (version) return getOwn(version.properties, key);
    const fallback = fallbackFor(type, key);
    // The stack's own value is another vendor's, and queues from both would not add up.
    if (fallback.kind === "value" && ours !== undefined) return fallback.value;
    // For such keys the stack has a placeholder at best, and for a password an empty string.
    const isNeeded = fallback.kind === "keep" || isStub(ours);
    const value = isNeeded ? undefined : await this.ambari.stackDefault(type, key);
    if (value !== undefined || ours === undefined) return value;

    if (fallback.kind === "python") {
      const sparkEnv = await this.ambari.current(type.replace(/defaults$/, "env"));
      const python = pythonIn(sparkEnv.properties.content ?? "");
      if (python !== undefined) return python;
    }
    if (fallback.kind !== "remove" || fallback.mayHaveShipped)
      this.unrestored.set(`${type}/${key}`, { type, key, isKept: isNeeded });
    return isNeeded ? ours : undefined;
  }

  private hash(password: string): string {
    const hash = this.hashes.get(password) ?? scryptSync(password, this.instance, 16).toString("hex");
    this.hashes.set(password, hash);
    return hash;
  }
}

function mergeOf(type: string, key: string): Merge {
  const merge = mergeFor(type, key);
  if (merge) return merge;
  throw new LiveError("invalid-argument", `${key} in ${type} cannot be added to. It can only be set.`);
}
