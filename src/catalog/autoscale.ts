export const WEEKDAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"] as const;

/** A day of the week, as Azure spells it. */
export type Weekday = (typeof WEEKDAYS)[number];

/** Azure adds and removes workers with the load. */
export interface LoadAutoscale {
  /** The fewest workers. */
  readonly min: number;
  /** The most workers. The subscription's quota must cover them. */
  readonly max: number;
}

/** From `time` on each of `days`, the cluster has `count` workers. */
export interface ScheduleStep {
  /** The days on which the step is taken. */
  readonly days: readonly Weekday[];
  /** The time of day as `HH:mm`, on the hour or the half hour. */
  readonly time: string;
  /** The number of workers from then on. */
  readonly count: number;
}

/** Azure adds and removes workers by the clock. */
export interface ScheduleAutoscale {
  /** A Windows time zone name, such as `"W. Europe Standard Time"`. */
  readonly timeZone: string;
  /** The steps of a week. */
  readonly schedule: readonly ScheduleStep[];
}

/** Scaling by load or by schedule. */
export type Autoscale = LoadAutoscale | ScheduleAutoscale;

/** The fewest and the most workers that a rule can give. */
export function autoscaleRange(autoscale: Autoscale): LoadAutoscale {
  if ("min" in autoscale) return autoscale;
  const counts = autoscale.schedule.map((step) => step.count);
  return { min: Math.min(...counts), max: Math.max(...counts) };
}

/** The rule as ARM takes it. */
export interface ArmAutoscale {
  capacity?: { minInstanceCount: number; maxInstanceCount: number };
  recurrence?: {
    timeZone: string;
    schedule: {
      days: Weekday[];
      timeAndCapacity: { time: string; minInstanceCount: number; maxInstanceCount: number };
    }[];
  };
}

export function toArmAutoscale(autoscale: Autoscale): ArmAutoscale {
  if ("min" in autoscale) return { capacity: { minInstanceCount: autoscale.min, maxInstanceCount: autoscale.max } };
  const schedule = autoscale.schedule.map(({ days, time, count }) => ({
    days: [...days],
    timeAndCapacity: { time, minInstanceCount: count, maxInstanceCount: count },
  }));
  return { recurrence: { timeZone: autoscale.timeZone, schedule } };
}
