import { VM_SIZES } from "../../../src/catalog/vm-sizes";
import { ArgumentError, type PlanArgs, planJob, planSpark, type SparkPlan } from "../../../src/plan";
import { type Report, Script } from "./script";

/** The same numbers for the same seed, by Park and Miller's generator. */
export function seededRandom(seed: number) {
  let state = (seed * 1_103_515_245) % 2_147_483_647;
  const upTo = (most: number) => (state = (state * 48_271) % 2_147_483_647) % (most + 1);
  return {
    upTo,
    pick: <T>(items: readonly T[]) => items[upTo(items.length - 1)],
    shuffled: <T>(items: readonly T[]) =>
      items
        .map((item) => ({ item, rank: upTo(1e6) }))
        .sort((a, b) => a.rank - b.rank)
        .map(({ item }) => item),
  };
}

const SIZES = VM_SIZES.filter((size) => size.roles.includes("worker") && size.cores >= 4 && size.cores <= 64);

/** A cluster with queues, and the plan for as many applications without them. */
export interface Sample {
  seed: number;
  args: PlanArgs;
  plan: SparkPlan;
  withoutQueues: SparkPlan;
}

export function sampleOf(args: PlanArgs, seed = 1): Sample {
  const plan = planSpark(args);
  const workload = { ...args.workload, queues: undefined, concurrentApps: plan.concurrentApps };
  return { seed, args, plan, withoutQueues: planSpark({ ...args, workload }) };
}

/** Random clusters with 2 to 9 applications in up to three queues, of which one at least borrows, or none. */
export function sampleClusters(count: number, { firstSeed = 1, borrowing = true } = {}): Sample[] {
  const samples: Sample[] = [];
  for (let seed = firstSeed; samples.length < count; seed++) {
    const { pick, upTo } = seededRandom(seed);
    const names = ["default", "etl", "notebooks"].slice(0, 1 + upTo(2));
    const borrower = pick(names);
    const queue = (name: string) => ({
      concurrentApps: (names.length === 1 ? 2 : 1) + upTo(2),
      borrow: borrowing && (name === borrower || upTo(1) === 1),
    });
    const workers = { vmSize: pick(SIZES).name, count: pick([2, 3, 4, 5, 6, 8, 10, 12, 16, 24]) };
    const workload = {
      queues: Object.fromEntries(names.map((name) => [name, queue(name)])),
      profile: pick(["io", "io", "compute", "memory"] as const),
      python: upTo(3) === 0,
    };
    try {
      planSpark({
        sparkVersion: "3.3",
        workers,
        workload: { ...workload, queues: undefined, concurrentApps: total(workload.queues) },
      });
    } catch (error) {
      // Too small for its applications, with or without queues.
      if (error instanceof ArgumentError) continue;
      throw error;
    }
    samples.push(sampleOf({ sparkVersion: "3.3", workers, workload }, seed));
  }
  return samples;
}

const total = (queues: Record<string, { concurrentApps: number }>) =>
  Object.values(queues).reduce((sum, queue) => sum + queue.concurrentApps, 0);

/** Every application that a plan has room for, with the settings that `planJob` gives it. */
export function applicationsOf(plan: SparkPlan) {
  return Object.entries(plan.queues).flatMap(([queue, shares]) =>
    shares.yarnQueues.map((_, index) => {
      const { livy } = planJob(plan, { queue, slot: index + 1 });
      const settings = {
        ...livy.conf,
        "spark.executor.instances": `${livy.numExecutors}`,
        "spark.yarn.queue": livy.queue,
      };
      return { name: `${queue}/${index + 1}`, settings, ...shares };
    }),
  );
}

/**
 * A borrower runs alone. The others arrive in a random order, some before the shares have settled, and some in client
 * mode. Then a random half leave, the rest spread out, and those that left come back, some of them with
 * so little work that they want less than their guarantee.
 */
export function comingAndGoing({ plan, seed }: Sample, { workers = plan.workers.min } = {}) {
  const { pick, shuffled, upTo } = seededRandom(seed + 1_000_000);
  const script = new Script(plan, { seed, workers, heartbeats: pick(["pack", "spread", "shuffle"]) });
  const all = shuffled(applicationsOf(plan));
  const first = all.find((app) => app.borrow) ?? all[0];
  const arrive = ({ name, settings }: typeof first, wanted?: number) => {
    script.submit(name, { ...settings, "spark.submit.deployMode": pick(["cluster", "client"]) }).ask(name, wanted);
    pick([() => script.settle(), () => script.beat(upTo(8)), () => script.preempt().beat(upTo(8)), () => script])();
  };
  arrive(first);
  script.settle().report("alone");
  all.filter((app) => app !== first).forEach((app) => arrive(app));
  script.settle().report("busy").settle().report("later");

  const leaving = shuffled(all).slice(0, Math.ceil(all.length / 2));
  for (const { name } of leaving) script.finish(name);
  script.settle().report("half").settle().report("halfLater");
  const modest = new Map(
    leaving.filter(() => upTo(2) === 0).map((app) => [app.name, upTo(app.guaranteedExecutorsPerApp)]),
  );
  for (const app of leaving) arrive(app, modest.get(app.name));
  script.settle().report("busyAgain").settle().report("last");
  return { script, first, all, modest, onAllWorkers: workers === plan.workers.max };
}

/** Each promise of the plan that the scheduler did not keep in a `comingAndGoing`. */
export function brokenPromises(
  { first, all, modest, onAllWorkers }: ReturnType<typeof comingAndGoing>,
  reports: Record<string, Report>,
) {
  const broken: string[] = [];
  const alone = reports.alone.executors[first.name];
  if (onAllWorkers && alone !== first.maxExecutorsPerApp)
    broken.push(`alone: ${alone} executors, not ${first.maxExecutorsPerApp}`);
  for (const moment of ["busy", "half", "busyAgain"]) {
    const { executors, thriftMasters } = reports[moment];
    if (thriftMasters < 2) broken.push(`${moment}: ${thriftMasters} Thrift masters`);
    for (const { name, guaranteedExecutorsPerApp, maxExecutorsPerApp: most } of all) {
      const least = (moment === "busyAgain" ? modest.get(name) : undefined) ?? guaranteedExecutorsPerApp;
      if (moment === "half" && executors[name] === undefined) continue;
      if (executors[name] >= least && executors[name] <= most) continue;
      broken.push(`${moment}: ${name} has ${executors[name]} executors, not ${least} to ${most}`);
    }
  }
  for (const moment of ["later", "halfLater", "last"]) {
    if (reports[moment].killed > 0) broken.push(`${moment}: ${reports[moment].killed} killed after the shares settled`);
  }
  return broken;
}
