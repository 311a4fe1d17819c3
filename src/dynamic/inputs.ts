import type { AcceptedWarning } from "../diagnostics";
import type { DesiredCluster, PlannedCreate } from "../live/desired";
import type { Claimant } from "../live/existing/visit";

/** The version of everything in this file. State of a newer version is refused. */
export const STATE_FORMAT = 2;

/** The provider's one setting: azure-native's settings for signing in, as JSON. */
export const LOGIN_KEY = "hdinsight-spark:login";

/**
 * An input that `check` adds when the resource must be replaced, and that `replaceOnChanges` names. It is never stored:
 * the engine checks a replacement once more, without the old inputs.
 *
 * Only `check` sees the old inputs. And the engine's own comparison cannot decide, since it takes a migrated value, or
 * one that is newly marked as secret, for an edit.
 */
export const REPLACED_FOR = "replacedFor";

/**
 * The values that Azure takes only once, by argument path. A change to any of them replaces the cluster.
 *
 * Each is in one spelling, so that another spelling is no edit. An argument that is newer than a stack must be absent
 * while it has its default. A change to a stored spelling needs a step in `migrate.ts`.
 */
export type CreateOnly = Readonly<Record<string, unknown>>;

export interface Versioned {
  readonly format: number;
  /** The component's name, for messages. */
  readonly component: string;
}

export interface AnchorInputs extends Versioned {
  /** The name of a cluster that is given none. The first one is kept. */
  readonly generatedName: string;
  /** The component's name on the first day, which the names of its containers are made from. */
  readonly firstName: string;
  /** The component's name before it was last renamed, or else today's. */
  readonly formerName: string;
  /** Not stored. What a transform returns that would replace a child which a stack of format 1 has made without it. */
  readonly movedByReturn?: readonly string[];
  /** The account that the component makes: the arguments that would replace it, and whether it is then deleted. */
  readonly account?: { readonly identity: Readonly<Record<string, unknown>>; readonly deleteOnDestroy: boolean };
}

export interface GrantsInputs extends Versioned {
  /** The ids of the accounts on which the component's identity has its role, in the order of the assignments. */
  readonly accounts: readonly string[];
}

export type MonitorAgentInputs = Versioned;

export interface GuardInputs extends Versioned {
  /** Stacks store the create-only values under this key. */
  readonly fixed: CreateOnly;
  /** Secrets that Azure also takes only once, but whose rotation must not cost a cluster. */
  readonly storageKeys: Readonly<Record<string, string>>;
  readonly ambariPassword?: string;
  /** The cluster has `retainOnDelete`, so the engine would not delete it ahead of its replacement. */
  readonly retained?: true;
  /** The paths of `fixed` that the cluster lacks, because it was made when a transform's result was ignored. */
  readonly unapplied?: readonly string[];
  /** Not stored. `transform.cluster` returns its result. */
  readonly transformReturns?: true;
  /** Not stored. A preview may not know all of it. */
  readonly create?: PlannedCreate;
  /** Not stored. */
  readonly accept?: readonly AcceptedWarning[];
}

export interface ReconcilerInputs extends Versioned, Omit<DesiredCluster, "additions"> {
  /** A file's added text is held line by line, so that a diff names the line and a secret hides only its own. */
  readonly additions: Readonly<Record<string, Readonly<Record<string, string | Lines>>>>;
  /** Each library's hash or version. For reviewers only: the nodes go by the staging script's parameters. */
  readonly libraries: Readonly<Record<string, string>>;
  /** For reviewers only. */
  readonly summary: Summary;
  /** What the cluster with this `instance` was made from. Absent in format 1. */
  readonly madeFrom?: CreateOnly;
  readonly transformReturns?: true;
  readonly accept?: readonly AcceptedWarning[];
}

export interface TakeoverInputs extends ReconcilerInputs, Claimant {
  /** Not stored. The keys of the settings whose values are secret, and `tags` if those are. */
  readonly secrets?: readonly string[];
}

/** Lines of text, each under the name of what it sets. They are written in the order of the names. */
export type Lines = Readonly<Record<string, string>>;

export interface Summary {
  readonly concurrentApps: number;
  readonly executorsPerApp: number;
  readonly executorCores: number;
  readonly executorHeapMiB: number;
  /** By queue, the executors of each application with every queue busy, and alone. */
  readonly queues?: Readonly<Record<string, Readonly<Record<"applications" | "guaranteed" | "alone", number>>>>;
  /** Counts and sizes, such as `"4 x Standard_E8ads_v5"`. */
  readonly nodes: { readonly head?: string; readonly workers: string; readonly zookeeper?: string };
  /** The cores that Azure counts against the quota at the cluster's greatest size. */
  readonly quotaCores?: number;
}
