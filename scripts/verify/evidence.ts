// What a trial saw, as plain JSON with no secret in it. The facts are judged from this alone.
import type { Properties } from "../../src/live/ambari/client";
import type { SparkPlan } from "../../src/plan";

/** The new cluster, before its edit. */
export interface Created {
  types: string[];
  /** The planned keys of Spark and YARN, as they were before the reconciler first wrote. */
  plannedValues: Properties;
  scheduler: Properties;
  auxServices: string;
  javaOptions: { shipped: string; now: string };
  /** HDInsight's own values for the class and Python paths, where it has any. */
  shippedPaths: string[];
  hasStackDefaults: boolean;
  /** Servers that are down, and neither stopped on purpose nor in maintenance mode. */
  stoppedServers: string[];
  /** The masters of which Ambari says that they are the active one of their pair. */
  activeMasters: string[];
  /** The value of `yarn.nodemanager.recovery.supervised`. */
  supervised: string;
  /** The gateway's HTTP status, by the notebook's path. */
  notebooks: Record<string, number>;
}

export interface Edited {
  isSameCluster: boolean;
  workers: number;
  tags: Properties;
  persistedScripts: string[];
  /** Planned keys that somebody else changed after the create. */
  recomputed: string[];
  keepsOldVersions: boolean;
  restarted: string[];
  stale: string[];
}

/** What `job.py` reports. A text starts with "failed" where there was an exception. */
export interface JobReport {
  /** Null off YARN. */
  executors: number | null;
  javaOnDriver: string;
  javaOnExecutors: string;
  pythonOnDriver: string;
  pythonOnExecutors: string;
  hasAddedJar: boolean;
  setting: string;
  applicationSetting: string;
  javaOption: string;
  logLevel: string;
  java: string;
  scala: string;
  python: string;
  jars: string;
}

/** What `probe.sh` reports of one node. */
export type NodeReport = { host: string } & Partial<
  Record<"bash" | "flock" | "python" | "conda" | "jars" | "runs" | "memory" | "job", string>
>;

/** How a second operation was answered while one ran. */
export interface BusyAnswer {
  status?: number;
  isWaitedOut: boolean;
}

/** The steps of a trial, each with its result. */
export interface Results {
  create: SparkPlan;
  /** The cluster's state in Azure, which can be good although the first update failed. */
  provisioning: string;
  persist: string;
  created: Created;
  /** The MiB that each application in the Thrift queue holds. */
  thrift: number[];
  /** The codes of what Azure has against a create that cannot succeed. */
  questions: string[];
  /** What `inspect` could not read, and the keys that it takes for somebody's own. */
  inspection: { missing: string[]; custom: string[] };
  edit: SparkPlan;
  edited: Edited;
  applicationEdit: true;
  refresh: true;
  job: true;
  nodes: NodeReport[];
  failingScript: { error: string; busy: BusyAnswer };
  longScriptName: true;
  tagPatch: Properties;
  identity: true;
  passwordSymbols: true;
}

export type Step = keyof Results;

export const STEP_TITLES: Readonly<Record<Step, string>> = {
  create: "creating the cluster",
  provisioning: "finding the cluster in Azure",
  persist: "using Ambari's key-value store",
  created: "reading the new cluster",
  thrift: "asking YARN for its applications",
  questions: "asking Azure about a create that cannot succeed",
  inspection: "reading the cluster as inspect does",
  applicationEdit: "editing a setting that only applications read",
  edit: "editing a setting, a jar, a tag, the worker count and the password",
  edited: "reading the edited cluster",
  refresh: "refreshing and previewing",
  job: "running a job through Livy",
  nodes: "looking at the nodes",
  failingScript: "running a script that fails",
  longScriptName: "running a script with a long name",
  tagPatch: "patching the tags",
  identity: "adding a system-assigned identity",
  passwordSymbols: "setting a password with disputed symbols",
};

/** A step that was never reached is absent. */
export type Evidence = { [S in Step]?: { result: Results[S] } | { failure: string } };
