import { counted } from "../../common/words";
import { Findings } from "../../diagnostics";
import type { PlannedQueue } from "../result";
import { masterMiB, MIN_HEAP_MIB } from "../sizing/container";
import { countExecutors, type Counts, type Scaling } from "../sizing/counts";
import type { SizingRequest, Sizing } from "../sizing/request";
import { showMiB } from "../units";
import { DEFAULT_QUEUE, type Queue, QUEUE_KEY, queuePath } from "./declared";
import { borrowingPool, fixedPool, loneExecutors, type Pool, shareMiB } from "./pool";
import { capacityScheduler } from "./scheduler";

/** What queues add to a plan, and what they change in it. */
export interface QueuePlan {
  readonly sizing: Sizing;
  /** Those of the `default` queue, whose settings are the cluster's. */
  readonly counts: Counts;
  readonly queues: Record<string, PlannedQueue>;
  readonly capacityScheduler: Record<string, string>;
  readonly sparkSettings: Record<string, string>;
  /** Sentences on what borrowing gives and costs. */
  readonly reasons: readonly string[];
}

/** Whether there is anything to borrow: a cluster's only application has all of it anyway. */
export const lends = (queues: readonly Pick<Queue, "borrow">[], apps: number): boolean =>
  apps > 1 && queues.some((queue) => queue.borrow);

/** Divides the cluster among the queues. `fitted` is the plan for as many applications without queues. */
export function planQueues(
  queues: readonly Queue[],
  request: SizingRequest,
  fitted: Sizing,
  scaling: Scaling,
  findings: Findings,
): QueuePlan | undefined {
  const lending = lends(queues, request.apps);
  const borrowPath = queuePath(queues.find((queue) => queue.borrow)?.name ?? DEFAULT_QUEUE, "borrow");
  const pool = lending ? borrowingPool(request, fitted) : fixedPool(request, fitted);
  if (pool === undefined) {
    const message = `leaves no sure room for a driver and an executor for each of ${counted(request.apps, "application")}.`;
    findings.refuse("workload-does-not-fit", borrowPath, `${message} ${remedy(request, fitted)}`);
    return undefined;
  }
  const { sizing } = pool;
  if (sizing.executors < Math.min(fitted.executors - 1, 0.85 * fitted.executors)) {
    findings.warn(
      "costly-borrowing",
      `${borrowPath} lowers every application's guarantee from ${fitted.executors} executors to ${sizing.executors}. ` +
        remedy(request, fitted),
      { path: borrowPath, fields: { guaranteed: sizing.executors, withoutBorrowing: fitted.executors } },
    );
  }
  if (lending && !scaling.dynamic) {
    const message = `${borrowPath} has no effect while spark.dynamicAllocation.enabled is false. Remove one of them.`;
    findings.warn("pin-overridden", message, { path: borrowPath });
  }

  const ceiling = (queue: Queue): number =>
    lending && queue.borrow ? loneExecutors(request, pool) : grownShare(request, sizing, scaling);
  const planned = queues.map((queue): [string, PlannedQueue] => {
    const { most } = countExecutors(request, sizing, { ...scaling, ceiling: ceiling(queue) }, new Findings());
    return [
      queue.name,
      {
        concurrentApps: queue.apps,
        borrow: queue.borrow,
        guaranteedExecutorsPerApp: Math.min(most, sizing.executors),
        guaranteedWithoutBorrowing: most < sizing.executors ? most : fitted.executors,
        maxExecutorsPerApp: Math.min(most, ceiling(queue)),
        yarnQueues: queue.leaves,
      },
    ];
  });
  const [first] = queues;
  return {
    sizing,
    counts: countExecutors(request, sizing, { ...scaling, ceiling: first && ceiling(first) }, findings),
    queues: Object.fromEntries(planned),
    capacityScheduler: capacityScheduler(request, queues, pool),
    sparkSettings: {
      [QUEUE_KEY]: first?.leaves[0] ?? DEFAULT_QUEUE,
      ...(lending && { ...clientMaster(request, sizing), ...stageAttempts(request) }),
    },
    reasons: lending ? [...explainBorrowing(request, fitted, pool), ...explainSlots(queues)] : [],
  };
}

/** The executors that an application's share of a queue holds on the most workers. */
function grownShare(request: SizingRequest, sizing: Sizing, { maxWorkers }: Scaling): number {
  const grownMiB = (shareMiB(request, sizing) * maxWorkers) / request.workers;
  const byQueue = Math.floor(
    (grownMiB - masterMiB(request, sizing.driver.containerMiB)) / sizing.executor.containerMiB,
  );
  if (maxWorkers === request.workers) return byQueue;
  const unpinned = { ...request, pins: { ...request.pins, ...NO_COUNTS } };
  return Math.min(byQueue, countExecutors(unpinned, sizing, { dynamic: true, maxWorkers }, new Findings()).most);
}

const NO_COUNTS = {
  instances: undefined,
  minExecutors: undefined,
  initialExecutors: undefined,
  maxExecutors: undefined,
};

/**
 * A client-mode master is made as large as a driver. With a smaller one the application would stay under its share
 * by less than an executor, and two such applications would take an executor from each other without end.
 */
function clientMaster(request: SizingRequest, { driver }: Sizing): Record<string, string> {
  const { clientMasterHeap, clientMasterOverhead } = request.pins;
  const containerMiB = masterMiB(request, driver.containerMiB);
  const heapMiB =
    clientMasterHeap?.value ?? (clientMasterOverhead ? containerMiB - clientMasterOverhead.value : MIN_HEAP_MIB);
  return { "spark.yarn.am.memory": `${heapMiB}m`, "spark.yarn.am.memoryOverhead": `${containerMiB - heapMiB}m` };
}

/** Each newcomer can take shuffle files away, and so cost a stage one attempt. Spark gives up after four. */
function stageAttempts({ apps }: SizingRequest): Record<string, string> {
  return { "spark.stage.maxConsecutiveAttempts": String(Math.max(10, 3 + apps)) };
}

function remedy(request: SizingRequest, { driver, executor }: Sizing): string {
  return masterMiB(request, driver.containerMiB) > executor.containerMiB
    ? "Drivers are larger than executors, so killing an executor may not make room for one. Use smaller drivers, or do not borrow."
    : "Add workers, plan for fewer applications, or do not borrow.";
}

/** YARN takes nothing back between one user's applications in one queue. */
function explainSlots(queues: readonly Queue[]): string[] {
  return queues.some(({ borrow, apps }) => borrow && apps > 1)
    ? ["In a queue that borrows, the guarantee is for jobs that each name their own YARN queue, as job({ slot }) does."]
    : [];
}

function explainBorrowing(request: SizingRequest, fitted: Sizing, pool: Pool): string[] {
  const { sizing, poolMiB } = pool;
  const shrinkage = (role: "executor" | "driver"): string[] =>
    sizing[role].heapMiB < fitted[role].heapMiB
      ? [`${showMiB(fitted[role].heapMiB - sizing[role].heapMiB)} of each ${role}'s heap`]
      : [];
  const lost = fitted.executors - sizing.executors;
  const costs = [
    ...(lost > 0 ? [`${lost} of each application's ${fitted.executors} guaranteed executors`] : []),
    ...shrinkage("executor"),
    ...shrinkage("driver"),
  ];
  return [
    `Queues share ${showMiB(poolMiB)}, the most in which a newcomer's containers are sure to find a worker.`,
    `Borrowing costs ${costs.length > 0 ? costs.join(", and ") : "nothing of the guarantee"}.`,
  ];
}
