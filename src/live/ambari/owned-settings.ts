import { z } from "zod";
import type { Impact } from "../../ambari-config/impact";
import { ignoreStatus } from "../errors";
import { parseRecord } from "../record";
import type { LiveContext } from "../context";
import type { Marks } from "../../ambari-config/additive";
import type { Ambari } from "./client";

const KEY = "pulumi-hdinsight-spark";
const FORMAT = 1;

/** What we have done to one key. It holds no value: Ambari's own history has them. */
export interface KeyClaim {
  /** The tag of the version that has the value to go back to. Null if the create request overwrote that value. */
  readonly before: string | null;
  /** The whole value is ours, and not only a part. */
  readonly replaced?: boolean;
  readonly marks?: Marks;
  /** A slow, salted hash of the password that we set, since Ambari does not show it. */
  readonly password?: string;
}

/** A write that has not yet been checked for a hand edit under it. */
export interface Write {
  readonly tag: string;
  /** The tag of the version that it was merged from. */
  readonly base: string;
  /** The number of the type's latest version at that time. */
  readonly latest: number;
}

/** The cluster before the writes whose restarts have not yet been worked out. */
export interface Baseline {
  readonly tags: Readonly<Record<string, string>>;
  readonly stale: readonly string[];
  /** The types that we went on to write. */
  readonly written: readonly string[];
  /** What the write of each type calls for. For a type that is missing here, it is a restart of all its readers. */
  readonly impacts: Readonly<Record<string, Impact>>;
}

interface Entries {
  readonly format: number;
  readonly instance: string;
  /** By the cluster's own name for the type, then by key. */
  claims: Readonly<Record<string, Readonly<Record<string, KeyClaim>>>>;
  writes: Readonly<Record<string, readonly Write[]>>;
  baseline?: Baseline;
  /** The services that we have made stale and not yet restarted. */
  owed: readonly string[];
  /** The services of which only the clients' files are still to be rewritten. */
  owedClients: readonly string[];
  /** Each component, with its host, that could not be restarted when the others were. */
  skipped: readonly string[];
}

const names = z.array(z.string());
const byName = <T extends z.ZodType>(value: T): z.ZodRecord<z.ZodString, T> => z.record(z.string(), value);

const schema: z.ZodType<Entries> = z.object({
  format: z.number(),
  instance: z.string(),
  claims: byName(
    byName(
      z.object({
        before: z.string().nullable(),
        replaced: z.boolean().optional(),
        marks: byName(z.number()).optional(),
        password: z.string().optional(),
      }),
    ),
  ),
  writes: byName(z.array(z.object({ tag: z.string(), base: z.string(), latest: z.number() }))),
  baseline: z
    .object({
      tags: byName(z.string()),
      stale: names,
      written: names,
      impacts: byName(z.object({ servers: names, clients: names })).default({}),
    })
    .optional(),
  owed: names,
  owedClients: names.default([]),
  skipped: names.default([]),
});

/**
 * What is ours in Ambari, saved ahead of each write. It lives in Ambari's key-value store, which belongs to no
 * service, so that saving it makes nothing stale and adds nothing to the history of configurations.
 */
export class OwnedSettings {
  private saved: string | undefined;

  private constructor(
    private readonly ambari: Ambari,
    private readonly context: LiveContext,
    readonly entries: Entries,
    /** No run has recorded anything on this cluster. */
    readonly isNew: boolean,
  ) {
    this.saved = isNew ? undefined : JSON.stringify(entries);
  }

  static async read(ambari: Ambari, instance: string, context: LiveContext): Promise<OwnedSettings> {
    const text = await ignoreStatus(
      [404],
      context.retry(() => ambari.gateway.request("GET", `/persist/${KEY}`)),
    );
    if (text) {
      const entries = parseRecord(text, {
        schema,
        newestFormat: FORMAT,
        place: `Ambari's /api/v1/persist/${KEY}`,
        clear: ambari.gateway.curl("/persist", { [KEY]: "" }),
      });
      if (entries.instance === instance) return new OwnedSettings(ambari, context, entries, false);
    }
    const empty = { format: FORMAT, instance, claims: {}, writes: {}, owed: [], owedClients: [], skipped: [] };
    return new OwnedSettings(ambari, context, empty, true);
  }

  async save(): Promise<void> {
    const text = JSON.stringify(this.entries);
    if (text === this.saved) return;
    await this.context.retry(() => this.ambari.gateway.request("POST", "/persist", { [KEY]: text }));
    this.saved = text;
  }
}
