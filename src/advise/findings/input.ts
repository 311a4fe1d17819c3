import { groupBy } from "../../common/lists";
import type { Stage } from "../log/model";
import { lengthOf, sum } from "../numbers";
import type { Finding } from "../result";
import type { Run } from "../run";
import { showBytes, showCount, showCounted } from "../words";
import { inStages, MIB, worthTelling } from "./finding";

const MANY_FILES = 500;
const SMALL_FILE_BYTES = 3 * MIB;

/** Twice is normal: a sort samples its input before it reads it. */
const MIN_READS = 3;

export function smallFiles(run: Run): Finding | undefined {
  const cases = inStages(run, (stage) => {
    // Spark 2.4 does not record the size of the files, so it gets no finding.
    const scan = stage.scans.find(
      ({ files = 0, bytes = Infinity }) => files >= MANY_FILES && bytes < files * SMALL_FILE_BYTES,
    );
    if (scan?.files === undefined || scan.bytes === undefined) return undefined;
    const meanBytes = scan.bytes / scan.files;
    return {
      message: `Stage ${stage.id} read ${showCount(scan.files)} files of ${showBytes(meanBytes)} on average.`,
      remedy: "Each file costs requests to storage. Rewrite the table in files of 128 MiB or more.",
      evidence: { files: scan.files, meanBytes },
      stakeMs: lengthOf(stage),
    };
  });
  return worthTelling("small-files", run, cases);
}

export function recomputedData(run: Run): Finding | undefined {
  const candidates = run.log.stages.filter((stage) => stage.finishedTasks !== undefined && !stage.traits.cached);
  const cases = [...groupBy(candidates, sourceOf)].flatMap(([source, [first, ...again]]) => {
    if (source === undefined || first === undefined || again.length + 1 < MIN_READS) return [];
    const rows = rowsOf(first);
    return again.map((stage) => ({
      stage,
      message: `Stage ${stage.id} read the ${showCounted(rows, "row")} that stage ${first.id} had read, as one of ${again.length + 1} stages that did.`,
      remedy: "Call cache() on the last DataFrame or RDD that those stages share.",
      evidence: { reads: again.length + 1, rows, firstStage: first.id },
      stakeMs: lengthOf(stage),
    }));
  });
  return worthTelling("recomputed-data", run, cases);
}

function rowsOf(stage: Stage): number {
  return sum(stage.tasks, (task) => (task.runMs === undefined ? 0 : task.rows));
}

/** With the number of rows, because `take` and `show` read other partitions of one source each time. */
function sourceOf(stage: Stage): string | undefined {
  const source = stage.scans.length === 1 ? stage.scans[0]?.source : stage.traits.firstRdd;
  const rows = rowsOf(stage);
  return source === undefined || rows === 0 ? undefined : `${source} ${rows}`;
}
