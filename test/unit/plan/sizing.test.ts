import { describe, expect, it } from "vitest";
import { planSpark } from "../../../src/plan";
import { codes, plan, problems, thrown } from "./support";

const EXAMPLE = { vmSize: "D4v2", count: 8 };
const AUTOSCALE = { count: undefined, autoscale: { min: 3, max: 12 } };

describe("fit", () => {
  it("gives Microsoft's example cluster 15 executors of 5,632 MiB, and states what that rests on", () => {
    expect(plan({ workers: EXAMPLE })).toMatchObject({
      executorsPerApp: 15,
      limitedBy: "memory",
      executor: { cores: 4, heapMiB: 5120, overheadMiB: 512, containerMiB: 5632 },
      sparkDefaults: { "spark.executor.instances": "15", "spark.default.parallelism": "120" },
      yarnSite: { "yarn.nodemanager.resource.memory-mb": "25600", "yarn.scheduler.minimum-allocation-mb": "512" },
    });
  });

  it("gives a task more heap from io to compute to memory", () => {
    const plans = ["io", "compute", "memory"].map((profile) => plan({ workload: { profile } }));
    expect(plans.map(({ executor, taskSlotsPerApp }) => [executor.cores, taskSlotsPerApp])).toEqual([
      [4, 32],
      [4, 16],
      [2, 8],
    ]);
    const perTask = plans.map(({ executor }) => executor.heapMiB / executor.cores);
    expect(perTask[1]).toBeGreaterThan(1.9 * perTask[0]);
    expect(perTask[2]).toBeGreaterThan(1.9 * perTask[1]);
  });

  it("stops a planned heap at 31 GiB, and warns of a pinned one above that", () => {
    expect(plan({ workers: { vmSize: "M8", cores: 8, memoryGiB: 900 } }).executor.heapMiB).toBe(31 * 1024);
    expect(codes(plan({ workload: { executorMemory: "40g" } }).warnings)).toEqual(["large-heap"]);
  });

  it("shrinks executors before it refuses, and then names the nearest workloads that fit", () => {
    const small = (count, concurrentApps) => ({ workers: { vmSize: "D4ads_v5", count }, workload: { concurrentApps } });
    expect(plan(small(1, 3)).executor.cores).toBeLessThan(4);
    expect(problems(small(1, 30))[0].message).toContain("3 applications, or 8 workers");
    expect([small(1, 4), small(7, 30), small(8, 30)].map((args) => problems(args).length)).toEqual([1, 1, 0]);
  });

  it("leaves 40% of the heap for Python", () => {
    const { executor } = plan({ workload: { python: true } });
    expect(executor.overheadMiB / executor.heapMiB).toBeCloseTo(0.41, 1);
    expect(executor.overheadMiB).toBeGreaterThanOrEqual(0.4 * executor.heapMiB - 1);
  });

  it("is plain JSON", () => {
    const result = plan({ workers: AUTOSCALE, sparkConf: { "spark.x": 1n } });
    expect(JSON.parse(JSON.stringify(result))).toStrictEqual(result);
  });
});

describe("guide", () => {
  it("is Microsoft's formula, with a warning of what is really guaranteed", () => {
    const result = plan({ workers: EXAMPLE, workload: { strategy: "guide", executorMemory: "6g", executorCores: 4 } });
    expect(result).toMatchObject({ executorsPerApp: 16, guaranteedExecutorsPerApp: 11 });
    expect(result.warnings.at(-1)).toMatchObject({
      code: "not-guaranteed",
      message: expect.stringContaining("only 11"),
    });
  });

  it("is bound by memory when the heap is large", () => {
    const result = plan({ workers: EXAMPLE, workload: { strategy: "guide", executorMemory: "12g" } });
    expect(result).toMatchObject({ executorsPerApp: 8, limitedBy: "memory" });
  });
});

describe("pins", () => {
  it("plans around a heap in the same way from workload and from settings", () => {
    const pinned = plan({ workers: EXAMPLE, workload: { executorMemory: "6g" } });
    const set = plan({ workers: EXAMPLE, sparkConf: { "spark.executor.memory": "6g" } });
    expect(pinned).toMatchObject({
      executor: { heapMiB: 6144, overheadMiB: 614, containerMiB: 7168 },
      executorsPerApp: 11,
    });
    expect([set.executor, set.executorsPerApp]).toEqual([pinned.executor, 11]);
  });

  it("lets a setting win over workload, and says so", () => {
    const result = plan({ workload: { executorCores: 2 }, sparkConf: { "spark.executor.cores": 8 } });
    expect([result.executor.cores, ...codes(result.warnings)]).toEqual([8, "pin-overridden"]);
  });

  it("counts an overhead under its old name, which the new name beats", () => {
    const old = { "spark.yarn.executor.memoryOverhead": "3g" };
    expect(plan({ sparkConf: old })).toMatchObject({
      executor: { overheadMiB: 3072 },
      sparkDefaults: { "spark.executor.memoryOverhead": "3g" },
    });
    expect(plan({ sparkConf: { "spark.executor.memoryOverhead": 900, ...old } }).executor.overheadMiB).toBe(900);
  });

  it.each([
    ["3.3", 409, 7680],
    ["2.4", 409 + 2048, 7680],
  ])("counts off-heap and PySpark memory as Spark %s does", (sparkVersion, overheadMiB, containerMiB) => {
    const sparkConf = {
      "spark.executor.memory": "4g",
      "spark.memory.offHeap.enabled": "True",
      "spark.memory.offHeap.size": 2 * 2 ** 30,
      "spark.executor.pyspark.memory": 1024,
    };
    expect(plan({ sparkVersion, sparkConf }).executor).toMatchObject({ overheadMiB, containerMiB });
  });

  it("uses an overhead factor only where Spark does", () => {
    const sparkConf = { "spark.executor.memory": "4g", "spark.executor.memoryOverheadFactor": 0.5 };
    expect(["3.3", "3.1"].map((sparkVersion) => plan({ sparkVersion, sparkConf }).executor.overheadMiB)).toEqual([
      2048, 409,
    ]);
  });

  it("counts task slots by spark.task.cpus", () => {
    expect(plan({ sparkConf: { "spark.task.cpus": 2 } }).taskSlotsPerApp).toBe(16);
    expect(codes(problems({ sparkConf: { "spark.task.cpus": 3, "spark.executor.cores": 2 } }))).toEqual([
      "conflicting-settings",
    ]);
  });

  it.each([
    ["spark.executor.memory", "100g"],
    ["spark.executor.memoryOverhead", "100g"],
    ["spark.executor.cores", "40"],
    ["spark.driver.memory", "100g"],
    ["spark.yarn.driver.memoryOverhead", "100g"],
    ["spark.yarn.am.memory", "100g"],
  ])("refuses a %s that can never run, with the largest that can", (key, value) => {
    const [problem] = problems({ sparkConf: { [key]: value } });
    expect(problem).toMatchObject({ code: "container-too-large", path: `sparkConf["${key}"]` });
    const [, most, unit] = /largest value that can run is (\d+)(m?)/.exec(problem.message);
    expect(problems({ sparkConf: { [key]: most + unit } })).toEqual([]);
    expect(problems({ sparkConf: { [key]: Number(most) + 1 + unit } })).not.toEqual([]);
  });

  it("warns of an instance count that cannot be granted", () => {
    const warnings = (count) => plan({ sparkConf: { "spark.executor.instances": count } }).warnings;
    expect(warnings(8)).toEqual([]);
    expect(warnings(9)).toMatchObject([{ code: "not-guaranteed", message: expect.stringContaining("only 8") }]);
  });
});

describe("autoscale", () => {
  const dynamic = (args) =>
    Object.fromEntries(
      Object.entries(plan({ workers: AUTOSCALE, ...args }).sparkDefaults)
        .filter(([key]) => /dynamicAllocation|instances|shuffle\.service/.test(key))
        .map(([key, value]) => [key.replace(/^spark\.(dynamicAllocation\.|executor\.)?/, ""), value]),
    );

  it("starts at the guarantee on the fewest workers and stops at the share of the most", () => {
    const counts = { enabled: "true", instances: "6", minExecutors: "1", initialExecutors: "6", maxExecutors: "24" };
    expect(dynamic({})).toEqual({ ...counts, "shuffleTracking.enabled": "true" });
    expect(dynamic({ sparkVersion: "2.4" })).toEqual({ ...counts, "shuffle.service.enabled": "true" });
  });

  it("never starts above a user's cap, nor caps below a user's start", () => {
    expect(dynamic({ sparkConf: { "spark.dynamicAllocation.maxExecutors": 3 } })).toMatchObject({
      instances: "3",
      initialExecutors: "3",
    });
    expect(dynamic({ sparkConf: { "spark.dynamicAllocation.minExecutors": 30 } })).toMatchObject({
      maxExecutors: "30",
    });
  });

  it("can be turned off, and on for a fixed count", () => {
    expect(dynamic({ sparkConf: { "spark.dynamicAllocation.enabled": false } })).toEqual({
      enabled: "false",
      instances: "6",
    });
    expect(dynamic({ workers: {}, sparkConf: { "spark.dynamicAllocation.enabled": true } })).toMatchObject({
      maxExecutors: "8",
    });
  });

  const step = { days: ["Monday"], time: "07:30", count: 9 };
  const schedule = (...steps) => ({ count: undefined, autoscale: { timeZone: "UTC", schedule: steps } });

  it("takes its range from a schedule", () => {
    expect(plan({ workers: schedule(step, { ...step, time: "19:00", count: 3 }) }).workers).toMatchObject({
      min: 3,
      max: 9,
    });
  });

  it.each([
    [{ autoscale: { min: 3, max: 5 } }, "worker-count", "workers"],
    [{ count: undefined }, "worker-count", "workers"],
    [{ count: undefined, autoscale: { min: 5, max: 3 } }, "invalid-autoscale", "workers.autoscale"],
    [{ count: undefined, autoscale: { min: 3, timeZone: "UTC" } }, "invalid-autoscale", "workers.autoscale"],
    [{ count: undefined, autoscale: { min: 3 } }, "missing-argument", "workers.autoscale.max"],
    [
      { count: undefined, autoscale: { timeZone: "Europe/Paris", schedule: [step] } },
      "invalid-argument",
      "workers.autoscale.timeZone",
    ],
    [schedule(step, step), "invalid-autoscale", "workers.autoscale.schedule[1]"],
    [schedule({ ...step, time: "7:30" }), "invalid-argument", "workers.autoscale.schedule[0].time"],
  ])("refuses %j", (workers, code, path) => {
    expect(problems({ workers })).toMatchObject([{ code, path }]);
  });
});

describe("arguments", () => {
  it("are all reported in one run", () => {
    const found = problems({
      sparkVersion: "3.2",
      workers: { vmSize: "E8ads_v6", count: 0 },
      workload: { concurentApps: 2, executorMemory: "1.5g" },
      sparkConfFiles: ["missing.conf"],
      sparkConf: { "spark.memory.fraction": 2 },
    });
    expect(found.map(({ path }) => path).sort()).toEqual([
      "sparkConfFiles[0]",
      'sparkConf["spark.memory.fraction"]',
      "sparkVersion",
      "workers.count",
      "workers.vmSize",
      "workload.concurentApps",
      "workload.executorMemory",
    ]);
    expect(found.map(({ message }) => message).join()).toMatch(/"concurrentApps".*"Standard_E8ads_v5".*"1536m"/);
  });

  it.each([undefined, null, 7, "3.3"])("are refused once when they are %j", (args) => {
    expect(thrown(() => planSpark(args))).toHaveLength(1);
  });

  it.each([
    [{ workers: { count: Promise.resolve(3) } }, "not-plain"],
    [{ workers: { vmSize: "A2_v2" } }, "vm-size-role"],
    [{ workers: { vmSize: "X8", cores: 8 } }, "unknown-vm-size"],
    [{ workers: { yarnMemoryMiB: 70_000 } }, "yarn-memory"],
    [{ workers: { memoryGiB: 4 } }, "yarn-memory"],
    [{ workload: { executorMemory: 4096 } }, "invalid-argument"],
    [{ workload: { broadcastJoinThreshold: "9g" } }, "invalid-argument"],
  ])("refuse %j", (args, code) => {
    expect(codes(problems(args))).toEqual([code]);
  });

  it("warn of a retired version and a withdrawn size", () => {
    const { warnings } = plan({ sparkVersion: "3.1", workers: { vmSize: "D13_v2" } });
    expect(codes(warnings)).toEqual(["retired-version", "withdrawn-vm-size"]);
    expect(warnings[1].message).toContain("Standard_E8ads_v5");
  });
});
