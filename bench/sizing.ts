// Compares "fit" with the published sizing formulas, and times the planner and the command.
// `--chart FILE` also writes the comparison as an SVG.
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { VM_SIZES } from "../dist/catalog/vm-sizes";
import { ArgumentError, type PlanArgs, planSpark, type Profile } from "../dist/plan";
import { chart, type Score } from "./sizing/chart";
import { type Ask, type Case, checkPeers, PEERS } from "./sizing/peers";
import { type Outcome, rounded, simulate } from "./sizing/simulate";

const WORKERS = [2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 100];
const APPS = [1, 2, 3, 4, 5, 6, 7, 8];
const REFUSED: Outcome = { granted: false, slots: 0, memory: 0 };

const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;
const median = (values: number[]): number => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
const percent = (share: number): string => `${(share * 100).toFixed(1)}%`;
const row = (...cells: (string | number)[]): void => console.log(`| ${cells.join(" | ")} |`);

function heading(...titles: string[]): void {
  console.log();
  row(...titles);
  row(...titles.map(() => "---"));
}

function argsFor(vmSize: string, count: number, concurrentApps: number, profile?: Profile): PlanArgs {
  return { sparkVersion: "3.3", workers: { vmSize, count }, workload: { concurrentApps, profile } };
}

/** Sizes with the same cores and memory count once. */
function grid(): Case[] {
  const sizes = VM_SIZES.filter((size) => size.roles.includes("worker") && size.cores >= 4 && size.cores <= 64);
  const shapes = new Map(sizes.map((size) => [`${size.cores} ${size.memoryGiB}`, size]));
  return [...shapes.values()].flatMap(({ name: vmSize, cores: vcpus, memoryGiB }) => {
    const yarnMiB = planSpark(argsFor(vmSize, 4, 1)).node.yarnMemoryMiB;
    return WORKERS.flatMap((workers) => APPS.map((apps) => ({ vmSize, vcpus, memoryGiB, yarnMiB, workers, apps })));
  });
}

function fitted({ vmSize, workers, apps }: Case, profile: Profile): Ask | undefined {
  try {
    const { executor, driver, executorsPerApp } = planSpark(argsFor(vmSize, workers, apps, profile));
    return { ...executor, executors: executorsPerApp, driverMiB: driver.heapMiB + driver.overheadMiB };
  } catch (error) {
    if (error instanceof ArgumentError) return undefined;
    throw error;
  }
}

/** How a peer's executor differs from the fitted one. A worker is overloaded with more than 2 tasks per vCPU. */
function contrast(point: Case, ask: Ask): { heap: number; overloads: boolean } {
  const ours = fitted(point, "io") ?? ask;
  const onOneWorker = Math.floor(point.yarnMiB / rounded(ask.heapMiB + ask.overheadMiB));
  return {
    heap: ask.heapMiB / ask.cores / (ours.heapMiB / ours.cores),
    overloads: onOneWorker * ask.cores > 2 * point.vcpus,
  };
}

function compare(): { scores: Score[]; targets: [string, boolean][] } {
  const all = grid();
  const points = all.filter((point) => fitted(point, "io") !== undefined);
  const impossible = all.filter((point) => !points.includes(point));
  const rescued = impossible.filter((point) =>
    Object.values(PEERS).some((peer) => simulate(point, peer(point)).granted),
  );
  console.log(
    `${all.length} clusters. "fit" refuses ${impossible.length} as too small for their applications, of which a peer ` +
      `is granted ${rescued.length}. The figures are for the other ${points.length}.`,
  );

  const formulas = {
    '`"fit"`': (point) => fitted(point, "io"),
    '`"fit"`, compute': (point) => fitted(point, "compute"),
    ...PEERS,
  };
  const fairSlots = ({ vcpus, workers, apps }: Case): number => (2 * vcpus * workers) / apps;
  const results = Object.entries<(point: Case) => Ask | undefined>(formulas).map(([name, formula]) => {
    const outcomes = points.map((point) => {
      const ask = formula(point);
      return ask === undefined ? REFUSED : simulate(point, ask);
    });
    const granted = mean(outcomes.map((outcome) => Number(outcome.granted)));
    const slots = mean(outcomes.map((outcome, index) => Math.min(1, outcome.slots / fairSlots(points[index]))));
    return { name, outcomes, granted, slots, memory: median(outcomes.map((outcome) => outcome.memory)) };
  });

  const [ours] = results;
  heading(
    "Formula",
    "Fully granted",
    "Least-served task slots, mean",
    "YARN memory in use, median",
    "More slots than fit",
  );
  for (const { name, outcomes, granted, slots, memory } of results) {
    const ahead = outcomes.map((outcome, index) => Number(outcome.slots > ours.outcomes[index].slots));
    row(name, percent(granted), percent(slots), percent(memory), name in PEERS ? percent(mean(ahead)) : "");
  }
  heading(
    "Where a peer has more slots",
    "Clusters",
    "Its lead, median",
    "Its heap per task against fit's, median",
    "Can overload a worker",
  );
  for (const { name, outcomes } of results.filter((result) => result.name in PEERS)) {
    const wins = points.flatMap((point, index) => {
      const lead = outcomes[index].slots / ours.outcomes[index].slots - 1;
      return lead > 0 ? [{ lead, ...contrast(point, PEERS[name](point)) }] : [];
    });
    if (wins.length === 0) continue;
    const [lead, heap] = (["lead", "heap"] as const).map((figure) => percent(median(wins.map((win) => win[figure]))));
    row(name, wins.length, lead, heap, percent(mean(wins.map((win) => Number(win.overloads)))));
  }
  return {
    scores: results,
    targets: [
      ["every fitted plan is granted", ours.granted === 1 && rescued.length === 0],
      ["a median of 90% of memory", ours.memory >= 0.9],
      ["a mean of 92% of task slots", ours.slots >= 0.92],
    ],
  };
}

function milliseconds(action: () => unknown): number {
  const start = performance.now();
  action();
  return performance.now() - start;
}

function time(): [string, boolean][] {
  const planning = (args: PlanArgs, runs: number): number =>
    median(Array.from({ length: runs }, () => milliseconds(() => planSpark(args))));
  const usual = planning(argsFor("E8ads_v5", 8, 4), 2001);
  const large = Math.max(...["E8ads_v5", "D4ads_v5", "E96ads_v5"].map((size) => planning(argsFor(size, 1000, 64), 51)));

  // An empty environment, because settings such as NODE_EXTRA_CA_CERTS slow Node's start and flatter the ratio.
  const node = (...args: string[]): number =>
    milliseconds(() => {
      if (spawnSync(process.execPath, args, { env: {} }).status !== 0) throw new Error(`node ${args.join(" ")} failed`);
    });
  const command = [join(__dirname, "../dist/cli/main.js"), "plan", "--vm-size", "E8ads_v5", "--workers", "8"];
  const pairs = Array.from({ length: 41 }, () => [node("-e", "0"), node(...command)]);
  const [bare, ours] = [0, 1].map((side) => median(pairs.map((pair) => pair[side])));

  heading("Median time", "Measured", "Target");
  row("`planSpark`, 8 workers and 4 applications", `${usual.toFixed(2)} ms`, "under 1 ms");
  row("`planSpark`, 1,000 workers and 64 applications", `${large.toFixed(1)} ms`, "under 20 ms");
  row(
    "`hdinsight-spark plan`, against `node -e 0`",
    `${(ours / bare).toFixed(1)} times (${ours.toFixed(0)} ms)`,
    "under 4 times",
  );
  return [
    ["a usual plan in 1 ms", usual < 1],
    ["a large plan in 20 ms", large < 20],
    ["the command in 4 times a bare Node", ours < 4 * bare],
  ];
}

checkPeers();
const { scores, targets } = compare();
const { chart: chartFile } = parseArgs({ options: { chart: { type: "string" } } }).values;
if (chartFile !== undefined) writeFileSync(chartFile, chart(scores));
for (const [target, met] of [...targets, ...time()]) {
  if (met) continue;
  console.error(`Missed: ${target}.`);
  process.exitCode = 1;
}
