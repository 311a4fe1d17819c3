import { quotaCores } from "../catalog/vm-sizes";
import { counted } from "../common/words";
import type { Container, SparkPlan } from "../plan/result";
import { showMiB } from "../plan/units";
import { type Channel, printable, table, WIDTH, wrap } from "./terminal";
import { drawWorker } from "./worker-picture";

const LABEL_WIDTH = 16;

const LIMITS: Record<SparkPlan["limitedBy"], readonly [string, string]> = {
  cores: ["cores", "More workers or fewer applications would give each more executors. More memory would not."],
  memory: ["memory", "The workers have no sure room for one more executor for every application."],
  setting: ["a setting", "The count is not left to the plan."],
};

/** A plan as a person reads it. */
export function renderPlan(plan: SparkPlan, out: Channel): string[] {
  const { workers, node, executor, driver, reasons, executorsPerApp, guaranteedExecutorsPerApp } = plan;
  const entry = (label: string, value: string, reason: string): string[] => [
    out.paint("bold", label.padEnd(LABEL_WIDTH)) + value,
    ...wrap(printable(reason), WIDTH - LABEL_WIDTH).map((line) => " ".repeat(LABEL_WIDTH) + out.paint("dim", line)),
  ];
  const count = workers.min === workers.max ? `${workers.min}` : `${workers.min} to ${workers.max}`;
  const guarantee =
    guaranteedExecutorsPerApp === executorsPerApp
      ? "guaranteed"
      : guaranteedExecutorsPerApp === 0
        ? "no guarantee"
        : `only ${guaranteedExecutorsPerApp} guaranteed`;
  const quota = quotaCores(plan);
  const { "spark.default.parallelism": rdd, "spark.sql.shuffle.partitions": sql } = plan.sparkDefaults;
  return [
    out.paint(
      "bold",
      `Spark ${plan.sparkVersion} on ${count} x ${workers.vmSize}, for ${counted(plan.concurrentApps, "application")} at once`,
    ),
    "",
    ...entry(
      "Executors",
      `${executorsPerApp} per application (${guarantee}), ${counted(plan.taskSlotsPerApp, "task slot")}`,
      reasons.executors,
    ),
    ...entry("Limited by", ...LIMITS[plan.limitedBy]),
    ...entry("Executor cores", String(executor.cores), reasons.executorCores),
    ...entry("Executor memory", describeMemory(executor), reasons.executorMemory),
    ...entry("Driver memory", describeMemory(driver), reasons.driverMemory),
    ...entry("Partitions", printable(`${rdd}, and ${sql} in SQL`), reasons.parallelism),
    ...entry("YARN", `${showMiB(node.yarnMemoryMiB)} and ${node.yarnVcores} vcores per worker`, reasons.yarnMemory),
    ...entry(
      "Quota",
      `${quota.total} cores`,
      `${quota.workers} for workers and ${quota.head} for head nodes. Azure does not count ZooKeeper.`,
    ),
    "",
    ...renderQueues(plan, out),
    ...drawWorker(plan, out),
    "",
    out.paint("bold", "Spark settings"),
    ...renderSettings(plan, out),
  ];
}

function renderQueues({ queues }: SparkPlan, out: Channel): string[] {
  if (queues === undefined) return [];
  const heading = ["Queue", "Applications", "Borrows", "Alone", "All queues busy", "YARN queues"];
  const rows = Object.entries(queues).map(([name, queue]) => {
    const [first = "", ...others] = new Set(queue.yarnQueues);
    return [
      name,
      queue.concurrentApps,
      queue.borrow ? "yes" : "no",
      queue.maxExecutorsPerApp,
      queue.guaranteedExecutorsPerApp,
      [first, others.at(-1)].filter(Boolean).join(others.length > 1 ? " ... " : ", "),
    ];
  });
  return [out.paint("bold", "Executors per application"), ...table(out, heading, rows).map((line) => `  ${line}`), ""];
}

function describeMemory({ heapMiB, overheadMiB, containerMiB }: Container): string {
  return `${showMiB(heapMiB)} heap + ${showMiB(overheadMiB)} overhead, in a container of ${showMiB(containerMiB)}`;
}

function renderSettings({ sparkDefaults, origins }: SparkPlan, out: Channel): string[] {
  const width = Object.keys(sparkDefaults).reduce((most, key) => Math.min(48, Math.max(most, key.length)), 0);
  const named = (source: string): string => (source === "sparkConf" ? "--conf" : source);
  return Object.entries(sparkDefaults).map(([key, value]) => {
    const { source, overrode } = origins[key] ?? { source: "planned", overrode: [] };
    const losers = overrode
      .filter((loser) => loser.value !== value)
      .map((loser) => `, over ${loser.value} (${named(loser.source)})`);
    const origin = source === "planned" ? "" : printable(`  from ${named(source)}${losers.join("")}`);
    return `  ${key.padEnd(width)}  ${printable(value)}${out.paint("dim", origin)}`;
  });
}
