import { beforeAll, describe, expect, it } from "vitest";
import { capacityToday } from "../../src/inspect/capacity";
import { planSpark } from "../../src/plan";
import { seededRandom } from "./yarn-scheduler/sample";
import { hasScheduler, play, Script, SHIPPED_QUEUES } from "./yarn-scheduler/script";

/**
 * "queued": each application takes all it can before the next arrives. "together": all masters start first.
 * "mixed": each takes a random part of its executors before the next arrives.
 */
const ORDERS = [
  { arrival: "queued", heartbeats: "pack", seed: 1 },
  { arrival: "queued", heartbeats: "spread", seed: 1 },
  { arrival: "together", heartbeats: "spread", seed: 1 },
  { arrival: "mixed", heartbeats: "shuffle", seed: 1 },
  { arrival: "mixed", heartbeats: "shuffle", seed: 2 },
];

const cluster = (vmSize, count, concurrentApps, workload = {}, rest = {}) => ({
  sparkVersion: "3.3",
  workers: { vmSize, count },
  workload: { concurrentApps, ...workload },
  ...rest,
});

const OFF_HEAP = { "spark.memory.offHeap.enabled": true, "spark.memory.offHeap.size": "3g" };

const FITTED = {
  "Microsoft's example": cluster("D4v2", 8, 2),
  "HDInsight's stock cluster": cluster("D4v2", 4, 4),
  "the README's cluster": cluster("E8ads_v5", 4, 2),
  "one worker": cluster("E4ads_v5", 1, 1),
  "the smallest worker, alone": cluster("A4_v2", 1, 1),
  "one worker, crowded": cluster("E4ads_v5", 1, 8),
  "drivers at the queue's limit": cluster("D4ads_v5", 2, 7),
  "little memory for the cores": cluster("F16", 5, 3),
  "two-core workers": cluster("E2ads_v5", 9, 5),
  "twenty-core workers": cluster("E20ads_v5", 3, 7),
  "very large workers": cluster("E96ads_v5", 2, 3),
  "forty workers": cluster("D8ads_v5", 40, 3),
  "sixteen applications": cluster("E16ads_v5", 6, 16),
  "the compute profile": cluster("D16ads_v5", 5, 3, { profile: "compute" }),
  "the memory profile": cluster("E8ads_v5", 7, 2, { profile: "memory" }),
  "room for Python": cluster("E8ads_v5", 5, 4, { python: true }),
  "a pinned heap": cluster("D4v2", 8, 2, { executorMemory: "6g" }),
  "pinned cores": cluster("E16ads_v5", 3, 2, { executorCores: 5 }),
  "an executor that takes most of a worker": cluster("D8ads_v5", 6, 2, { executorMemory: "20g" }),
  "drivers larger than executors": cluster("D8ads_v5", 6, 3, { executorMemory: "3g", driverMemory: "14g" }),
  "off-heap memory": cluster("E8ads_v5", 3, 2, {}, { sparkConf: OFF_HEAP }),
  "off-heap memory in Spark 2.4": cluster("E8_v3", 3, 2, {}, { sparkConf: OFF_HEAP, sparkVersion: "2.4" }),
  "an overhead by its old name": cluster(
    "D8ads_v5",
    4,
    3,
    {},
    { sparkConf: { "spark.yarn.executor.memoryOverhead": 2048 } },
  ),
  "a share that is no multiple of the step": cluster(
    "",
    0,
    3,
    {},
    { workers: { vmSize: "E8ads_v5", count: 4, yarnMemoryMiB: 50_000 } },
  ),
  "a size outside the catalogue": cluster(
    "",
    0,
    2,
    {},
    { workers: { vmSize: "X6_v9", count: 5, cores: 6, memoryGiB: 45 } },
  ),
  "autoscale at its least": cluster("", 0, 3, {}, { workers: { vmSize: "E8ads_v5", autoscale: { min: 3, max: 12 } } }),
};

const SHORT = {
  guide: cluster("D4v2", 8, 2, { strategy: "guide", executorMemory: "6g", executorCores: 4 }),
  oneMore: cluster("D4v2", 8, 2, {}, { sparkConf: { "spark.executor.instances": 16 } }),
};

function arrivals(plan, { arrival, ...order }) {
  const script = new Script(plan, order);
  const random = seededRandom(order.seed);
  const executors = Number(plan.sparkDefaults["spark.executor.instances"]);
  const names = Array.from({ length: plan.concurrentApps }, (_, index) => `app${index}`);
  for (const name of names) {
    script.submit(name);
    if (arrival === "queued") script.ask(name, executors).allocate();
    if (arrival === "mixed") script.ask(name, executors).beat(random.upTo(executors));
  }
  if (arrival === "together") for (const name of names) script.ask(name, executors);
  return script.allocate().report("end");
}

describe.runIf(hasScheduler())("Hadoop's capacity scheduler", () => {
  const plans = new Map(Object.entries({ ...FITTED, ...SHORT }).map(([name, args]) => [name, planSpark(args)]));
  /** For each plan and order of arrival, the executors of each application. */
  const granted = new Map();
  /** For each plan, the fewest Thrift masters that ran. */
  const thrift = new Map();

  beforeAll(async () => {
    const reports = await play([...plans.values()].flatMap((plan) => ORDERS.map((order) => arrivals(plan, order))));
    for (const name of plans.keys()) {
      const ends = reports.splice(0, ORDERS.length).map(({ end }) => end);
      granted.set(
        name,
        ends.map((end) => Object.values(end.executors)),
      );
      thrift.set(name, Math.min(...ends.map((end) => end.thriftMasters)));
    }
  });

  it("starts both Thrift masters, unless their own queue's limit holds one back", () => {
    for (const [name, masters] of thrift) expect(masters, name).toBe(name === "the smallest worker, alone" ? 1 : 2);
  });

  it.each(Object.keys(FITTED))("grants every application all its executors: %s", (name) => {
    const { concurrentApps, executorsPerApp } = plans.get(name);
    expect(granted.get(name)).toEqual(ORDERS.map(() => Array(concurrentApps).fill(executorsPerApp)));
  });

  it("leaves Microsoft's formula short of half an application", () => {
    expect(plans.get("guide").executorsPerApp).toBe(16);
    expect(granted.get("guide")[1]).toEqual([16, 8]);
    expect(granted.get("guide").filter(([, second]) => second > 8)).toEqual([]);
  });

  it("does not always grant one executor more than the plan", () => {
    expect(plans.get("oneMore").guaranteedExecutorsPerApp).toBe(15);
    expect(Math.min(...granted.get("oneMore").flat())).toBeLessThan(16);
  });
});

describe.runIf(hasScheduler())("what inspect counts for a cluster that was tuned by hand", () => {
  const yarnSite = {
    "yarn.nodemanager.resource.cpu-vcores": "15",
    "yarn.nodemanager.resource.memory-mb": "25600",
    "yarn.scheduler.maximum-allocation-mb": "25600",
    "yarn.scheduler.maximum-allocation-vcores": "15",
    "yarn.scheduler.minimum-allocation-mb": "512",
  };
  const sparkDefaults = {
    "spark.driver.cores": "1",
    "spark.driver.memory": "1g",
    "spark.driver.memoryOverhead": "384",
    "spark.executor.cores": "3",
    "spark.executor.instances": "30",
    "spark.executor.memory": "4608m",
    "spark.executor.memoryOverhead": "384",
  };
  const QUEUE = "yarn.scheduler.capacity.root.default";

  it.each([
    { workers: 4, apps: 1 },
    { workers: 8, apps: 2, spark: { "spark.executor.memory": "6g", "spark.executor.instances": "16" } },
    { workers: 4, apps: 1, spark: { "spark.executor.memoryOverhead": "3g" } },
    { workers: 4, apps: 1, yarn: { "yarn.scheduler.minimum-allocation-mb": "4096" } },
    { workers: 4, apps: 1, queues: { [`${QUEUE}.maximum-capacity`]: "50" } },
    { workers: 4, apps: 1, queues: { [`${QUEUE}.user-limit-factor`]: "1" } },
  ])("is granted, and is at most two executors short: %j", async ({ workers, apps, spark, yarn, queues }) => {
    const live = {
      sparkVersion: "3.3",
      concurrentApps: apps,
      workers: { min: workers },
      sparkDefaults: { ...sparkDefaults, ...spark },
      yarnSite: { ...yarnSite, ...yarn },
      capacityScheduler: { ...SHIPPED_QUEUES, ...queues },
    };
    const types = {
      "spark2-defaults": live.sparkDefaults,
      "yarn-site": live.yarnSite,
      "capacity-scheduler": live.capacityScheduler,
    };
    const counted = capacityToday({ current: (type) => types[type] }, { sparkVersion: "3.3", workers }, apps);
    // An application that has all it asks for before the next arrives leaves that one less than an even share.
    live.sparkDefaults["spark.executor.instances"] = String(counted.executorsGranted + 3);
    const ends = await play(ORDERS.map((order) => arrivals(live, order)));
    const totals = ends.map(({ end }) => Object.values(end.executors).reduce((sum, each) => sum + each));
    expect(Math.floor(Math.min(...totals) / apps) - counted.executorsGranted).toBeOneOf([0, 1, 2]);
  });
});
