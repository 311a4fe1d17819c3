import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { VM_SIZES } from "../../../src/catalog/vm-sizes";
import { planJob } from "../../../src/plan";
import { codes, plan, thrown } from "./support";

const withQueues = (queues, args = {}) =>
  plan({ ...args, workload: { concurrentApps: undefined, queues, ...args.workload } });

const TEAM = { default: { concurrentApps: 2 }, etl: { concurrentApps: 2, borrow: true } };
const AUTOSCALE = { workers: { count: undefined, autoscale: { min: 4, max: 12 } } };

describe("a plan with queues", () => {
  it("gives each queue its guarantee, its reach and its leaves", () => {
    expect(withQueues(TEAM).queues).toMatchObject({
      default: { guaranteedExecutorsPerApp: 4, maxExecutorsPerApp: 4, yarnQueues: ["default-1", "default-1"] },
      etl: { guaranteedExecutorsPerApp: 4, maxExecutorsPerApp: 16, yarnQueues: ["etl", "etl-2"] },
    });
  });

  it("adds nothing to a plan without them", () => {
    const { queues, capacityScheduler, yarnSite, sparkDefaults } = plan();
    expect([queues, capacityScheduler, sparkDefaults["spark.yarn.queue"]]).toEqual([undefined, undefined, undefined]);
    expect(Object.keys(yarnSite).filter((key) => key.includes("monitor"))).toEqual([]);
  });

  it("does not depend on the order in which they are written", () => {
    const { etl, ...rest } = TEAM;
    expect(JSON.stringify(withQueues({ etl, ...rest }))).toBe(JSON.stringify(withQueues(TEAM)));
  });

  it("keeps yarn-site the same from one set of queues to the next, so that no edit of them restarts YARN", () => {
    expect(withQueues({ default: {} }).yarnSite).toEqual(withQueues(TEAM).yarnSite);
  });

  it("lets an application that names no queue grow as far as `default` may", () => {
    expect(withQueues({ default: { concurrentApps: 4, borrow: true } }).sparkDefaults).toMatchObject({
      "spark.yarn.queue": "default-1",
      "spark.dynamicAllocation.enabled": "true",
      "spark.dynamicAllocation.initialExecutors": "4",
      "spark.dynamicAllocation.maxExecutors": "16",
      "spark.dynamicAllocation.shuffleTracking.enabled": "true",
    });
  });

  it("sizes as without queues while none borrows", () => {
    const { executor, driver, executorsPerApp } = plan({ workload: { concurrentApps: 3 } });
    const fixed = withQueues({ default: {}, etl: { concurrentApps: 2 } });
    expect(fixed).toMatchObject({ executor, driver, executorsPerApp, maxExecutorsPerApp: executorsPerApp });
    expect(fixed.sparkDefaults["spark.dynamicAllocation.enabled"]).toBeUndefined();
  });

  it("lends nine tenths of the cluster, and keeps 85% of the guarantee or all but one executor", () => {
    const cluster = fc.record({
      vmSize: fc.constantFrom(...VM_SIZES.filter((size) => size.roles.includes("worker")).map((size) => size.name)),
      count: fc.integer({ min: 1, max: 200 }),
      concurrentApps: fc.integer({ min: 2, max: 12 }),
      profile: fc.constantFrom("io", "compute", "memory"),
      python: fc.boolean(),
    });
    const holds = fc.property(cluster, ({ vmSize, count, concurrentApps, ...workload }) => {
      const args = { workers: { vmSize, count }, workload };
      const fixed = () => plan({ ...args, workload: { ...workload, concurrentApps } });
      fc.pre(thrown(fixed).length === 0);
      const each = fixed().executorsPerApp;
      const shares = withQueues({ default: { concurrentApps, borrow: true } }, args).queues.default;
      expect(shares.guaranteedWithoutBorrowing).toBe(each);
      expect(shares.maxExecutorsPerApp).toBeGreaterThanOrEqual(0.9 * each * concurrentApps);
      expect(shares.guaranteedExecutorsPerApp).toBeGreaterThanOrEqual(Math.min(each - 1, 0.85 * each));
    });
    fc.assert(holds, { seed: 1, numRuns: 500 });
  });

  it("says what borrowing costs where drivers are larger than executors", () => {
    const args = { workers: { vmSize: "D4a_v4", count: 8 }, workload: { driverMemory: "8g" } };
    const { warnings, reasons } = withQueues({ default: { concurrentApps: 2, borrow: true } }, args);
    expect(warnings).toMatchObject([
      {
        code: "costly-borrowing",
        path: "workload.queues.default.borrow",
        fields: { guaranteed: 3, withoutBorrowing: 6 },
      },
    ]);
    expect(reasons.executors).toContain("Borrowing costs 3 of each application's 6 guaranteed executors");
    expect(reasons.executors).toContain("each name their own YARN queue");
  });

  it("holds every queue to the user's cap", () => {
    const { queues } = withQueues(TEAM, { sparkConf: { "spark.dynamicAllocation.maxExecutors": 3 } });
    expect(queues.etl).toMatchObject({ guaranteedExecutorsPerApp: 3, maxExecutorsPerApp: 3 });
  });

  it("warns that nothing is borrowed without dynamic allocation", () => {
    const { queues, warnings } = withQueues(TEAM, { sparkConf: { "spark.dynamicAllocation.enabled": false } });
    expect([queues.etl.maxExecutorsPerApp, codes(warnings)]).toEqual([4, ["pin-overridden"]]);
  });

  it("grows fixed shares with autoscale", () => {
    const { etl } = withQueues({ default: {}, etl: {} }, AUTOSCALE).queues;
    expect([etl.guaranteedExecutorsPerApp, etl.maxExecutorsPerApp]).toEqual([8, 24]);
  });

  it.each([
    ["no default", { etl: {} }, {}, "invalid-queues", "workload.queues"],
    ["none at all", {}, {}, "invalid-queues", "workload.queues"],
    ["a list", ["default"], {}, "invalid-argument", "workload.queues"],
    ["a dot in a name", { default: {}, "a.b": {} }, {}, "invalid-queues", 'workload.queues["a.b"]'],
    ["Thrift's name", { default: {}, thriftsvr: {} }, {}, "invalid-queues", "workload.queues.thriftsvr"],
    ["another's leaf", { ...TEAM, "etl-2": {} }, {}, "invalid-queues", 'workload.queues["etl-2"]'],
    ["a misspelt field", { default: { borow: true } }, {}, "unknown-argument", "workload.queues.default.borow"],
    ["a number for a queue", { default: 2 }, {}, "invalid-argument", "workload.queues.default"],
    ["concurrentApps too", TEAM, { workload: { concurrentApps: 2 } }, "invalid-queues", "workload.concurrentApps"],
    ["Microsoft's formula", TEAM, { workload: { strategy: "guide" } }, "invalid-queues", "workload.strategy"],
    ["borrowing with autoscale", TEAM, AUTOSCALE, "borrowing-with-autoscale", "workload.queues.etl.borrow"],
    ["too many applications", { default: { concurrentApps: 200 } }, {}, "workload-does-not-fit", "workload.queues"],
    [
      "a setting that names no queue",
      TEAM,
      { sparkConf: { "spark.yarn.queue": "elt" } },
      "unknown-queue",
      'sparkConf["spark.yarn.queue"]',
    ],
  ])("refuses %s", (_, queues, args, code, path) => {
    expect(thrown(() => withQueues(queues, args))).toMatchObject([{ code, path }]);
  });
});

describe("a job in a queue", () => {
  const team = withQueues(TEAM);

  it("names its leaf and its reach to spark-submit, Livy and Jupyter", () => {
    const { sparkSubmitArgs, livy, jupyter, warnings } = planJob(team, { queue: "etl", slot: 2 });
    expect(sparkSubmitArgs.join(" ")).toMatch(/^--queue etl-2 .*--conf spark.dynamicAllocation.maxExecutors=16/);
    expect(livy).toMatchObject({ queue: "etl-2", numExecutors: 4, conf: { "spark.default.parallelism": "128" } });
    expect(JSON.parse(jupyter.replace("%%configure -f", ""))).toEqual(livy);
    expect(warnings).toEqual([]);
  });

  it("goes to `default` unless it names another", () => {
    expect(planJob(team).livy).toMatchObject({
      queue: "default-1",
      conf: { "spark.dynamicAllocation.maxExecutors": "4" },
    });
  });

  it("names no queue on a cluster without queues", () => {
    expect(planJob(plan(), { queue: "default" })).toEqual(planJob(plan()));
  });

  it.each([
    ["no slot among several", { queue: "etl" }, "shared-slot"],
    ["more than its queue holds", { numExecutors: 5 }, "not-guaranteed"],
    ["executors of another size", { executorMemory: "2g" }, "not-guaranteed"],
  ])("is warned of %s", (_, overrides, code) => {
    expect(codes(planJob(team, overrides).warnings)).toEqual([code]);
  });

  it.each([
    [team, { queue: "elt" }, "unknown-queue", /"elt" is not a queue.*etl/],
    [team, { queue: "constructor" }, "unknown-queue", /The cluster has default and etl/],
    [team, { conf: { "spark.yarn.queue": "nightly" } }, "unknown-queue", /names no queue/],
    [team, { queue: "etl", slot: 3 }, "invalid-argument", /"etl" has 2 applications/],
    [plan(), { queue: "etl" }, "unknown-queue", /Declare it in workload.queues/],
  ])("is refused for a queue or slot that is not there: %#", (cluster, overrides, code, message) => {
    expect(thrown(() => planJob(cluster, overrides))).toMatchObject([
      { code, message: expect.stringMatching(message) },
    ]);
  });
});
