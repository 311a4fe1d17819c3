import { LIMITS } from "../plan/limits";
import { slotAdvice } from "../plan/queues/declared";
import { toFinding } from "./findings/finding";
import { covered, greatest, lengthOf, levels, peak, sum } from "./numbers";
import type { Advice, Finding, Span } from "./result";
import { showSeconds, showShare } from "./words";

/** An application with its time, in seconds since 1970. */
export type Placed = Advice & Span;

/** A session that lasts this long and has work so seldom is a person's notebook. */
const NOTEBOOK_SECONDS = 600;
const NOTEBOOK_BUSY = 0.1;

/** An application with this share of its slots busy could use more. */
const FULL = 0.9;

/** A job with this many times the slots of one that has company is not held to a share. */
const GROWN = 1.5;

const MIN_STAKE_SECONDS = 60;
const MIN_STAKE_SHARE = 0.1;

export function place(advice: Advice): Placed {
  const start = Date.parse(advice.application.started) / 1000;
  return { ...advice, start, end: start + advice.application.seconds };
}

/** Fixed shares hold a job to a part of the cluster even while the rest is idle. A queue that borrows does not. */
export function unusedShares(apps: readonly Placed[]): Finding[] {
  const isNotebook = ({ application: { seconds, busy = 1 } }: Placed): boolean =>
    seconds >= NOTEBOOK_SECONDS && busy < NOTEBOOK_BUSY;
  const jobs = apps.filter((app) => !isNotebook(app));
  const [jobShares, notebookShares] = [peak(jobs), peak(apps.filter(isNotebook))];
  const shares = jobShares + notebookShares;
  if (jobShares === 0 || shares < 2 || shares > LIMITS.apps.max) return [];

  // Borrowing takes only what no application holds, so a notebook that is open keeps its share.
  const most = peak(apps);
  const share = slotsAtPeak(apps, most);
  const steps = levels(
    [
      ...apps.map(({ start, end }) => ({ start, end, weight: 1 })),
      ...jobs.flatMap((job) => fullSpans(job, share)).map((span) => ({ ...span, weight: FULL_WEIGHT })),
    ],
    (span) => span.weight,
  );
  const starved = steps.filter(({ level }) => level >= FULL_WEIGHT && level % FULL_WEIGHT < most);
  const stakeSeconds = sum(starved, (step) => lengthOf(step) * (1 - (step.level % FULL_WEIGHT) / most));
  const jobSeconds = covered(jobs);
  if (stakeSeconds < Math.max(MIN_STAKE_SECONDS, MIN_STAKE_SHARE * jobSeconds)) return [];

  const starvedSeconds = sum(starved, lengthOf);
  const queues = {
    default: { concurrentApps: jobShares, borrow: true },
    ...(notebookShares > 0 && { notebooks: { concurrentApps: notebookShares } }),
  };
  return [
    toFinding("unused-shares", {
      message:
        `For ${showSeconds(starvedSeconds)}, ${showShare(starvedSeconds / jobSeconds)} of the time that jobs ran, a job had ` +
        `all its slots busy while fewer than ${most} applications were running.`,
      remedy: [
        "Let jobs borrow the idle shares. This takes the place of workload.concurrentApps, and cannot go with workers.autoscale.",
        jobShares > 1 ? slotAdvice(jobShares) : [],
        notebookShares > 0 ? 'Notebooks must name the queue "notebooks".' : [],
      ]
        .flat()
        .join(" "),
      change: { workload: { queues } },
      evidence: { starvedSeconds, jobSeconds, concurrentApps: most },
      stakeMs: stakeSeconds * 1000,
    }),
  ];
}

/** The most slots that an application held in the middle of the longest time in which `most` of them ran. */
function slotsAtPeak(apps: readonly Placed[], most: number): number {
  const [longest] = levels(apps, () => 1)
    .filter(({ level }) => level === most)
    .sort((a, b) => lengthOf(b) - lengthOf(a));
  if (longest === undefined) return 0;
  const middle = (longest.start + longest.end) / 2;
  return greatest(
    apps,
    ({ start, end, timeline: { held } }) => held[Math.floor((held.length * (middle - start)) / (end - start))] ?? 0,
  );
}

/** Above any number of applications, so that one sum counts both them and the jobs that are full. */
const FULL_WEIGHT = 2 ** 20;

/** When a job had all its slots busy. None, if it grew well past `share`. */
function fullSpans({ start, application, timeline: { held, busy } }: Placed, share: number): Span[] {
  const step = application.seconds / held.length;
  const slots = greatest(held, (each) => each);
  if (share > 0 && slots >= GROWN * share) return [];
  return busy.flatMap((tasks, index) =>
    slots > 0 && tasks >= FULL * slots ? [{ start: start + index * step, end: start + (index + 1) * step }] : [],
  );
}
