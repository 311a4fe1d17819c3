import type { Join, Shuffle, Stage } from "../log/model";
import { lengthOf } from "../numbers";
import type { Finding } from "../result";
import { isBefore, type Run } from "../run";
import { showBytes } from "../words";
import { type Cure, inStages, MIB, shareOfStage, sparkSize, worthTelling } from "./finding";
import { heapBytes } from "./memory";

/** The driver builds the table and every executor holds a copy, so a larger one is a risk. */
const MAX_SMALL_BYTES = 100 * MIB;
const MAX_SHARE_OF_HEAP = 1 / 8;

const MIN_LARGE_BYTES = 32 * MIB;
const MIN_RATIO = 4;

const SPARK_THRESHOLD = 10 * MIB;

/** The sides that Spark can broadcast in each kind of join, with 0 for the left. */
const BUILD_SIDES: Partial<Record<string, readonly number[]>> = {
  Inner: [0, 1],
  Cross: [0, 1],
  RightOuter: [0],
  LeftOuter: [1],
  LeftSemi: [1],
  LeftAnti: [1],
  ExistenceJoin: [1],
};

export function broadcastCandidate(run: Run): Finding | undefined {
  const limit = Math.min(MAX_SMALL_BYTES, (heapBytes(run) ?? Infinity) * MAX_SHARE_OF_HEAP);
  const cases = inStages(run, (stage) => {
    const [sides] = stage.joins.flatMap((join) => unevenSides(join, limit));
    if (sides === undefined) return undefined;
    const { small, large } = sides;
    return {
      message: `A join in stage ${stage.id} shuffled ${showBytes(large.bytes)} to meet a side of only ${showBytes(small.bytes)}.`,
      evidence: { smallBytes: small.bytes, largeBytes: large.bytes },
      stakeMs: lengthOf(stage) + shareOfStage(large.writtenBy, large.writtenBy.totals.shuffleWriteMs),
      ...broadcast(run, stage, small.bytes),
    };
  });
  return worthTelling("broadcast-candidate", run, cases);
}

function unevenSides({ type, sides }: Join, limit: number): { small: Shuffle; large: Shuffle }[] {
  return (BUILD_SIDES[type] ?? []).flatMap((index) => {
    const [small, large] = [sides[index], sides[1 - index]];
    if (small === undefined || large === undefined || small.bytes > limit) return [];
    return large.bytes >= Math.max(MIN_LARGE_BYTES, MIN_RATIO * small.bytes) ? [{ small, large }] : [];
  });
}

function broadcast(run: Run, { settings }: Stage, bytes: number): Cure {
  const threshold = settings["spark.sql.autoBroadcastJoinThreshold"] ?? SPARK_THRESHOLD;
  const isAdaptive = settings["spark.sql.adaptive.enabled"] ?? !isBefore(run, 3, 2);
  // Only adaptive execution goes by a side's real size. Without it, Spark has an estimate that the log lacks.
  const measure = isAdaptive || isBefore(run, 3, 0) ? undefined : { sparkConf: { "spark.sql.adaptive.enabled": true } };
  if (bytes > threshold) {
    // With room for the table to grow.
    const wanted = Math.max(SPARK_THRESHOLD, Math.ceil((1.25 * bytes) / (8 * MIB)) * 8 * MIB);
    return {
      remedy: "Send the small side to every executor, so that the large side stays where it is.",
      change: { workload: { broadcastJoinThreshold: sparkSize(wanted) }, ...measure },
    };
  }
  if (measure)
    return { remedy: "Spark took the small side for a large one. Have it measure the side.", change: measure };
  return {
    remedy: "The side is under the threshold, but Spark did not choose to broadcast it. Give it a broadcast hint.",
  };
}
