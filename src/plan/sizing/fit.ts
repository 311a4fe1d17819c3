import {
  containerMiB,
  driverRule,
  executorRule,
  fillContainer,
  masterMiB,
  MAX_HEAP_MIB,
  type MemoryRule,
  MIN_HEAP_MIB,
} from "./container";
import {
  coresPerNode,
  executorsPerNode,
  PROFILE_SHAPES,
  type SizingRequest,
  shareByCores,
  type Sizing,
} from "./request";
import { largest } from "./search";
import { guaranteedExecutors, roundDown, roundUp, STEP_MIB } from "./yarn";

/*
 * The search takes the most task slots that YARN guarantees. It may give something up to get them (executor cores,
 * executor memory, driver memory), but how much depends only on the number of executors that it is trying for, never
 * on the number of workers. Whatever was possible therefore stays possible on one more worker, and a larger cluster
 * never has fewer task slots.
 */

const MIN_HEAP_PER_CORE_MIB = 384;

/** Executors have fewer cores than the profile's only while an application has less than this many full ones. */
const FEW_EXECUTORS = 4;

/** And then it has no more than this many: a swarm of tiny heaps is worse than a task slot or two fewer. */
const MOST_SMALL_EXECUTORS = 7;

/** With E executors, one more is a gain of 1/E. For that, each may give up this many times 1/E of its memory. */
const MEMORY_FOR_AN_EXECUTOR = 4;

/** The least heap of a driver, by the executor cores that it directs. */
export function driverHeapMiB(cores: number): number {
  if (cores <= 2) return MIN_HEAP_MIB;
  if (cores <= 64) return 1024;
  if (cores <= 256) return 2048;
  return cores <= 1024 ? 4096 : 8192;
}

/** A driver grows to this heap where that costs no executor and no executor memory. */
const ROOMY_DRIVER_HEAP_MIB = 4096;

interface Choice {
  readonly cores: number;
  readonly executors: number;
}

/** The plan with the most task slots that YARN grants to every application, or nothing if one would go without. */
export function fit(request: SizingRequest): Sizing | undefined {
  const search = new Search(request);
  let best: Choice | undefined;
  for (const cores of search.coreCounts) {
    const least = best === undefined ? 1 : Math.floor((best.cores * best.executors) / cores) + 1;
    const executors = largest(least, search.mostExecutors(cores), (count) =>
      search.allows({ cores, executors: count }),
    );
    if (executors !== undefined) best = { cores, executors };
  }
  return best && search.grow(best);
}

/** Whether `fit` finds a plan, at a fraction of its cost. */
export function fits(request: SizingRequest): boolean {
  const search = new Search(request);
  return search.coreCounts.some((cores) => search.mostExecutors(cores) > 0 && search.allows({ cores, executors: 1 }));
}

/** The cores of an executor where the cluster is large enough: the profile's, if worker and heap can carry them. */
export function fullCores(request: SizingRequest): number {
  const { executorCores, taskCpus } = request.pins;
  if (executorCores !== undefined) return executorCores.value;
  const rule = executorRule(request);
  const onNode = coresPerNode(request);
  const hasHeap = (cores: number): boolean =>
    cores * MIN_HEAP_PER_CORE_MIB <= (rule.pinnedHeapMiB ?? MAX_HEAP_MIB) &&
    containerMiB(rule, cores * MIN_HEAP_PER_CORE_MIB) <= request.nodeMiB;
  let cores = largest(1, Math.min(PROFILE_SHAPES[request.profile].cores, onNode), hasHeap) ?? 1;
  if (cores > 2 && onNode % (cores - 1) < onNode % cores) cores--;
  const perTask = taskCpus?.value ?? 1;
  return Math.max(1, Math.floor(cores / perTask)) * perTask;
}

class Search {
  /** The executor cores to try, most first. */
  readonly coreCounts: number[];
  private readonly fullCores: number;
  private readonly executorRule: MemoryRule;
  private readonly driverRule: MemoryRule;
  private readonly largestExecutorMiB: number;
  private readonly guarantees = new Map<string, number>();

  constructor(private readonly request: SizingRequest) {
    this.fullCores = fullCores(request);
    this.executorRule = executorRule(request);
    this.driverRule = driverRule(request);
    this.largestExecutorMiB = Math.min(containerMiB(this.executorRule, MAX_HEAP_MIB), request.nodeMiB);
    this.coreCounts = [this.fullCores];
    if (request.pins.executorCores !== undefined) return;
    const perTask = request.pins.taskCpus?.value ?? 1;
    for (let cores = this.fullCores - perTask; cores > 0; cores -= perTask) this.coreCounts.push(cores);
  }

  mostExecutors(cores: number): number {
    const byCores = shareByCores(this.request, cores);
    if (cores === this.fullCores) return byCores;
    return Math.min(byCores, MOST_SMALL_EXECUTORS, Math.floor((FEW_EXECUTORS * this.fullCores - 1) / cores));
  }

  /** Whether YARN guarantees a choice with the smallest containers that are acceptable for it. */
  allows(choice: Choice): boolean {
    const executorMiB = this.leastExecutorMiB(choice);
    return this.guaranteed(executorMiB, this.leastDriverMiB(choice, executorMiB)) >= choice.executors;
  }

  /** Hands the memory that a choice leaves free to its executors, and then to its driver. */
  grow(choice: Choice): Sizing {
    const { cores, executors } = choice;
    const leastExecutor = this.leastExecutorMiB(choice);
    const leastDriver = this.leastDriverMiB(choice, leastExecutor);
    const grown = (least: number, most: number, guaranteed: (mib: number) => number): number =>
      largest(least, most, (mib) => guaranteed(mib) >= executors, STEP_MIB) ?? least;

    const executorMiB = grown(leastExecutor, this.largestExecutorMiB, (mib) => this.guaranteed(mib, leastDriver));
    const roomyDriver = Math.min(containerMiB(this.driverRule, ROOMY_DRIVER_HEAP_MIB), executorMiB);
    const driverMiB = grown(leastDriver, roomyDriver, (mib) => this.guaranteed(executorMiB, mib));
    return {
      executor: fillContainer(this.executorRule, cores, executorMiB),
      driver: fillContainer(this.driverRule, this.request.pins.driverCores?.value ?? 1, driverMiB),
      executors,
    };
  }

  private leastExecutorMiB({ cores, executors }: Choice): number {
    const runnable = containerMiB(this.executorRule, MIN_HEAP_MIB);
    if (executors === 1 && cores === this.coreCounts.at(-1)) return runnable;
    const { nodeMiB } = this.request;
    const perNode = executorsPerNode(this.request, cores);
    const fullMiB = Math.min(roundDown(nodeMiB / perNode), this.largestExecutorMiB);
    const wanted = Math.max(
      containerMiB(this.executorRule, cores * MIN_HEAP_PER_CORE_MIB),
      // YARN ignores cores. Only the size of a container keeps one executor too many off a node.
      roundDown(nodeMiB / (perNode + 1)) + STEP_MIB,
      roundUp(fullMiB * (1 - MEMORY_FOR_AN_EXECUTOR / executors)),
    );
    return Math.max(runnable, Math.min(wanted, this.largestExecutorMiB));
  }

  private leastDriverMiB({ cores, executors }: Choice, executorMiB: number): number {
    const heapMiB = driverHeapMiB(cores * executors);
    const modest = containerMiB(this.driverRule, Math.min(heapMiB, 1024));
    return Math.max(modest, Math.min(containerMiB(this.driverRule, heapMiB), executorMiB));
  }

  private guaranteed(executorMiB: number, driverMiB: number): number {
    const key = `${executorMiB} ${driverMiB}`;
    const count =
      this.guarantees.get(key) ?? guaranteedExecutors(this.request, executorMiB, masterMiB(this.request, driverMiB));
    this.guarantees.set(key, count);
    return count;
  }
}
