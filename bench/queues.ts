// What borrowing gives and costs: on Hadoop's scheduler for a sample of clusters, and with Spark on a real YARN.
// `--clusters N` sets the size of the sample, and `--scheduler-only` leaves Spark out.
import { parseArgs } from "node:util";
import { meetNewcomer, twoQueues } from "../test/full/spark-on-yarn/newcomer";
import { findRuntimes } from "../test/full/spark-on-yarn/tools";
import { brokenPromises, comingAndGoing, sampleClusters } from "../test/full/yarn-scheduler/sample";
import { play } from "../test/full/yarn-scheduler/script";

/** Past the seeds that the tests use. */
const FIRST_SEED = 1000;

const row = (...cells: (string | number)[]): void => console.log(`| ${cells.join(" | ")} |`);
const percent = (share: number): string => `${(share * 100).toFixed(0)}%`;

function spread(label: string, values: number[], show: (value: number) => string): void {
  const sorted = values.toSorted((a, b) => a - b);
  row(label, ...[0, Math.floor(sorted.length / 2), sorted.length - 1].map((index) => show(sorted[index])));
}

async function onScheduler(count: number): Promise<boolean> {
  const samples = sampleClusters(count, { firstSeed: FIRST_SEED });
  const runs = samples.map((sample) => comingAndGoing(sample));
  const reports = await play(runs.map((run) => run.script));
  const results = samples.map(({ seed, plan, withoutQueues }, index) => {
    const { executorsPerApp: each, concurrentApps: apps } = withoutQueues;
    const { alone, busy } = reports[index];
    const least = Math.min(...Object.values(busy.executors));
    const lone = alone.executors[runs[index].first.name] / (each * apps);
    const missed = brokenPromises(runs[index], reports[index]);
    if (lone < 0.9) missed.push("a lone application has under 90% of the cluster");
    if (least < Math.min(each - 1, 0.85 * each)) missed.push("the guarantee is too low");
    for (const miss of missed) console.error(`Seed ${seed}: ${miss}`);
    const heap = plan.executor.heapMiB / withoutQueues.executor.heapMiB;
    return { fixed: 1 / apps, lone, least: least / each, heap, missed };
  });
  const column = (name: "fixed" | "lone" | "least" | "heap"): number[] => results.map((result) => result[name]);
  row(`${count} clusters, against the plan without queues`, "Least", "Median", "Most");
  row("---", "---", "---", "---");
  spread("A lone application's part of all executors, without borrowing", column("fixed"), percent);
  spread("The same, with borrowing", column("lone"), percent);
  spread("Executors of the least-served application, with all queues busy", column("least"), percent);
  spread("An executor's heap", column("heap"), percent);
  const failures = results.filter(({ missed }) => missed.length > 0).length;
  const costly = results.filter(({ least }) => least < 1).length;
  console.log(`\nBorrowing lowered the guarantee on ${costly}. A promise or a target was missed on ${failures}.\n`);
  return failures === 0;
}

async function onYarn(javaHome: string): Promise<void> {
  row("Spark on YARN", "Lone job's executors", "Newcomer has its share after", "Tasks failed", "Map tasks run, of 8");
  row("---", "---", "---", "---", "---");
  for (const borrow of [false, true]) {
    const { alone, newcomerSeconds, first } = await meetNewcomer(twoQueues(borrow), javaHome);
    const label = borrow ? "With borrowing" : "Without";
    row(label, alone, `${newcomerSeconds.toFixed(0)} s`, first.failedTasks, first.finishedMapTasks);
  }
}

async function main(): Promise<void> {
  const { values } = parseArgs({
    options: { clusters: { type: "string", default: "300" }, "scheduler-only": { type: "boolean" } },
  });
  if (!(await onScheduler(Number(values.clusters)))) process.exitCode = 1;
  const runtimes = values["scheduler-only"] ? undefined : findRuntimes();
  if (runtimes) await onYarn(runtimes.javaHome);
}

void main();
