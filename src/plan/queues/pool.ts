import { containerMiB, driverRule, executorRule, fillContainer, masterMiB, MIN_HEAP_MIB } from "../sizing/container";
import { driverHeapMiB } from "../sizing/fit";
import { executorsPerNode, type SizingRequest, type Sizing } from "../sizing/request";
import { executorRooms, STEP_MIB, THRIFT } from "../sizing/yarn";

/*
 * YARN preempts by sums of memory. It takes what is left over on each worker for free, although no container fits in
 * it, and so stops before a newcomer has its share. The cure is a parent queue with a maximum, the pool, that is so low
 * that whatever it admits also finds a worker. The sums are then the truth, and preemption is exact.
 */

/** The share of its container that an executor may give up, so that borrowing costs no executor. */
const MOST_SHRINKAGE = 0.125;

/** The memory that all queues share, and what each application is guaranteed of it. */
export interface Pool {
  readonly sizing: Sizing;
  readonly poolMiB: number;
}

/** Without borrowing nothing is taken back, and the pool is the sum of the shares. */
export function fixedPool(request: SizingRequest, sizing: Sizing): Pool {
  return { sizing, poolMiB: request.apps * shareMiB(request, sizing) };
}

/** What one application holds when it has its guarantee. */
export function shareMiB(request: SizingRequest, { executor, driver, executors }: Sizing): number {
  return masterMiB(request, driver.containerMiB) + executors * executor.containerMiB;
}

/** The executors of an application that has the pool to itself. */
export function loneExecutors(request: SizingRequest, { sizing: { executor, driver }, poolMiB }: Pool): number {
  const byMemory = Math.floor((poolMiB - masterMiB(request, driver.containerMiB)) / executor.containerMiB);
  return Math.min(byMemory, request.workers * executorsPerNode(request, executor.cores));
}

/**
 * The pool for queues that borrow, or nothing if it would leave an application without an executor. It keeps the sizes
 * of `fitted`, unless slightly smaller containers save an executor per application.
 */
export function borrowingPool(request: SizingRequest, fitted: Sizing): Pool | undefined {
  let best: Pool | undefined;
  for (const sizes of smallerSizes(request, fitted)) {
    const shrunk = sizes.executor.containerMiB < fitted.executor.containerMiB * (1 - MOST_SHRINKAGE);
    if (best !== undefined && (shrunk || best.sizing.executors === fitted.executors)) break;
    const poolMiB = largestPoolMiB(request, sizes);
    const forExecutors = poolMiB / request.apps - masterMiB(request, sizes.driver.containerMiB);
    const executors = Math.min(fitted.executors, Math.floor(forExecutors / sizes.executor.containerMiB));
    if (executors > (best?.sizing.executors ?? 0)) best = { sizing: { ...sizes, executors }, poolMiB };
  }
  return best;
}

/** The fitted sizes and then smaller ones, the driver giving way before the executors. Pinned sizes stay. */
function* smallerSizes(request: SizingRequest, fitted: Sizing): Generator<Sizing> {
  const [forExecutor, forDriver] = [executorRule(request), driverRule(request)];
  const loneCores = request.apps * fitted.executors * fitted.executor.cores;
  const leastDriverMiB = Math.min(fitted.driver.containerMiB, containerMiB(forDriver, driverHeapMiB(loneCores)));
  for (const executorMiB of stepsDown(fitted.executor.containerMiB, containerMiB(forExecutor, MIN_HEAP_MIB))) {
    const executor = fillContainer(forExecutor, fitted.executor.cores, executorMiB);
    for (const driverMiB of stepsDown(fitted.driver.containerMiB, leastDriverMiB)) {
      yield { ...fitted, executor, driver: fillContainer(forDriver, fitted.driver.cores, driverMiB) };
    }
  }
}

function* stepsDown(fromMiB: number, toMiB: number): Generator<number> {
  for (let mib = fromMiB; mib >= toMiB; mib -= STEP_MIB) yield mib;
}

/** The largest pool that is full before the workers are, however many applications run and wherever they are placed. */
function largestPoolMiB(request: SizingRequest, { executor, driver }: Sizing): number {
  const { workers, nodeMiB, apps } = request;
  const [executorMiB, master] = [executor.containerMiB, masterMiB(request, driver.containerMiB)];
  // For each number of masters, the fewest executors that leave no worker with room for one more container.
  const blockExecutor = executorRooms(request, executorMiB, master);
  const blockMaster = executorRooms(request, executorMiB, master, nodeMiB - master + executorMiB);
  const byCores = apps * master + workers * executorsPerNode(request, executor.cores) * executorMiB;
  let poolMiB = Math.min(byCores, workers * nodeMiB - THRIFT.masters * THRIFT.containerMiB - STEP_MIB);
  for (let running = 1; running <= apps; running++) {
    const admitting = (executors: number | undefined, nextMiB: number): number =>
      running * master + (executors ?? 0) * executorMiB + nextMiB;
    poolMiB = Math.min(poolMiB, admitting(blockExecutor[running], executorMiB) - STEP_MIB);
    if (running < apps) poolMiB = Math.min(poolMiB, admitting(blockMaster[running], master) - STEP_MIB);
  }
  return poolMiB;
}
