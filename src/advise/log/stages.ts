import { amount, type Fields, fields } from "./fields";
import type { Stage, Task } from "./model";
import type { Settings } from "./settings";

const NONE = [] as const;

/** A task of which the log has only the start. */
export const UNMEASURED = { runMs: undefined, shuffleBytes: 0, inputBytes: 0, rows: 0, spilledBytes: 0 };

export function newStage(id: number, settings: Settings, isSql: boolean): Stage {
  return {
    id,
    name: "",
    start: Infinity,
    end: -Infinity,
    finishedTasks: undefined,
    succeededTasks: 0,
    tasks: [],
    totals: { runMs: 0, cpuMs: 0, gcMs: 0, shuffleWriteMs: 0, diskSpilledBytes: 0 },
    peakMemoryBytes: 0,
    settings,
    isSql,
    traits: {},
    joins: NONE,
    scans: NONE,
  };
}

export function extend(stage: Stage, start: number, end: number): void {
  stage.start = Math.min(stage.start, start);
  // A task that lost to its speculative copy may end after its stage, and nothing waits for it.
  if (stage.finishedTasks === undefined) stage.end = Math.max(stage.end, end);
}

export function addTask(stage: Stage, task: Task): void {
  stage.tasks.push(task);
  extend(stage, task.start, task.end);
}

/** Adds a task's metrics to its stage's totals, and returns what is kept of the task. */
export function measure(
  stage: Stage,
  place: Pick<Task, "start" | "end" | "executor">,
  succeeded: boolean,
  metrics: Fields,
): Task {
  const of = (group: Fields, key: string): number => amount(group[key]) ?? 0;
  const [shuffle, input] = [fields(metrics["Shuffle Read Metrics"]), fields(metrics["Input Metrics"])];
  const { totals } = stage;
  const runMs = amount(metrics["Executor Run Time"]);
  totals.runMs += runMs ?? 0;
  totals.cpuMs += of(metrics, "Executor CPU Time") / 1e6;
  totals.gcMs += of(metrics, "JVM GC Time");
  totals.shuffleWriteMs += of(fields(metrics["Shuffle Write Metrics"]), "Shuffle Write Time") / 1e6;
  totals.diskSpilledBytes += of(metrics, "Disk Bytes Spilled");
  stage.peakMemoryBytes = Math.max(stage.peakMemoryBytes, of(metrics, "Peak Execution Memory"));
  return {
    start: place.start,
    end: place.end,
    executor: place.executor,
    runMs: succeeded ? runMs : undefined,
    shuffleBytes: of(shuffle, "Local Bytes Read") + of(shuffle, "Remote Bytes Read"),
    inputBytes: of(input, "Bytes Read"),
    rows: of(shuffle, "Total Records Read") + of(input, "Records Read"),
    spilledBytes: of(metrics, "Memory Bytes Spilled"),
  };
}
