import type { EventLog, Executor } from "./log/model";
import { covered, greatest, lengthOf, levels, sum } from "./numbers";
import type { Span } from "./result";

/** A log, with the figures that several parts of the analysis need. */
export interface Run {
  readonly log: EventLog;
  readonly isLocal: boolean;
  /** Whether jobs or tasks that ran are missing from the middle of the log. */
  readonly isPartial: boolean;
  /** Each executor from its arrival to its end, with the number of tasks that it can run at once. */
  readonly executors: readonly (Span & { readonly executor: Executor; readonly slots: number })[];
  /** The slots of all executors over time. */
  readonly capacity: readonly (Span & { readonly level: number })[];
  /** The most slots at once, or 0 if the log has no executor. */
  readonly slots: number;
  readonly heldMs: number;
  readonly taskMs: number;
  /** The time in which a stage was running. */
  readonly activeMs: number;
}

export function describeRun(log: EventLog): Run {
  const taskCpus = Math.max(1, log.settings["spark.task.cpus"] ?? 1);
  const executors = log.executors.map((executor) => ({
    executor,
    start: executor.start,
    end: executor.end ?? log.end,
    slots: Math.max(1, Math.floor(executor.cores / taskCpus)),
  }));
  const capacity = levels(executors, (executor) => executor.slots);
  return {
    log,
    isLocal: log.settings["spark.master"] ?? log.executors[0]?.id === "driver",
    isPartial: log.missingJobs > 0 || log.stages.some((stage) => stage.succeededTasks < (stage.finishedTasks ?? 0)),
    executors,
    capacity,
    slots: greatest(capacity, (step) => step.level),
    heldMs: sum(capacity, (step) => step.level * lengthOf(step)),
    taskMs: sum(log.stages, (stage) => sum(stage.tasks, lengthOf)),
    activeMs: covered(log.stages),
  };
}

/** Whether the application's Spark is older than a version. An unknown one is taken to be current. */
export function isBefore({ log }: Run, major: number, minor: number): boolean {
  const [hasMajor = Infinity, hasMinor = 0] = log.sparkVersion?.split(".").map(Number) ?? [];
  return hasMajor < major || (hasMajor === major && hasMinor < minor);
}
