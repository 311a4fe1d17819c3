import { SPARK_DEFAULTS } from "../ambari-config/types";
import { RENAMED_KEYS } from "../catalog/spark-keys";
import type { SparkVersion } from "../catalog/versions";
import { mapValues, getOwn } from "../common/records";
import type { SparkPlan } from "../plan";
import { driverRule, executorRule, type MemoryRule, withHeap } from "../plan/sizing/container";
import { PIN_KEYS } from "../plan/sizing/keys";
import type { Pins } from "../plan/sizing/request";
import { largest } from "../plan/sizing/search";
import { executorRoom, guaranteedExecutors, masterLimitMiB, THRIFT } from "../plan/sizing/yarn";
import { asSparkReads, type LiveSettings } from "./settings";

/** What each of some applications gets while they all run. */
export interface Share {
  readonly concurrentApps: number;
  /** Absent under dynamic allocation with no limit. */
  readonly executorsAsked?: number;
  /** What YARN gives every one of them, in the worst order of arrival. 0 if one has to wait. */
  readonly executorsGranted: number;
  readonly executorCores: number;
  readonly executorHeapMiB: number;
  readonly executorContainerMiB: number;
  /** The part of YARN's memory that the granted executors hold. */
  readonly memoryUsedPercent: number;
}

/** What YARN serves with the settings that a cluster has. */
export interface Capacity extends Share {
  readonly yarnMemoryMiB: number;
  /** How many applications at once get all the executors that they ask for. */
  readonly appsServedInFull: number;
  /** The executors of an application that runs alone. */
  readonly executorsAlone: number;
  /** Set when YARN refuses every application, because a container is above its largest. */
  readonly oversized?: "executor" | "driver";
}

const MOST_APPS = 200;
const SPARK_DEFAULT = { heapMiB: 1024, cores: 1, instances: 2 };
const SCHEDULER = "yarn.scheduler.capacity";

/** For applications in cluster mode that one user submits to the default queue, as Livy does. */
export function capacityToday(
  settings: LiveSettings,
  cluster: { sparkVersion: SparkVersion; workers: number },
  concurrentApps: number,
): Capacity {
  const spark = mapValues(settings.current(SPARK_DEFAULTS), asSparkReads);
  const yarn = readYarn(settings, spark["spark.yarn.queue"] ?? "default");
  const process = { pins: pinsOf(spark), python: false, sparkVersion: cluster.sparkVersion };
  const { pins } = process;
  const containerOf = (rule: MemoryRule): number => {
    const { heapMiB, overheadMiB } = withHeap(rule, 1, SPARK_DEFAULT.heapMiB);
    return Math.ceil((heapMiB + overheadMiB + rule.besideMiB) / yarn.stepMiB) * yarn.stepMiB;
  };
  const [executorMiB, masterMiB] = [containerOf(executorRule(process)), containerOf(driverRule(process))];
  const cores = Math.max(1, pins.executorCores?.value ?? SPARK_DEFAULT.cores);
  const asked = isTrue(spark["spark.dynamicAllocation.enabled"])
    ? pins.maxExecutors?.value
    : (pins.instances?.value ?? SPARK_DEFAULT.instances);

  const totalMiB = cluster.workers * yarn.nodeMiB;
  const executorFits = executorMiB <= yarn.largestMiB && cores <= yarn.largestVcores;
  const oversized = !executorFits ? "executor" : masterMiB > yarn.largestMiB ? "driver" : undefined;
  const granted = (apps: number): number => {
    const freeMiB = totalMiB - THRIFT.masters * THRIFT.containerMiB;
    const queueMiB = Math.max(yarn.capacity * totalMiB, Math.min(yarn.ceiling * totalMiB, freeMiB));
    const mastersMiB = Math.ceil((queueMiB * yarn.masterShare) / yarn.stepMiB) * yarn.stepMiB;
    if (oversized || cluster.workers === 0 || (apps > 1 && apps * masterMiB > mastersMiB)) return 0;

    const nodes = { workers: cluster.workers, nodeMiB: yarn.nodeMiB, apps };
    // Past HDInsight's own limit on masters, which this queue has raised, only the room on the nodes counts.
    const byMemory =
      apps * masterMiB <= masterLimitMiB(nodes)
        ? guaranteedExecutors(nodes, executorMiB, masterMiB)
        : executorRoom(nodes, executorMiB, masterMiB) / apps;
    const userMiB = Math.min(yarn.ceiling, yarn.capacity * yarn.userLimitFactor) * totalMiB;
    const byQueue = (userMiB / apps - masterMiB) / executorMiB;
    const vcoreRoom = cluster.workers * Math.floor(yarn.nodeVcores / cores) - apps - THRIFT.masters;
    const byVcores = yarn.countsVcores ? vcoreRoom / apps : Infinity;
    return Math.max(0, Math.floor(Math.min(asked ?? Infinity, byMemory, byQueue, byVcores)));
  };

  const executorsGranted = granted(concurrentApps);
  return {
    concurrentApps,
    executorsAsked: asked,
    executorsGranted,
    executorCores: cores,
    executorHeapMiB: pins.executorHeap?.value ?? SPARK_DEFAULT.heapMiB,
    executorContainerMiB: executorMiB,
    memoryUsedPercent: percent(concurrentApps * executorsGranted * executorMiB, totalMiB),
    yarnMemoryMiB: yarn.nodeMiB,
    appsServedInFull: largest(1, MOST_APPS, (apps) => granted(apps) >= Math.max(1, asked ?? granted(1))) ?? 0,
    executorsAlone: granted(1),
    oversized,
  };
}

export function coresAlone({ executorsAlone, executorCores }: Capacity): number {
  return executorsAlone * executorCores;
}

export function shareOf(plan: SparkPlan): Share {
  const { concurrentApps, guaranteedExecutorsPerApp, executor } = plan;
  const usedMiB = concurrentApps * guaranteedExecutorsPerApp * executor.containerMiB;
  return {
    concurrentApps,
    executorsAsked: plan.executorsPerApp,
    executorsGranted: guaranteedExecutorsPerApp,
    executorCores: executor.cores,
    executorHeapMiB: executor.heapMiB,
    executorContainerMiB: executor.containerMiB,
    memoryUsedPercent: percent(usedMiB, plan.workers.min * plan.node.yarnMemoryMiB),
  };
}

function percent(part: number, whole: number): number {
  return whole > 0 ? Math.round((100 * part) / whole) : 0;
}

function isTrue(value: string | undefined): boolean {
  return value?.toLowerCase() === "true";
}

/** Spark reads a key's old name only when the new one is absent. */
function pinsOf(spark: Readonly<Record<string, string>>): Pins {
  const oldNames = new Map([...RENAMED_KEYS].map(([old, name]) => [name, old]));
  const pins = mapValues(PIN_KEYS, ([key, read]) => {
    const text = getOwn(spark, key) ?? getOwn(spark, oldNames.get(key) ?? key);
    const value = text === undefined ? undefined : read(text);
    return value !== undefined && Number.isFinite(value) ? { value, path: key, name: key } : undefined;
  });
  return isTrue(spark["spark.memory.offHeap.enabled"]) ? pins : { ...pins, offHeap: undefined };
}

interface Yarn {
  readonly nodeMiB: number;
  readonly nodeVcores: number;
  readonly stepMiB: number;
  readonly largestMiB: number;
  readonly largestVcores: number;
  readonly countsVcores: boolean;
  /** The queue's guaranteed and greatest parts of the cluster, and the part of it that masters may take. */
  readonly capacity: number;
  readonly ceiling: number;
  readonly masterShare: number;
  readonly userLimitFactor: number;
}

/** A key that is absent, or no positive number, has Hadoop's default. */
function readYarn(settings: LiveSettings, queueName: string): Yarn {
  const [site, scheduler] = [settings.current("yarn-site"), settings.current("capacity-scheduler")];
  const number = (text: string | undefined, otherwise: number): number => (Number(text) > 0 ? Number(text) : otherwise);
  const suffix = `.${queueName.replace(/^root\./, "")}.capacity`;
  const capacityKey = Object.keys(scheduler).find((key) => key.endsWith(suffix) && !key.includes("node-labels"));
  const path = capacityKey?.slice(SCHEDULER.length + 1, -".capacity".length).split(".") ?? ["root", queueName];
  const ofQueue = (name: string, depth = path.length): string | undefined =>
    getOwn(scheduler, [SCHEDULER, ...path.slice(0, depth), name].join("."));
  const ofCluster = (name: string): number =>
    path.reduce((part, _, index) => (part * number(ofQueue(name, index + 1), 100)) / 100, 1);

  const nodeMiB = number(site["yarn.nodemanager.resource.memory-mb"], 8192);
  const masterShare = ofQueue("maximum-am-resource-percent") ?? scheduler[`${SCHEDULER}.maximum-am-resource-percent`];
  return {
    nodeMiB,
    nodeVcores: number(site["yarn.nodemanager.resource.cpu-vcores"], 8),
    stepMiB: number(site["yarn.scheduler.minimum-allocation-mb"], 1024),
    largestMiB: Math.min(nodeMiB, number(site["yarn.scheduler.maximum-allocation-mb"], 8192)),
    largestVcores: number(site["yarn.scheduler.maximum-allocation-vcores"], 4),
    countsVcores: /Dominant/.test(scheduler[`${SCHEDULER}.resource-calculator`] ?? ""),
    capacity: ofCluster("capacity"),
    ceiling: ofCluster("maximum-capacity"),
    masterShare: number(masterShare, 0.1),
    userLimitFactor: number(ofQueue("user-limit-factor"), 1),
  };
}
