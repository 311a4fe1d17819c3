import { listed } from "../../common/words";
import type { MeasuredTask, Stage } from "../log/model";
import { covered, greatest, lengthOf, median, sum } from "../numbers";
import type { Finding } from "../result";
import { isBefore, type Run } from "../run";
import { showBytes, showCount, showMs } from "../words";
import { type Case, type Cure, inStages, measured, MIB, powerOfTwoBelow, sparkSize, worthTelling } from "./finding";

/** How many times the median a task must read, and how many times as long it must then take. */
const SKEW_RATIO = 3;
const SLOW_RATIO = 2;

/** With even data, only a wide gap counts: the first tasks of a JVM are always a little slow. */
const STRAGGLER_RATIO = 3;
const STRAGGLER_MS = 10_000;

/** Below this, reading is not what makes a task slow. */
const MIN_SKEWED_BYTES = MIB;
const MIN_SKEWED_ROWS = 100_000;

const SPLIT_THRESHOLD = "spark.sql.adaptive.skewJoin.skewedPartitionThresholdInBytes";
const SPLIT_SIZE = "spark.sql.adaptive.advisoryPartitionSizeInBytes";
const SPARK_SPLIT_FACTOR = 5;
const SALT = "Salt the key, or handle its most frequent values apart.";

/** A stage's slowest task, beside the median of the others. */
interface Outlier {
  readonly slowest: MeasuredTask;
  readonly bytes: number;
  readonly usual: { readonly ms: number; readonly bytes: number; readonly rows: number };
  readonly isSkewed: boolean;
  readonly stakeMs: number;
}

const bytesOf = (task: MeasuredTask): number => task.shuffleBytes + task.inputBytes;

function outlierOf(run: Run, stage: Stage): Outlier | undefined {
  const tasks = measured(stage);
  if (tasks.length < 2) return undefined;
  const slowest = tasks.reduce((a, b) => (b.runMs > a.runMs ? b : a));
  const others = tasks.filter((task) => task !== slowest);
  // Empty partitions say nothing of what a task usually takes.
  const fed = others.filter((task) => task.rows > 0);
  const peers = fed.length > 0 ? fed : others;
  const usual = {
    ms: median(peers, (task) => task.runMs),
    bytes: median(peers, bytesOf),
    rows: median(peers, (task) => task.rows),
  };
  if (slowest.runMs < SLOW_RATIO * usual.ms) return undefined;
  const bytes = bytesOf(slowest);
  const isSkewed =
    bytes >= Math.max(MIN_SKEWED_BYTES, SKEW_RATIO * usual.bytes) ||
    slowest.rows >= Math.max(MIN_SKEWED_ROWS, SKEW_RATIO * usual.rows);
  // A slow task costs nothing while the other slots have work too.
  const evenMs = Math.max(usual.ms, sum(tasks, lengthOf) / (run.slots || tasks.length));
  return { slowest, bytes, usual, isSkewed, stakeMs: Math.min(slowest.runMs - usual.ms, covered(tasks) - evenMs) };
}

export function isSkewed(run: Run, stage: Stage): boolean {
  return outlierOf(run, stage)?.isSkewed === true;
}

export function isJoin(stage: Stage): boolean {
  return stage.joins.length > 0 || stage.traits.joins !== undefined;
}

function skewCase(subject: string, { slowest, bytes, usual, stakeMs }: Outlier, cure: Cure): Case {
  return {
    message:
      `${subject} had a task that read ${showBytes(bytes)} in ${showCount(slowest.rows)} rows and took ` +
      `${showMs(slowest.runMs)}. The median task read ${showBytes(usual.bytes)} in ${showCount(usual.rows)} rows and took ${showMs(usual.ms)}.`,
    evidence: {
      taskBytes: bytes,
      taskRows: slowest.rows,
      taskSeconds: slowest.runMs / 1000,
      medianBytes: usual.bytes,
      medianRows: usual.rows,
      medianSeconds: usual.ms / 1000,
    },
    stakeMs,
    ...cure,
  };
}

export function joinSkew(run: Run): Finding | undefined {
  const cases = inStages(run, (stage) => {
    const outlier = isJoin(stage) ? outlierOf(run, stage) : undefined;
    if (!outlier?.isSkewed || outlier.stakeMs <= 0) return undefined;
    const keys = stage.joins.length === 1 ? (stage.joins[0]?.keys ?? []) : [];
    const subject = `The join ${keys.length > 0 ? `on ${listed(keys)} ` : ""}in stage ${stage.id}`;
    return skewCase(subject, outlier, splitJoin(run, stage, outlier));
  });
  return worthTelling("join-skew", run, cases);
}

function splitJoin(run: Run, stage: Stage, { bytes, usual }: Outlier): Cure {
  if (stage.traits.joins === "rdd") return { remedy: `Spark cannot split a join of RDDs. ${SALT}` };
  if (isBefore(run, 3, 0)) return { remedy: `Spark 2 cannot split a partition, and Spark 3 can. ${SALT}` };
  if (stage.joins.length > 0 && stage.joins.every((join) => join.type === "FullOuter")) {
    return { remedy: `Spark cannot split a full outer join. ${SALT}` };
  }
  if (stage.joins.some((join) => join.split)) return { remedy: `Spark split the join as far as it could. ${SALT}` };

  // Spark tests each side of a partition alone, and the task's bytes are those of both.
  const piece = Math.max(MIB / 16, powerOfTwoBelow(bytes / 8));
  const sparkConf = {
    ...(bytes / 2 <= (stage.settings[SPLIT_THRESHOLD] ?? 256 * MIB) && { [SPLIT_THRESHOLD]: sparkSize(2 * piece) }),
    ...(piece < (stage.settings[SPLIT_SIZE] ?? 64 * MIB) && { [SPLIT_SIZE]: sparkSize(piece) }),
    ...(bytes < SPARK_SPLIT_FACTOR * usual.bytes && { "spark.sql.adaptive.skewJoin.skewedPartitionFactor": 2 }),
  };
  const isTuned = Object.keys(sparkConf).length > 0;
  const oneSided = stage.joins.some((join) => /^(Left|Right)/.test(join.type));
  return {
    remedy:
      `Have Spark split the partition${isTuned ? ", with limits that fit its size" : ""}.` +
      (oneSided ? " In this kind of join it can split only the side whose rows are kept." : ""),
    change: { workload: { skewedJoins: true }, ...(isTuned && { sparkConf }) },
  };
}

export function dataSkew(run: Run): Finding | undefined {
  const cases = inStages(run, (stage) => {
    const outlier = isJoin(stage) ? undefined : outlierOf(run, stage);
    if (!outlier?.isSkewed || outlier.stakeMs <= 0) return undefined;
    const remedy =
      outlier.slowest.shuffleBytes > outlier.slowest.inputBytes
        ? `One key holds much of the data, and Spark splits only joins. ${SALT}`
        : "One piece of the input is far larger than the rest. Store it in a form that Spark can split, or repartition it.";
    return skewCase(`Stage ${stage.id}`, outlier, { remedy });
  });
  return worthTelling("data-skew", run, cases);
}

export function stragglers(run: Run): Finding | undefined {
  const cases = inStages(run, (stage) => {
    const outlier = outlierOf(run, stage);
    if (outlier === undefined || outlier.isSkewed || outlier.stakeMs <= 0) return undefined;
    const { slowest, usual, stakeMs } = outlier;
    if (slowest.runMs < Math.max(STRAGGLER_RATIO * usual.ms, usual.ms + STRAGGLER_MS)) return undefined;
    const where = slowest.executor && !run.isLocal ? ` on executor ${slowest.executor.id}` : "";
    const data = greatest(stage.tasks, (task) => task.rows) > 0 ? " It read about as much as the others." : "";
    return {
      message: `Stage ${stage.id} waited for a task${where} that took ${showMs(slowest.runMs)}, against a median of ${showMs(usual.ms)}.${data}`,
      evidence: { taskSeconds: slowest.runMs / 1000, medianSeconds: usual.ms / 1000 },
      stakeMs,
      ...(run.isLocal || stage.settings["spark.speculation"]
        ? { remedy: "Look for rows that are slow to process, or for a slow service that tasks call." }
        : {
            remedy:
              "If the machine was slow, a second copy of the task elsewhere ends first. Use this only if a task can safely run twice.",
            change: { sparkConf: { "spark.speculation": true } },
          }),
    };
  });
  return worthTelling("stragglers", run, cases);
}
