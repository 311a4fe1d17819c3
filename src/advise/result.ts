import type { Profile, SettingValue, WorkloadArgs } from "../plan/args";

/** One file of an event log, plain or compressed: all of it, or a stream such as `fs.createReadStream` gives. */
export type LogContent = string | Uint8Array | Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;

/** The stable name of a kind of finding. */
export type FindingCode =
  | "out-of-memory"
  | "join-skew"
  | "data-skew"
  | "spill"
  | "broadcast-candidate"
  | "too-many-partitions"
  | "too-few-partitions"
  | "small-files"
  | "garbage-collection"
  | "stragglers"
  | "recomputed-data"
  | "idle-executors"
  | "unused-shares";

/** A part of the arguments of `SparkCluster`. Merge it into yours, key by key. */
export interface Change {
  readonly workers?: { readonly count: number };
  readonly workload?: WorkloadArgs;
  readonly sparkConf?: Readonly<Record<string, SettingValue>>;
}

/** Something that cost time, and what to do about it. */
export interface Finding {
  readonly code: FindingCode;
  /** What happened, with the numbers of the worst case. */
  readonly message: string;
  /** What to do, in words. */
  readonly remedy: string;
  /** Absent where no argument helps. */
  readonly change?: Change;
  /** The most that a cure could save. */
  readonly secondsAtStake: number;
  /** The ids of the stages that it is about, the worst first. */
  readonly stages: readonly number[];
  /** The numbers of the message. One that the log did not record is absent. */
  readonly evidence: Readonly<Record<string, number>>;
}

/** What ran. Whatever the log did not record is absent. */
export interface Application {
  readonly id?: string;
  readonly attempt?: string;
  readonly name?: string;
  readonly sparkVersion?: string;
  /** In ISO 8601. */
  readonly started: string;
  readonly seconds: number;
  /** Whether the log goes on to the application's end. */
  readonly complete: boolean;
  readonly jobs: number;
  readonly failedJobs: number;
  /** The attempts at stages that ran. */
  readonly stages: number;
  /** The stages whose output was already there. */
  readonly skippedStages: number;
  /** The attempts at tasks that ended, however they did. */
  readonly tasks: number;
  readonly failedTasks: number;
  readonly executors: number;
  /** The most tasks that its executors could run at once. */
  readonly slots?: number;
  /** The time of all tasks together. */
  readonly taskSeconds: number;
  /** The share of the slots' time in which they ran a task. */
  readonly busy?: number;
  /** The share of the tasks' time that the JVM spent on a CPU. */
  readonly cpuShare?: number;
  /** Whether Spark ran in one process, with no cluster. */
  readonly local: boolean;
  /** Whether it is one of HDInsight's Thrift servers. */
  readonly thriftServer: boolean;
}

/** How long the application would take on another number of workers. */
export interface Estimate {
  /** The multiple of the workers that it had. */
  readonly workers: number;
  /** What the replay gives. */
  readonly seconds: number;
  readonly leastSeconds: number;
  readonly mostSeconds: number;
}

/** The result of replaying the tasks on half and on twice the workers. */
export interface WhatIf {
  /** Empty where the replay cannot be trusted. */
  readonly estimates: readonly Estimate[];
  /** Why there are no estimates. */
  readonly reason?: string;
  /** By how much a replay on the real executors misses the time that stages really ran, as a share of it. */
  readonly replayError?: number;
}

/** A stretch of time, in seconds from the application's start. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** An executor's life. */
export interface ExecutorSpan extends Span {
  readonly id: string;
  readonly host: string;
  readonly slots: number;
  /** The mean number of its running tasks, in each step. Only the 100 executors that lived longest have this. */
  readonly busy?: readonly number[];
}

/** An attempt at a stage. */
export interface StageSpan extends Span {
  readonly id: number;
  readonly name: string;
  readonly tasks: number;
}

/** The application over time, in equal steps. */
export interface Timeline {
  /** The mean number of slots, in each step. */
  readonly held: readonly number[];
  /** The mean number of running tasks, in each step. */
  readonly busy: readonly number[];
  readonly executors: readonly ExecutorSpan[];
  /** The 100 longest, and the worst of each finding, in the order of their start. */
  readonly stages: readonly StageSpan[];
}

/** All that one log says. It is plain JSON, and holds no setting of the log's as text. */
export interface Advice {
  readonly application: Application;
  /** The costliest first. */
  readonly findings: readonly Finding[];
  readonly whatIf: WhatIf;
  /** What the log lacks, such as its end. */
  readonly notes: readonly string[];
  readonly timeline: Timeline;
}

/** What is known of the cluster beside its logs. */
export interface WorkloadOptions {
  /** The size of the workers that the applications ran on, which a log does not record. */
  readonly vmSize?: string;
}

/** What the logs of one cluster say together. */
export interface WorkloadAdvice {
  readonly concurrentApps: number;
  /** Absent if the logs have no CPU times. */
  readonly profile?: Profile;
  /** Absent if nothing ran on a cluster. */
  readonly workers?: number;
  /** A sentence or two on each of those. */
  readonly reasons: readonly string[];
  /** The same as arguments. */
  readonly change: Change;
  readonly findings: readonly Finding[];
}
