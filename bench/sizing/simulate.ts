import type { Ask, Case } from "./peers";

/** What became of a plan in its worst order of arrival. */
export interface Outcome {
  granted: boolean;
  /** The task slots of the application that got the fewest. */
  slots: number;
  /** The share of YARN's memory in containers. */
  memory: number;
}

const THRIFT_MIB = 1536;
export const rounded = (mib: number): number => Math.ceil(mib / 512) * 512;

/** Where a container goes, among the nodes with room: the first, the emptiest, or where it displaces an executor. */
type Placement = (free: number[], size: number, executorMiB: number) => number;

const firstFit: Placement = (free, size) => free.findIndex((room) => room >= size);
const emptiest: Placement = (free, size) => (Math.max(...free) >= size ? free.indexOf(Math.max(...free)) : -1);
const wasteful: Placement = (free, size, executorMiB) => {
  const gaps = free.map((room) => (room >= size ? room % executorMiB : Infinity));
  return Math.min(...gaps) === Infinity ? -1 : gaps.indexOf(Math.min(...gaps));
};

/** Places containers one by one, by the capacity scheduler's rules. It shares no code with the planner. */
export function simulate(point: Case, ask: Ask): Outcome {
  const outcomes = [firstFit, emptiest, wasteful].flatMap((placement) =>
    [true, false].map((mastersFirst) => play(point, ask, placement, mastersFirst)),
  );
  return outcomes.sort((a, b) => a.slots - b.slots || a.memory - b.memory)[0];
}

function play({ workers, yarnMiB, apps }: Case, ask: Ask, placeMaster: Placement, mastersFirst: boolean): Outcome {
  const executorMiB = rounded(ask.heapMiB + ask.overheadMiB);
  const driverMiB = rounded(ask.driverMiB);
  if (executorMiB > yarnMiB) return { granted: false, slots: 0, memory: 0 };

  const free = Array<number>(workers).fill(yarnMiB);
  const place = (size: number, placement: Placement): boolean => {
    const node = placement(free, size, executorMiB);
    if (node >= 0) free[node] -= size;
    return node >= 0;
  };
  place(THRIFT_MIB, placeMaster);
  place(THRIFT_MIB, placeMaster);

  const masterLimit = rounded(0.33 * (workers * yarnMiB - 2 * THRIFT_MIB));
  const start = (app: number): boolean =>
    (app === 0 || (app + 1) * driverMiB <= masterLimit) && place(driverMiB, placeMaster);
  const started = Array.from({ length: apps }, (_, app) => mastersFirst && start(app));
  const executors = started.map((running, app) => {
    let count = 0;
    if (running || (!mastersFirst && start(app))) while (count < ask.executors && place(executorMiB, firstFit)) count++;
    return count;
  });
  const least = Math.min(...executors);
  const memory = 1 - free.reduce((sum, room) => sum + room) / (workers * yarnMiB);
  return { granted: least === ask.executors, slots: least * ask.cores, memory };
}
