import { parseJson } from "../../common/json";
import { keysOf } from "../../common/records";
import { LiveError } from "../errors";
import { checkFormat } from "../format";
import type { LiveContext } from "../context";
import type { Arm, LiveCluster } from "./arm";
import { type Tags, tagValue, writeTags } from "./tags";

/** The portal does not show a tag whose name begins with `hidden-`. */
const PREFIX = "hidden-pulumi-hdinsight-spark-";
const TAG_VALUE_LENGTH = 256;
const FORMAT = 1;

export interface ScriptClaim {
  readonly undoParameters?: string;
  /** Another version has run on some nodes since the persisted one did. */
  readonly mixed?: boolean;
}

interface Entries {
  readonly format: number;
  readonly tags: readonly string[];
  readonly scripts: Readonly<Record<string, ScriptClaim>>;
}

/**
 * The tags and script actions that are ours although Pulumi's state may not say so, because the run that touched them
 * has not ended. It is kept in tags, where it can be read without the gateway, and only until a run succeeds.
 */
export class PendingChanges {
  readonly scripts: Map<string, ScriptClaim>;
  private readonly tagNames: Set<string>;
  private wanted: Tags = {};
  private dropped = new Set<string>();

  private constructor(
    private readonly arm: Arm,
    private readonly context: LiveContext,
    entries: Entries | undefined,
  ) {
    this.scripts = new Map(Object.entries(entries?.scripts ?? {}));
    this.tagNames = new Set(entries?.tags);
  }

  static read(arm: Arm, { tags }: LiveCluster, context: LiveContext): PendingChanges {
    const parts = keysOf(tags).filter(isRecordTag);
    if (parts.length === 0) return new PendingChanges(arm, context, undefined);
    const encoded = parts.map((_, index) => tagValue(tags, `${PREFIX}${index}`)).join("");
    const entries = parseJson(Buffer.from(encoded, "base64url").toString());
    checkFormat(entries, FORMAT, `the tags ${PREFIX}*`);
    return new PendingChanges(arm, context, entries as Entries);
  }

  /** Writes the cluster's tags, and in the same request the claims on all that this run is about to touch. */
  async open(tags: Tags, previousTags: Tags, scripts: ReadonlyMap<string, ScriptClaim>): Promise<void> {
    for (const name of keysOf(tags))
      if (tagValue(previousTags, name) === undefined) this.tagNames.add(name.toLowerCase());
    // With `mixed` spelt out from the start, marking a script that has failed never needs one more tag.
    for (const [name, claim] of scripts) this.scripts.set(name, { mixed: false, ...this.scripts.get(name), ...claim });
    this.wanted = tags;
    this.dropped = new Set([...this.tagNames, ...keysOf(previousTags).map((name) => name.toLowerCase())]);
    await this.write(this.asTags());
  }

  async markMixed(name: string, mixed: boolean): Promise<void> {
    const claim = this.scripts.get(name);
    if (mixed === (claim?.mixed ?? false)) return;
    this.scripts.set(name, { ...claim, mixed });
    await this.write(this.asTags());
  }

  /** Must come last, and must not fail the run: once the journal is gone, only Pulumi's new state has its claims. */
  async close(): Promise<void> {
    if (this.isEmpty()) return;
    try {
      await this.write({});
    } catch (error) {
      if (!(error instanceof LiveError)) throw error;
      this.context.warn("journal-left", `Every change is made, but the tags ${PREFIX}* may be left. ${error.reason}`);
    }
  }

  private isEmpty(): boolean {
    return this.tagNames.size === 0 && this.scripts.size === 0;
  }

  private asTags(): Tags {
    if (this.isEmpty()) return {};
    const entries: Entries = { format: FORMAT, tags: [...this.tagNames], scripts: Object.fromEntries(this.scripts) };
    const encoded = Buffer.from(JSON.stringify(entries)).toString("base64url");
    const parts = encoded.match(new RegExp(`.{1,${TAG_VALUE_LENGTH}}`, "g")) ?? [];
    return Object.fromEntries(parts.map((part, index) => [`${PREFIX}${index}`, part]));
  }

  private async write(pending: Tags): Promise<void> {
    const ours = (name: string): boolean => isRecordTag(name) || this.dropped.has(name.toLowerCase());
    await writeTags(this.arm, { ...this.wanted, ...pending }, ours);
  }
}

function isRecordTag(name: string): boolean {
  return name.toLowerCase().startsWith(PREFIX);
}
