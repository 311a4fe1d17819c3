import type { Stage, Task } from "../log/model";
import { greatest, sum } from "../numbers";
import type { Finding } from "../result";
import type { Run } from "../run";
import { showBytes, showCount, showCounted } from "../words";
import { inStages, measured, MIB, shareOfStage, worthTelling } from "./finding";
import { heapBytes, moreHeap } from "./memory";
import { moreTasks } from "./partitions";
import { isJoin, isSkewed } from "./skew";

const MIN_SPILLED_BYTES = 16 * MIB;

/** Spark sets this much of the heap aside, and gives tasks this share of the rest. */
const RESERVED_BYTES = 300 * MIB;
const MEMORY_FRACTION = 0.6;

export function spill(run: Run): Finding | undefined {
  const cases = inStages(run, (stage) => {
    const memoryBytes = sum(stage.tasks, (task) => task.spilledBytes);
    if (memoryBytes < MIN_SPILLED_BYTES) return undefined;
    const spilling = measured(stage).filter((task) => task.spilledBytes > 0);
    const skewed = isSkewed(run, stage);
    // Where only the large partitions of a join spill, the skew is the finding.
    if (spilling.length === 0 || (skewed && isJoin(stage) && spilling.length <= stage.tasks.length / 2))
      return undefined;
    const diskBytes = stage.totals.diskSpilledBytes;
    return {
      message:
        `In stage ${stage.id}, ${showCount(spilling.length)} of ${showCounted(stage.tasks.length, "task")} spilled ` +
        `${showBytes(memoryBytes)} from memory, which took ${showBytes(diskBytes)} on disk.`,
      evidence: { spillingTasks: spilling.length, tasks: stage.tasks.length, memoryBytes, diskBytes },
      // Spark does not time a spill.
      stakeMs: shareOfStage(
        stage,
        sum(spilling, (task) => task.runMs),
      ),
      // More partitions do not divide one key.
      ...((skewed ? undefined : moreTasks(run, stage, timesTooLarge(run, stage, spilling))) ?? moreHeap(run)),
    };
  });
  return worthTelling("spill", run, cases);
}

/** How much smaller tasks must be to fill half of their memory. The rest is for uneven keys and Spark's large pages. */
function timesTooLarge(run: Run, stage: Stage, spilling: readonly Task[]): number {
  const heap = Math.max(512 * MIB, heapBytes(run) ?? 1024 * MIB);
  const slots = greatest(run.executors, (executor) => executor.slots) || 1;
  const held = Math.min(stage.peakMemoryBytes || Infinity, ((heap - RESERVED_BYTES) * MEMORY_FRACTION) / slots);
  return Math.ceil((2 * (held + greatest(spilling, (task) => task.spilledBytes))) / held);
}
