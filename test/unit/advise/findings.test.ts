import { describe, expect, test } from "vitest";
import { advise, adviseWorkload } from "../../../src/advise";
import { planSpark } from "../../../src/plan";
import { EVEN, Log, MIB, times } from "./log";

const JOIN = { "Parent IDs": [90, 91] };
const LARGE = { ms: 60_000, shuffle: 900 * MIB, rows: 900_000 };
const lost = (reason: string) => ({ ms: 9000, failure: { Reason: "ExecutorLostFailure", "Loss Reason": reason } });
const source = { "RDD Info": [{ "RDD ID": 7, "Parent IDs": [] }] };
const reading = times(16, { ms: 5000, input: 100 * MIB });

function scanning(files: number, bytes: number) {
  const SQL = "org.apache.spark.sql.execution.ui.SparkListener";
  const metrics = ["number of output rows", "number of files read", "size of files read"].map(
    (name, accumulatorId) => ({
      name,
      accumulatorId,
    }),
  );
  return new Log()
    .add(`${SQL}SQLExecutionStart`, { executionId: 0, sparkPlanInfo: { nodeName: "Scan parquet t", metrics } })
    .add(`${SQL}DriverAccumUpdates`, {
      executionId: 0,
      accumUpdates: [
        [1, files],
        [2, bytes],
      ],
    })
    .stage(reading, { Accumulables: [{ ID: 0 }] }, { Properties: { "spark.sql.execution.id": "0" } });
}

const CASES: [name: string, log: Log, code: string, change?: object][] = [
  [
    "a join with one large partition",
    new Log().stage([LARGE, ...EVEN], JOIN),
    "join-skew",
    { workload: { skewedJoins: true } },
  ],
  ["the same on Spark 2.4", new Log({ version: "2.4.4" }).stage([LARGE, ...EVEN], JOIN), "join-skew"],
  ["the same outside a join", new Log().stage([LARGE, ...EVEN]), "data-skew"],
  [
    "a slow task with even data",
    new Log().stage([{ ...EVEN[0], ms: 60_000 }, ...EVEN]),
    "stragglers",
    { sparkConf: { "spark.speculation": true } },
  ],
  ["tasks that spill", new Log().stage(times(16, { ...EVEN[0], spilled: 600 * MIB })), "spill", { sparkConf: {} }],
  [
    "a fifth of the time in garbage collection",
    new Log().stage(times(64, { ...EVEN[0], gc: 1000 })),
    "garbage-collection",
    { workload: { executorMemory: "8g" } },
  ],
  [
    "a container that YARN killed",
    new Log().stage([lost("Container killed by YARN for exceeding physical memory limits."), ...EVEN]),
    "out-of-memory",
    { sparkConf: { "spark.executor.memoryOverhead": "1g" } },
  ],
  [
    "an executor that ran out of heap",
    new Log().stage([lost("java.lang.OutOfMemoryError: Java heap space"), ...EVEN]),
    "out-of-memory",
    { workload: { executorMemory: "8g" } },
  ],
  [
    "thousands of short tasks",
    new Log().stage(times(4000, { ms: 30, shuffle: 1000 })),
    "too-many-partitions",
    { sparkConf: {} },
  ],
  ["two long tasks on eight slots", new Log().stage(times(2, LARGE)), "too-few-partitions", { sparkConf: {} }],
  [
    "two row groups among many splits",
    new Log().stage([...times(2, { ms: 20_000, input: 60 * MIB }), ...times(6, { ms: 100, input: 900, rows: 0 })]),
    "too-few-partitions",
  ],
  ["a thousand small files", scanning(1000, 100 * MIB), "small-files"],
  [
    "one source read three times",
    new Log().stage(reading, source).stage(reading, source).stage(reading, source),
    "recomputed-data",
  ],
  ["a long wait", new Log().stage(EVEN).wait(300_000), "idle-executors", { workers: { count: 1 } }],
];

describe("a finding", () => {
  test.each(CASES)("for %s", async (_, log, code, change) => {
    const [finding, ...others] = (await advise(log.end())).findings;
    expect([finding.code, others]).toEqual([code, []]);
    expect(finding.secondsAtStake).toBeGreaterThan(0);
    if (change === undefined) return expect(finding.change).toBeUndefined();
    expect(finding.change).toMatchObject(change);
    const workers = { vmSize: "E16ads_v5", count: 4, ...finding.change.workers };
    expect(planSpark({ sparkVersion: "3.3", ...finding.change, workers }).warnings).toEqual([]);
  });

  test.each([
    ["even tasks", new Log().stage(EVEN, JOIN)],
    ["large files", scanning(1000, 200_000 * MIB)],
    ["a source that is read twice, as by a sort", new Log().stage(reading, source).stage(reading, source)],
    ["an executor that was preempted", new Log().stage([lost("Container was preempted."), ...EVEN])],
  ])("is not made for %s", async (_, log) => {
    expect((await advise(log.end())).findings).toEqual([]);
  });

  test("names its stage, and has the numbers of its message", async () => {
    const [finding] = (
      await advise(
        new Log()
          .stage(EVEN)
          .stage([LARGE, ...EVEN], JOIN)
          .end(),
      )
    ).findings;
    expect(finding.stages).toEqual([1]);
    expect(Object.values(finding.evidence)).toEqual(expect.arrayContaining([60, 5, LARGE.shuffle, EVEN[0].shuffle]));
  });

  test("that costs more comes first", async () => {
    const log = new Log().stage([LARGE, ...EVEN], JOIN).stage([{ ...EVEN[0], ms: 90_000 }, ...EVEN]);
    expect((await advise(log.end())).findings.map(({ code }) => code)).toEqual(["stragglers", "join-skew"]);
  });

  test("does not take tasks that the log lacks for idle time", async () => {
    const lines = new Log().stage(times(320, EVEN[0])).end().split("\n");
    const advice = await advise(lines.filter((line, index) => !line.includes("TaskEnd") || index % 4 === 0).join("\n"));
    expect([advice.findings, advice.whatIf.estimates]).toEqual([[], []]);
    expect(advice.whatIf.reason).toMatch(/lacks some of the tasks/);
  });
});

describe("the replay", () => {
  test("halves and doubles the waves, and keeps the driver's time", async () => {
    const { estimates } = (await advise(new Log().wait(10_000).stage(EVEN).end())).whatIf;
    expect(estimates).toMatchObject([
      { workers: 0.5, seconds: 50 },
      { workers: 2, seconds: 20 },
    ]);
    for (const { leastSeconds, seconds, mostSeconds } of estimates)
      expect([leastSeconds < seconds, seconds < mostSeconds]).toEqual([true, true]);
  });

  test("gives no answer if it misses the real run", async () => {
    const late = new Log()
      .stage(EVEN)
      .end()
      .replace(/("Launch Time":)(\d+)(,"Finish Time":)(\d+)/g, (_, a, from, b, to) => {
        return `${a}${Number(from) + 4000}${b}${to}`;
      });
    expect((await advise(late)).whatIf).toMatchObject({
      estimates: [],
      reason: expect.stringMatching(/faster than the real/),
    });
  });
});

describe("several logs", () => {
  const logs = (...starts: number[]) =>
    Promise.all(starts.map((start) => advise(new Log({ start, id: `a${start}` }).stage(times(320, EVEN[0])).end())));

  test("give the applications at once, the profile and the workers", async () => {
    const { change } = adviseWorkload(await logs(0, 1000, 2000, 900_000), { vmSize: "E8ads_v5" });
    expect(change.workload).toEqual({ concurrentApps: 3, profile: "io" });
    const plan = planSpark({ sparkVersion: "3.3", ...change, workers: { vmSize: "E8ads_v5", ...change.workers } });
    expect(plan.taskSlotsPerApp).toBeGreaterThanOrEqual(8);
  });

  test("suggest a queue that borrows where jobs mostly run alone, and only there", async () => {
    expect(adviseWorkload(await logs(0, 190_000, 900_000)).findings).toMatchObject([
      { code: "unused-shares", change: { workload: { queues: { default: { concurrentApps: 2, borrow: true } } } } },
    ]);
    expect(adviseWorkload(await logs(0, 1000)).findings).toEqual([]);
  });

  test("suggest no queue where a lone job already gets more than its share", async () => {
    const lone = await advise(new Log({ start: 900_000, id: "lone", executors: 4 }).stage(times(1280, EVEN[0])).end());
    expect(adviseWorkload([...(await logs(0, 1000)), lone]).findings).toEqual([]);
  });

  test("give notebooks a queue that does not borrow, and say that each job must name its own", async () => {
    const notebook = await advise(new Log({ id: "notebook" }).stage(EVEN).wait(700_000).end());
    const [{ change, remedy }] = adviseWorkload([notebook, ...(await logs(0, 190_000, 900_000))]).findings;
    expect(change.workload.queues).toEqual({
      default: { concurrentApps: 2, borrow: true },
      notebooks: { concurrentApps: 1 },
    });
    expect(remedy).toMatch(/default-1 to default-2.*notebooks/);
  });

  test.each([
    ["memory", new Log().stage(times(16, { ...EVEN[0], spilled: 600 * MIB })).end()],
    [
      "compute",
      new Log()
        .stage(EVEN)
        .end()
        .replaceAll(`CPU Time":${5000 * 3e5}`, `CPU Time":${5000 * 9e5}`),
    ],
  ])("give the profile %s, and without a size no more workers than they show", async (profile, log) => {
    expect(adviseWorkload([await advise(log)])).toMatchObject({ profile, workers: 2 });
  });
});
