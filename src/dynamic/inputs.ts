import type { DesiredCluster } from "../live/desired";

/** The version of everything in this file. State of a newer version is refused. */
export const STATE_FORMAT = 1;

/** What the engine puts in place of a value that a preview cannot know. */
export const UNKNOWN = "04da6b54-80e4-46f7-96ec-b56ff0331ba9";

/** The provider's one setting: azure-native's settings for signing in, as JSON. */
export const LOGIN_KEY = "hdinsight-spark:login";

export interface Versioned {
  readonly format: number;
  /** The component's name, for messages. */
  readonly component: string;
}

export interface AnchorInputs extends Versioned {
  /** The name of a cluster that is given none. The first one is kept. */
  readonly generatedName: string;
  /** The account that the component makes: the arguments that would replace it, and whether it is then deleted. */
  readonly account?: { readonly identity: Readonly<Record<string, unknown>>; readonly deleteOnDestroy: boolean };
}

export interface GuardInputs extends Versioned {
  /** The values that Azure takes only once, by argument path. A change to any of them replaces the cluster. */
  readonly fixed: Readonly<Record<string, unknown>>;
  /** Secrets that Azure also takes only once, but whose rotation must not cost a cluster. */
  readonly storageKeys: Readonly<Record<string, string>>;
  readonly ambariPassword?: string;
}

export interface ReconcilerInputs extends Versioned, Omit<DesiredCluster, "additions"> {
  /** A file's added text is held line by line, so that a diff names the line and a secret hides only its own. */
  readonly additions: Readonly<Record<string, Readonly<Record<string, string | Lines>>>>;
  /** Each library's hash or version. For reviewers only: the nodes go by the staging script's parameters. */
  readonly libraries: Readonly<Record<string, string>>;
  /** For reviewers only. */
  readonly summary: Summary;
}

/** Lines of text, each under the name of what it sets. They are written in the order of the names. */
export type Lines = Readonly<Record<string, string>>;

export interface Summary {
  readonly concurrentApps: number;
  readonly executorsPerApp: number;
  readonly executorCores: number;
  readonly executorHeapMiB: number;
  /** Counts and sizes, such as `"4 x Standard_E8ads_v5"`. */
  readonly nodes: { readonly head: string; readonly workers: string; readonly zookeeper: string };
  /** The cores of all nodes at the cluster's greatest size. */
  readonly quotaCores: number;
}
