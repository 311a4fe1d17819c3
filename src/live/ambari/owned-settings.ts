import { parseJson } from "../../common/json";
import { ignoreStatus } from "../errors";
import { checkFormat } from "../format";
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
}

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
      const entries = parseJson(text) as Entries;
      checkFormat(entries, FORMAT, `Ambari's /api/v1/persist/${KEY}`);
      if (entries.instance === instance) return new OwnedSettings(ambari, context, entries, false);
    }
    return new OwnedSettings(ambari, context, { format: FORMAT, instance, claims: {}, writes: {}, owed: [] }, true);
  }

  async save(): Promise<void> {
    const text = JSON.stringify(this.entries);
    if (text === this.saved) return;
    await this.context.retry(() => this.ambari.gateway.request("POST", "/persist", { [KEY]: text }));
    this.saved = text;
  }
}
