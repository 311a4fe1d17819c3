import { lengthOf, rounded, sum } from "./numbers";
import type { Application } from "./result";
import type { Run } from "./run";
import { showCounted } from "./words";

export function describeApplication({ log, slots, heldMs, taskMs, isLocal, isPartial }: Run): Application {
  const [cpuMs, runMs] = [sum(log.stages, ({ totals }) => totals.cpuMs), sum(log.stages, ({ totals }) => totals.runMs)];
  return {
    id: log.id,
    attempt: log.attempt,
    name: log.name,
    sparkVersion: log.sparkVersion,
    started: new Date(log.origin + log.start).toISOString(),
    seconds: lengthOf(log) / 1000,
    complete: log.ended,
    jobs: log.jobs,
    failedJobs: log.failedJobs,
    stages: log.stages.length,
    skippedStages: log.skippedStages,
    tasks: log.endedTasks,
    failedTasks: log.failedTasks,
    executors: log.executors.length,
    slots: slots || undefined,
    taskSeconds: taskMs / 1000,
    busy: heldMs > 0 && !isPartial ? rounded(Math.min(1, taskMs / heldMs)) : undefined,
    cpuShare: cpuMs > 0 && runMs > 0 ? rounded(Math.min(1, cpuMs / runMs)) : undefined,
    local: isLocal,
    thriftServer: log.settings["spark.yarn.queue"] === true,
  };
}

/** What the log lacks, so that no finding is not taken for no fault. */
export function describeGaps({ log, isPartial }: Run, damage: { lines: number; files: number }): string[] {
  const hasMetrics = log.stages.some((stage) => stage.tasks.some((task) => task.runMs !== undefined));
  return [
    !log.ended && "The log is cut off, or the application is still running. It was read as far as it goes.",
    damage.files > 0 && "The compressed data is damaged. What follows the damage in that file was not read.",
    damage.lines > 0 && `${showCounted(damage.lines, "damaged line")} could not be read.`,
    isPartial && "Some jobs or tasks are not in the log: it was compacted, a part is missing, or Spark dropped events.",
    log.endedTasks > log.failedTasks && !hasMetrics && "The log has no task metrics, so most checks could not run.",
    log.endedTasks > 0 && log.executors.length === 0 && "The log has no executors, so their use is not known.",
  ].filter((note) => note !== false);
}
