import type { Stage } from "./log/model";
import { lengthOf, rounded } from "./numbers";
import type { Estimate, WhatIf } from "./result";
import type { Run } from "./run";
import { showShare } from "./words";

const MAX_REPLAY_ERROR = 0.1;

/** Tasks do not keep their times on another cluster: they share storage and network, and each new JVM starts cold. */
const TASK_TIME_SPREAD = 0.15;

/** No cluster has more, and the replay needs memory for each. */
const MAX_SLOTS = 1_000_000;

export function whatIf(run: Run): WhatIf {
  const reason = whyNot(run);
  if (reason !== undefined) return { estimates: [], reason };

  const realMs = lengthOf(run.log);
  const missMs = replay(run, 1) - realMs;
  // Against the time of the stages alone: the driver's time is copied, and would hide a miss.
  const replayError = rounded(Math.abs(missMs) / run.activeMs);
  if (replayError > MAX_REPLAY_ERROR) {
    const miss = `On the real executors, the replay is ${showShare(replayError)} ${missMs < 0 ? "faster" : "slower"} than the real stages`;
    const cause = missMs < 0 ? whyFaster(run) : "Jobs that run side by side can cause that.";
    return { estimates: [], reason: `${miss}. ${cause}`, replayError };
  }
  const estimate = (workers: number): Estimate => {
    const seconds = (pace: number, marginMs: number): number =>
      rounded(Math.max(0, replay(run, workers, pace) - missMs + marginMs) / 1000, 1);
    return {
      workers,
      seconds: seconds(1, 0),
      leastSeconds: seconds(1 - TASK_TIME_SPREAD, -Math.abs(missMs)),
      mostSeconds: seconds(1 + TASK_TIME_SPREAD, Math.abs(missMs)),
    };
  };
  return { estimates: (run.slots > 1 ? [0.5, 2] : [2]).map(estimate), replayError };
}

function whyNot({ log, slots, activeMs, isPartial }: Run): string | undefined {
  if (!log.ended) return "The log does not have the application's end.";
  if (log.endedTasks === 0 || activeMs === 0) return "The application ran no task.";
  if (slots === 0 || slots > MAX_SLOTS) return "The log does not say which executors there were.";
  if (isPartial) return "The log lacks some of the tasks that ran.";
  return undefined;
}

function whyFaster({ log, executors }: Run): string {
  const lastStart = log.stages.at(-1)?.start ?? 0;
  return executors.some((executor) => executor.end < lastStart)
    ? "Executors came and went, which it does not model."
    : "Tasks waited for something that it does not model, such as the driver or a place near their data.";
}

/**
 * The application's time with a multiple of its slots, and with tasks that take `pace` times as long.
 *
 * A log does not say which job waited for which. So a stage waits for every stage that had really ended before it
 * began, and then for as long as the driver really took. Stages get slots first come, first served, as in Spark.
 */
function replay(run: Run, multiple: number, pace = 1): number {
  const { log } = run;
  const slots = new Slots(arrivals(run, multiple));
  const byEnd = log.stages.toSorted((a, b) => a.end - b.end);
  const ends = new Map<Stage, number>();
  let [passed, realTime, time] = [0, log.start, log.start];
  const reach = (real: number): number => {
    for (let next = byEnd[passed]; next && next.end <= real && ends.has(next); next = byEnd[++passed]) {
      realTime = next.end;
      time = Math.max(time, ends.get(next) ?? 0);
    }
    return time + real - realTime;
  };
  for (const stage of log.stages) {
    const ready = reach(stage.start);
    let [end, realEnd] = [ready, stage.start];
    for (const task of stage.tasks.toSorted((a, b) => a.start - b.start)) {
      const taskEnd = Math.min(task.end, stage.end);
      end = Math.max(end, slots.run(ready, Math.max(0, taskEnd - task.start) * pace));
      realEnd = Math.max(realEnd, taskEnd);
    }
    ends.set(stage, end + stage.end - realEnd);
  }
  return reach(log.end) - log.start;
}

/** When each slot first comes, in order. */
function arrivals({ capacity }: Run, multiple: number): number[] {
  const times: number[] = [];
  for (const { start, level } of capacity) while (times.length < Math.ceil(level * multiple)) times.push(start);
  return times;
}

/** The times at which slots are next free, as a binary heap. */
class Slots {
  /** In ascending order, which is a heap already. */
  constructor(private readonly free: number[]) {}

  /** Puts a task on the slot that is free first, and returns its end. */
  run(ready: number, ms: number): number {
    const at = (index: number): number => this.free[index] ?? Infinity;
    const end = Math.max(ready, at(0)) + ms;
    let index = 0;
    for (;;) {
      const child = 2 * index + (at(2 * index + 2) < at(2 * index + 1) ? 2 : 1);
      if (at(child) >= end) break;
      this.free[index] = at(child);
      index = child;
    }
    this.free[index] = end;
    return end;
  }
}
