import type { Stage } from "../log/model";
import { greatest, lengthOf, median, sum } from "../numbers";
import type { Finding } from "../result";
import { isBefore, type Run } from "../run";
import { showBytes, showCount, showCounted, showMs } from "../words";
import { type Cure, inStages, measured, MIB, powerOfTwoBelow, sparkSize, worthTelling } from "./finding";

const SHUFFLE_PARTITIONS = "spark.sql.shuffle.partitions";
const PARALLELISM = "spark.default.parallelism";
const MERGED_SIZE = "spark.sql.adaptive.advisoryPartitionSizeInBytes";
const MERGES = "spark.sql.adaptive.coalescePartitions.enabled";
const FILE_SPLIT = "spark.sql.files.maxPartitionBytes";

const MAX_PARTITIONS = 100_000;

/** Adaptive execution merges up to 1 MiB whatever it is told, and a file's row groups are seldom smaller than 8. */
const MIN_MERGED_BYTES = 2 * MIB;
const MIN_SPLIT_BYTES = 8 * MIB;

const MANY_TASKS = 1000;
const MANY_WAVES = 10;
const SHORT_TASK_MS = 100;

const LONG_TASK_MS = 10_000;
const LARGE_TASK_BYTES = 32 * MIB;

function readsShuffle(stage: Stage): boolean {
  return sum(stage.tasks, (task) => task.shuffleBytes - task.inputBytes) > 0;
}

/** The setting that gave a stage its number of tasks, unless the code did. */
function countedBy(stage: Stage): typeof SHUFFLE_PARTITIONS | typeof PARALLELISM | undefined {
  if (!readsShuffle(stage)) return undefined;
  const tasks = stage.finishedTasks;
  if (!stage.isSql) return [undefined, tasks].includes(stage.settings[PARALLELISM]) ? PARALLELISM : undefined;
  return stage.traits.adaptive || tasks === (stage.settings[SHUFFLE_PARTITIONS] ?? 200)
    ? SHUFFLE_PARTITIONS
    : undefined;
}

/** Cuts a stage into `factor` times as many tasks. Undefined where no setting does. */
export function moreTasks(run: Run, stage: Stage, factor: number): Cure | undefined {
  const key = countedBy(stage);
  const piece = greatest(stage.tasks, (task) => task.shuffleBytes + task.inputBytes) / factor;
  if (key === undefined) {
    if (stage.scans.length === 0 || readsShuffle(stage) || piece < MIN_SPLIT_BYTES) return undefined;
    const split = Math.min(powerOfTwoBelow(piece), Math.max(MIN_SPLIT_BYTES, stage.settings[FILE_SPLIT] ?? 128 * MIB));
    // Spark 2.4 takes only plain bytes here.
    const sparkConf = { [FILE_SPLIT]: isBefore(run, 3, 0) ? split : sparkSize(powerOfTwoBelow(split)) };
    return { remedy: "Have each task read less of the files. A gzip file cannot be split.", change: { sparkConf } };
  }
  const wave = run.slots || 1;
  const count = Math.min(
    MAX_PARTITIONS,
    Math.ceil(((stage.finishedTasks ?? stage.tasks.length) * factor) / wave) * wave,
  );
  const isTooFew = key === PARALLELISM || count > (stage.settings[key] ?? 200);
  const merges =
    stage.isSql &&
    (stage.settings["spark.sql.adaptive.enabled"] ?? !isBefore(run, 3, 2)) &&
    !isBefore(run, 3, 0) &&
    stage.settings[MERGES] !== false;
  const size = Math.min(piece, stage.settings[MERGED_SIZE] ?? 64 * MIB);
  const sparkConf = {
    ...(isTooFew && { [key]: count }),
    ...(merges &&
      (size < MIN_MERGED_BYTES ? { [MERGES]: false } : { [MERGED_SIZE]: sparkSize(powerOfTwoBelow(size)) })),
  };
  if (Object.keys(sparkConf).length === 0) return undefined;
  const remedy = `Cut the shuffle into smaller partitions${merges ? ", and keep adaptive execution from merging them again" : ""}.`;
  return { remedy, change: { sparkConf } };
}

export function tooFewPartitions(run: Run): Finding | undefined {
  const cases = inStages(run, (stage) => {
    const all = measured(stage);
    // A piece of a file that holds the start of no row group gives a task with nothing to do.
    const tasks = readsShuffle(stage) ? all : all.filter((task) => task.rows > 0);
    const count = (stage.finishedTasks ?? Infinity) - (all.length - tasks.length);
    if (count > run.slots / 2 || tasks.length === 0) return undefined;
    const [ms, bytes] = [
      median(tasks, (task) => task.runMs),
      median(tasks, (task) => task.shuffleBytes + task.inputBytes),
    ];
    if (ms < LONG_TASK_MS || bytes < LARGE_TASK_BYTES) return undefined;
    const unsplittable = tasks.length < all.length && {
      remedy:
        "Its files cannot be split any further. Write them with smaller row groups, or repartition after reading.",
    };
    return {
      message: `Stage ${stage.id} had ${showCounted(count, "task")} with data for ${showCount(run.slots)} slots. The median task read ${showBytes(bytes)} and took ${showMs(ms)}.`,
      evidence: { tasks: count, slots: run.slots, medianBytes: bytes, medianSeconds: ms / 1000 },
      stakeMs: ms * (1 - count / run.slots),
      ...((unsplittable || moreTasks(run, stage, Math.ceil(run.slots / Math.max(1, count)))) ?? {
        remedy: "No setting decides this number. Look for coalesce, repartition, or a window with no partition key.",
      }),
    };
  });
  return worthTelling("too-few-partitions", run, cases);
}

export function tooManyPartitions(run: Run): Finding | undefined {
  const cases = inStages(run, (stage) => {
    if (run.slots === 0 || stage.succeededTasks < Math.max(MANY_TASKS, MANY_WAVES * run.slots)) return undefined;
    const tasks = measured(stage);
    const ms = median(tasks, (task) => task.runMs);
    // A mean well above the median is a few tasks with all the work, which is skew.
    if (tasks.length === 0 || Math.max(ms, stage.totals.runMs / tasks.length / 2) >= SHORT_TASK_MS) return undefined;
    const key = stage.traits.adaptive ? undefined : countedBy(stage);
    const bytes = sum(tasks, (task) => task.shuffleBytes);
    const count = Math.max(2, Math.ceil(bytes / (64 * MIB) / run.slots)) * run.slots;
    return {
      message: `Stage ${stage.id} ran ${showCounted(tasks.length, "task")} on ${showCounted(run.slots, "slot")}, and the median one took ${showMs(ms)}.`,
      evidence: { tasks: tasks.length, slots: run.slots, medianSeconds: ms / 1000 },
      // The work stays, and only the starting goes.
      stakeMs: lengthOf(stage) / 2,
      ...(key === undefined || count >= tasks.length
        ? {
            remedy:
              "Starting such a task costs about as much as its work. Ask for fewer in the code, as with coalesce.",
          }
        : {
            remedy:
              "Starting such a task costs about as much as its work. Use fewer, unless a larger shuffle needs them.",
            change: { sparkConf: { [key]: count } },
          }),
    };
  });
  return worthTelling("too-many-partitions", run, cases);
}
