import { z } from "zod";
import { MAX_TAGS } from "../../catalog/naming";
import { keysOf } from "../../common/records";
import { LiveError } from "../errors";
import { parseRecord } from "../record";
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

const schema = z.object({
  format: z.number(),
  tags: z.array(z.string()),
  scripts: z.record(z.string(), z.object({ undoParameters: z.string().optional(), mixed: z.boolean().optional() })),
  monitoring: z.boolean().optional(),
});

type Entries = z.infer<typeof schema>;

/**
 * The tags, script actions and monitor agent that are ours although Pulumi's state may not say so, because the run that touched them
 * has not ended. It is kept in tags, where it can be read without the gateway, and only until a run succeeds.
 */
export class PendingChanges {
  readonly scripts: Map<string, ScriptClaim>;
  private readonly tagNames: Set<string>;
  /** A run has begun to turn the monitor agent on. */
  monitoring: boolean;
  private wanted: Tags = {};
  /** New tags that are added last, because their names would not fit into the record. */
  private late: Tags = {};
  private dropped = new Set<string>();

  private constructor(
    private readonly arm: Arm,
    private readonly context: LiveContext,
    private readonly liveTags: Tags,
    entries: Entries | undefined,
  ) {
    this.scripts = new Map(Object.entries(entries?.scripts ?? {}));
    this.tagNames = new Set(entries?.tags);
    this.monitoring = entries?.monitoring ?? false;
  }

  static read(arm: Arm, { tags }: LiveCluster, context: LiveContext): PendingChanges {
    const parts = keysOf(tags).filter(isRecordTag);
    if (parts.length === 0) return new PendingChanges(arm, context, tags, undefined);
    const encoded = parts.map((_, index) => tagValue(tags, `${PREFIX}${index}`)).join("");
    const entries = parseRecord(Buffer.from(encoded, "base64url").toString(), {
      schema,
      newestFormat: FORMAT,
      place: `the tags ${PREFIX}*`,
      clear: `az tag update --resource-id ${arm.cluster.resourceId} --operation Delete --tags ${parts.join(" ")}`,
    });
    return new PendingChanges(arm, context, tags, entries);
  }

  /** Writes the cluster's tags, and in the same request the claims on all that this run is about to touch. */
  async open(tags: Tags, previousTags: Tags, scripts: ReadonlyMap<string, ScriptClaim>): Promise<void> {
    const isNew = (name: string): boolean =>
      tagValue(previousTags, name) === undefined && !this.tagNames.has(name.toLowerCase());
    const added = Object.entries(tags).filter(([name]) => isNew(name));
    for (const [name] of added) this.tagNames.add(name.toLowerCase());
    // With `mixed` spelt out from the start, marking a script that has failed never needs one more tag.
    for (const [name, claim] of scripts) this.scripts.set(name, { mixed: false, ...this.scripts.get(name), ...claim });
    this.wanted = tags;
    this.dropped = new Set([...this.tagNames, ...keysOf(previousTags).map((name) => name.toLowerCase())]);
    const others = keysOf(this.liveTags).filter((name) => !isRecordTag(name) && !this.dropped.has(name.toLowerCase()));
    const room = MAX_TAGS - others.length - keysOf(tags).length;
    if (room >= 0 && room < keysOf(this.asTags()).length) {
      this.late = Object.fromEntries(added);
      this.wanted = Object.fromEntries(Object.entries(tags).filter(([name]) => !Object.hasOwn(this.late, name)));
      for (const [name] of added) for (const names of [this.tagNames, this.dropped]) names.delete(name.toLowerCase());
    }
    await this.write(this.asTags());
  }

  async markMixed(name: string, mixed: boolean): Promise<void> {
    const claim = this.scripts.get(name);
    if (mixed === (claim?.mixed ?? false)) return;
    this.scripts.set(name, { ...claim, mixed });
    await this.write(this.asTags());
  }

  /** Must come last. Clearing must not fail the run: once the record is gone, only Pulumi's new state has its claims. */
  async close(): Promise<void> {
    if (keysOf(this.late).length > 0) return this.write(this.late);
    if (this.isEmpty()) return;
    try {
      await this.write({});
    } catch (error) {
      if (!(error instanceof LiveError)) throw error;
      this.context.warn("journal-left", `Every change is made, but the tags ${PREFIX}* may be left. ${error.reason}`);
    }
  }

  private isEmpty(): boolean {
    return this.tagNames.size === 0 && this.scripts.size === 0 && !this.monitoring;
  }

  private asTags(): Tags {
    if (this.isEmpty()) return {};
    const entries: Entries = {
      format: FORMAT,
      tags: [...this.tagNames],
      scripts: Object.fromEntries(this.scripts),
      monitoring: this.monitoring || undefined,
    };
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
