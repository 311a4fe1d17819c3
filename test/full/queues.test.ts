import { beforeAll, describe, expect, it } from "vitest";
import { removedLeaves, withStoppedLeaves } from "../../src/ambari-config/queues";
import { brokenPromises, comingAndGoing, type Sample, sampleClusters, sampleOf } from "./yarn-scheduler/sample";
import { hasScheduler, play, Script, SHIPPED_QUEUES } from "./yarn-scheduler/script";

const cluster = (workers, queues, workload = {}) =>
  sampleOf({ sparkVersion: "3.3", workers, workload: { queues, ...workload } });
const seeded = (firstSeed: number) => sampleClusters(1, { firstSeed })[0];
const named = (samples: Sample[], kind: string) =>
  samples.map((sample) => {
    const { workers, concurrentApps } = sample.plan;
    return [
      `${kind} ${sample.seed}: ${concurrentApps} applications on ${workers.min} x ${workers.vmSize}`,
      sample,
    ] as const;
  });

const FOUR = cluster({ vmSize: "E8ads_v5", count: 4 }, { default: { concurrentApps: 4, borrow: true } });
const LARGE = cluster({ vmSize: "E16ads_v5", count: 16 }, { default: { concurrentApps: 4, borrow: true } });
const MIXED = { default: { concurrentApps: 2 }, etl: { concurrentApps: 2, borrow: true } };
const AUTOSCALE = cluster({ vmSize: "E8ads_v5", autoscale: { min: 3, max: 12 } }, { default: {}, etl: {}, bi: {} });

const BORROWING = new Map([
  ...named(sampleClusters(30), "sample"),
  ["four applications that all borrow", FOUR],
  ["one worker", cluster({ vmSize: "E16ads_v5", count: 1 }, MIXED)],
  [
    "sixteen applications",
    cluster({ vmSize: "E16ads_v5", count: 6 }, { default: { concurrentApps: 16, borrow: true } }),
  ],
  ["a pinned heap", cluster({ vmSize: "D4v2", count: 8 }, MIXED, { executorMemory: "6g" })],
  ["a full queue with reservations on two full workers", seeded(140)],
  ["a full queue with a reservation for an application's only executor", seeded(212)],
]);

const OTHERS = new Map<string, Sample & { workers?: number }>([
  ...named(sampleClusters(6, { borrowing: false }), "fixed shares"),
  ["drivers larger than executors", cluster({ vmSize: "D4a_v4", count: 16 }, MIXED, { driverMemory: "8g" })],
  ...[3, 7, 12].map((workers) => [`autoscale on ${workers} workers`, { ...AUTOSCALE, workers }] as const),
]);

/** The same comings and goings, with some of the plan's keys left out. */
function without(sample: Sample, file: "yarnSite" | "capacityScheduler", part: string) {
  const kept = Object.fromEntries(Object.entries(sample.plan[file]).filter(([key]) => !key.includes(part)));
  return comingAndGoing({ ...sample, plan: { ...sample.plan, [file]: kept } });
}

const ONE = cluster({ vmSize: "E8ads_v5", count: 4 }, { default: { concurrentApps: 2 } });

/** Takes `etl` out as the reconciler does, while an application runs there. */
function removing(wanted: Record<string, string>) {
  const { plan } = cluster({ vmSize: "E8ads_v5", count: 4 }, MIXED);
  const live = plan.capacityScheduler;
  const keeping = (leaves: string[]) => ({ ...SHIPPED_QUEUES, ...withStoppedLeaves(live, wanted, leaves) });
  return new Script(plan)
    .submit("job", { "spark.yarn.queue": "etl" })
    .ask("job", 4)
    .settle()
    .refresh(keeping([]))
    .report("dropped at once")
    .refresh(keeping(removedLeaves(live, wanted)))
    .refresh(keeping(["etl"]))
    .submit("other", { "spark.yarn.queue": "default" })
    .ask("other", 2)
    .settle()
    .report("stopped")
    .finish("job")
    .refresh(keeping([]))
    .report("dropped");
}

describe.runIf(hasScheduler())("queues on Hadoop's capacity scheduler, with every application from one user", () => {
  const runs = new Map([...BORROWING, ...OTHERS].map(([name, sample]) => [name, comingAndGoing(sample, sample)]));
  const controls = {
    "Hadoop's own settings for preemption": without(LARGE, "yarnSite", ".preemption."),
    "no maximum on the parent queue": without(seeded(14), "capacityScheduler", "root.planned.maximum-capacity"),
  };
  const scripts = {
    ...Object.fromEntries([...runs].map(([name, { script }]) => [name, script])),
    ...Object.fromEntries(Object.entries(controls).map(([name, { script }]) => [name, script])),
    "a queue is removed": removing(ONE.plan.capacityScheduler),
    "all queues are removed": removing({}),
    "no queue named": new Script(FOUR.plan)
      .submit("hive", { "spark.yarn.queue": "default" })
      .ask("hive")
      .settle()
      .report("end"),
    "one too many": ["first", "second", "third"]
      .reduce(
        (script, app) => script.submit(app).ask(app).settle(),
        new Script(cluster({ vmSize: "E8ads_v5", count: 4 }, MIXED).plan),
      )
      .report("end"),
  };
  let reports;

  beforeAll(async () => {
    const played = await play(Object.values(scripts));
    reports = Object.fromEntries(Object.keys(scripts).map((name, index) => [name, played[index]]));
  });

  it.each([...runs.keys()])("gives what the plan states, and then kills no more: %s", (name) => {
    expect(brokenPromises(runs.get(name), reports[name])).toEqual([]);
  });

  it.each([...BORROWING.keys()])("lends nine tenths of the cluster, at little cost to the guarantee: %s", (name) => {
    const { executorsPerApp: each, concurrentApps } = BORROWING.get(name).withoutQueues;
    const { alone, busy } = reports[name];
    expect(alone.executors[runs.get(name).first.name]).toBeGreaterThanOrEqual(0.9 * each * concurrentApps);
    expect(Math.min(...Object.values<number>(busy.executors))).toBeGreaterThanOrEqual(Math.min(each - 1, 0.85 * each));
  });

  it.each(Object.keys(controls))("leaves newcomers short with %s", (name) => {
    expect(brokenPromises(controls[name], reports[name])).toContainEqual(expect.stringMatching(/^busy/));
  });

  it.each(["a queue is removed", "all queues are removed"])("lets an application finish when %s", (name) => {
    expect(reports[name]["dropped at once"].refusal).toMatch(/stopped state/);
    expect(reports[name].stopped).toEqual({ executors: { job: 4, other: 2 }, thriftMasters: 2, killed: 0, rounds: 0 });
    expect(reports[name].dropped.refusal).toBeUndefined();
  });

  it("runs an application that names YARN's own default queue", () => {
    expect(reports["no queue named"].end.executors).toEqual({ hive: 16 });
  });

  it("has an application beyond its queue's number wait, and take nothing from the others", () => {
    expect(reports["one too many"].end.executors).toEqual({ first: 4, second: 4, third: -1 });
  });
});
