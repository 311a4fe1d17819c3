import { counted } from "../../common/words";
import type { SparkPlan } from "../result";
import { showMiB } from "../units";
import { defaultYarnMemoryMiB, type Fleet } from "../workers";
import { executorRule, masterMiB, MAX_HEAP_MIB } from "./container";
import type { Counts } from "./counts";
import { fullCores } from "./fit";
import { coresPerNode, PROFILE_SHAPES, type SizingRequest, shareByCores, type Sizing } from "./request";
import { executorRoom, masterLimitMiB, STEP_MIB, THRIFT } from "./yarn";

/** Says why each number of a plan is what it is. `onQueues` is given with queues, and may be empty. */
export function explain(
  fleet: Fleet,
  request: SizingRequest,
  sizing: Sizing,
  counts: Counts,
  onQueues?: readonly string[],
): SparkPlan["reasons"] {
  return {
    yarnMemory: yarnMemory(fleet),
    executorCores: executorCores(request, sizing),
    executorMemory: executorMemory(request, sizing),
    driverMemory: driverMemory(request, sizing, onQueues !== undefined),
    executors: executors(request, sizing, counts, onQueues),
    parallelism:
      "The plan gives each task slot 2 partitions, so that a slow task does not idle the rest. " +
      "For SQL it rounds Spark's 200 up to whole waves of tasks.",
  };
}

function yarnMemory({ workers, node }: Fleet): string {
  const kept = showMiB(Math.round(workers.memoryGiB * 1024 - node.yarnMemoryMiB));
  const isDefault = node.yarnMemoryMiB === defaultYarnMemoryMiB(workers.memoryGiB);
  const rule = isDefault ? "the greater of 3 GiB and 3/28, rounded" : "set by workers.yarnMemoryMiB";
  return `Of a worker's ${workers.memoryGiB} GiB, ${kept} stay with the system and HDInsight's services: ${rule}.`;
}

function executorCores(request: SizingRequest, { executor }: Sizing): string {
  const { pins, profile, strategy, vcpus } = request;
  if (pins.executorCores !== undefined) return `Set by ${pins.executorCores.name}.`;
  const usual = `The "${profile}" profile has ${PROFILE_SHAPES[profile].cores} cores per executor`;
  if (strategy === "guide") return `${usual}.`;
  const rule = `${usual} and ${coresPerNode(request)} on a worker of ${counted(vcpus, "vCPU")}.`;
  if (executor.cores < fullCores(request))
    return `${rule} On so small a share, smaller executors give more task slots.`;
  if (executor.cores === PROFILE_SHAPES[profile].cores) return rule;
  return `${rule} ${executor.cores} is the nearest that suits the worker, the heap and the cores of a task.`;
}

function executorMemory(request: SizingRequest, { executor }: Sizing): string {
  const { pins, strategy, nodeMiB } = request;
  const rule = executorRule(request);
  let heap = "The largest heap that leaves every application its executors.";
  if (pins.executorHeap !== undefined) heap = `The heap is set by ${pins.executorHeap.name}.`;
  else if (strategy === "guide") heap = "The heap is that of Microsoft's example, as far as a worker holds it.";
  else if (executor.heapMiB === MAX_HEAP_MIB) heap = "The largest heap with which the JVM compresses pointers.";
  const overhead =
    pins.executorOverhead === undefined
      ? `The overhead is at least ${Math.round(rule.overheadFactor * 100)}% of it and 384 MiB.`
      : `The overhead is set by ${pins.executorOverhead.name}.`;
  const apart = rule.besideMiB + rule.insideMiB;
  return [
    heap,
    overhead,
    ...(apart > 0 ? [`Off-heap and PySpark memory take ${showMiB(apart)}.`] : []),
    `In YARN's steps of ${STEP_MIB} MiB, a worker holds ${Math.floor(nodeMiB / executor.containerMiB)}.`,
  ].join(" ");
}

function driverMemory(request: SizingRequest, { driver }: Sizing, hasQueues: boolean): string {
  let heap = "It has the least that an application of this size needs, and what the executors cannot use.";
  if (request.pins.driverHeap !== undefined) heap = `The heap is set by ${request.pins.driverHeap.name}.`;
  else if (request.strategy === "guide") heap = "The heap is Spark's default.";
  const taken = showMiB(request.apps * masterMiB(request, driver.containerMiB));
  if (hasQueues) return `${heap} Drivers run on workers, and take ${taken} of their queues' shares.`;
  return `${heap} Drivers run on workers, and take ${taken} of the ${showMiB(masterLimitMiB(request))} that YARN's queue allows them.`;
}

function executors(
  request: SizingRequest,
  { executor, driver }: Sizing,
  counts: Counts,
  onQueues?: readonly string[],
): string {
  const { workers, apps, strategy, nodeMiB, vcpus } = request;
  const master = masterMiB(request, driver.containerMiB);
  const room = executorRoom(request, executor.containerMiB, master);
  const byMemory =
    `${counted(workers, "worker")} hold${workers === 1 ? "s" : ""} ${counted(room, "executor")} after the worst ` +
    `placement of ${counted(apps, "driver")} and ${THRIFT.masters} Thrift masters: ${Math.floor(room / apps)} per application.`;
  const sentences = [byMemory];
  if (onQueues === undefined && counts.grantable < Math.floor(room / apps)) {
    sentences.push(`With more than ${counts.grantable}, the last driver to arrive might not start.`);
  }
  if (strategy === "guide") {
    const formula = `min(${workers * nodeMiB} / ${executor.heapMiB}, 2 x ${workers * vcpus} / ${executor.cores}) / ${apps}`;
    sentences.unshift(`Microsoft's formula is ${formula}.`);
  } else {
    sentences.push(`The cores are enough for ${shareByCores(request, executor.cores)}.`);
  }
  sentences.push(...(onQueues ?? []));
  if (counts.setBy !== undefined) sentences.unshift(`Set by ${counts.setBy.name}.`);
  if (counts.most > counts.start) sentences.push(`Dynamic allocation may grow an application to ${counts.most}.`);
  return sentences.join(" ");
}
