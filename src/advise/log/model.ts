import type { Settings } from "./settings";

/*
 * What is kept of a log. Times are in milliseconds from the log's first, and sizes are in bytes.
 * A log can hold millions of tasks, so a task keeps only what must be compared between tasks.
 */

export interface Task {
  readonly start: number;
  readonly end: number;
  readonly executor: Executor | undefined;
  /** Less the time to load the task's code. Undefined unless the task succeeded and the log has its metrics. */
  readonly runMs: number | undefined;
  readonly shuffleBytes: number;
  readonly inputBytes: number;
  /** From the shuffle and from the input. */
  readonly rows: number;
  /** As they were in memory. */
  readonly spilledBytes: number;
}

export type MeasuredTask = Task & { readonly runMs: number };

/** Sums over the tasks that have metrics. */
export interface Totals {
  runMs: number;
  cpuMs: number;
  gcMs: number;
  shuffleWriteMs: number;
  diskSpilledBytes: number;
}

/** A join that shuffles both sides. */
export interface Join {
  /** `Inner`, `LeftOuter` and so on. */
  readonly type: string;
  /** The columns of the left side. */
  readonly keys: readonly string[];
  /** Whether adaptive execution split its skewed partitions. */
  readonly split: boolean;
  /** Left and right. A side that was not shuffled for this join is undefined. */
  readonly sides: readonly (Shuffle | undefined)[];
}

export interface Shuffle {
  /** The size of its rows in memory. */
  readonly bytes: number;
  readonly writtenBy: Stage;
}

export interface Scan {
  /** The same for two scans of the same columns and rows. Undefined if the log does not say what was read. */
  readonly source: string | undefined;
  readonly files: number | undefined;
  readonly bytes: number | undefined;
}

/** One attempt at a stage. */
export interface Stage {
  readonly id: number;
  name: string;
  start: number;
  end: number;
  /** The number of tasks that Spark meant to run, once the stage has succeeded. */
  finishedTasks?: number;
  succeededTasks: number;
  readonly tasks: Task[];
  readonly totals: Totals;
  /** The most execution memory that one task held, or 0 if the log does not say. */
  peakMemoryBytes: number;
  /** Those of the application, with what its code had set by then. */
  readonly settings: Settings;
  readonly isSql: boolean;
  /** What its RDDs show. */
  traits: Traits;
  joins: readonly Join[];
  scans: readonly Scan[];
}

export interface Traits {
  /** Whether it reads two shuffles side by side, which shows a join even where the log has no plan. */
  readonly joins?: "sql" | "rdd";
  /** Whether adaptive execution chose its tasks. */
  readonly adaptive?: boolean;
  readonly cached?: boolean;
  readonly python?: boolean;
  /** The RDD that it starts from. */
  readonly firstRdd?: number;
}

export interface Executor {
  readonly id: string;
  readonly host: string;
  readonly cores: number;
  readonly start: number;
  end?: number;
}

/** `killed` is an exit that running out of memory causes, and other things too. */
export type MemoryFault = "container" | "heap" | "driver" | "killed";

export interface MemoryFailure {
  readonly fault: MemoryFault;
  readonly executor?: string;
  readonly stage?: Stage;
  /** The task time that was lost. */
  readonly lostMs: number;
}

export interface EventLog {
  readonly id: string | undefined;
  readonly attempt: string | undefined;
  readonly name: string | undefined;
  readonly sparkVersion: string | undefined;
  /** Milliseconds since 1970 at time 0. */
  readonly origin: number;
  readonly start: number;
  readonly end: number;
  /** Whether the log has the application's end. */
  readonly ended: boolean;
  readonly settings: Settings;
  readonly jobs: number;
  readonly failedJobs: number;
  /** Jobs whose number was used, and of which the log has nothing. */
  readonly missingJobs: number;
  readonly skippedStages: number;
  readonly stages: readonly Stage[];
  readonly endedTasks: number;
  readonly failedTasks: number;
  readonly executors: readonly Executor[];
  readonly memoryFailures: readonly MemoryFailure[];
}
