import { quotaCores, VM_SIZES, type VmSize } from "../catalog/vm-sizes";
import { counted } from "../common/words";
import { Findings } from "../diagnostics";
import { DEFAULT_APPS, LIMITS, PROFILES } from "../plan/limits";
import type { SparkPlan } from "../plan/result";
import { parsePlanArgs } from "../plan/schema";
import { pinsFromWorkload } from "../plan/sizing/pins";
import { PROFILE_SHAPES } from "../plan/sizing/request";
import { smallest } from "../plan/sizing/search";
import type { Command } from "./command";
import { fileUnderOptions, planFromOptions, readPlanArgs } from "./planning";
import { table } from "./terminal";

const SHOWN = 8;

/** Stands in while the workload is checked: the workers are what this command looks for. */
const ANY_WORKERS = { vmSize: "" };

export const command: Command = {
  usage: "--executors N --executor-memory SIZE [options]",
  description:
    "Lists the clusters with the fewest worker cores on which YARN grants every application the wanted executors. " +
    "Among equals, the one with the least memory comes first.",
  examples: ["suggest --apps 2 --executors 10 --executor-memory 8g"],
  options: {
    executors: { value: "N", help: "The executors that each application needs." },
    "executor-memory": { value: "SIZE", help: "The heap of each, as in 8g." },
    "executor-cores": { value: "N", help: "The cores of each. Default: the profile's." },
    apps: { value: "N", help: `Jobs and open notebooks at once. Default: ${DEFAULT_APPS}.` },
    "driver-memory": { value: "SIZE", help: "The driver's heap. Default: planned." },
    profile: { value: "P", help: `${PROFILES.join(", ")}. Default: io.` },
    python: { help: "Leaves room for Python workers." },
    all: { help: "Also considers the series before v4, for which new quota is hard to get." },
    limit: { value: "N", help: `How many clusters to list. Default: ${SHOWN}.` },
    json: { help: "Prints JSON." },
  },

  run({ options, findings, terminal: { out } }) {
    options.require("executors", "executor-memory");
    const executors = options.integer("executors", LIMITS.executors);
    const limit = options.integer("limit", { min: 1, max: VM_SIZES.length }) ?? SHOWN;
    const checked = new Findings();
    const { workload: given = {}, ...rest } = parsePlanArgs(
      { ...readPlanArgs(options), workers: ANY_WORKERS },
      checked,
    );
    pinsFromWorkload(given, checked);
    fileUnderOptions(checked, findings);
    const workload = { ...given, executorCores: given.executorCores ?? PROFILE_SHAPES[given.profile ?? "io"].cores };
    if (executors === undefined || findings.problems.length > 0) return;

    const clusters = VM_SIZES.filter((size) => size.roles.includes("worker") && size.successor === undefined)
      .filter((size) => options.has("all") || /_v[45]$/.test(size.name))
      .flatMap((size) => smallestCluster(size, { ...rest, workload }, executors) ?? [])
      .map(summarize)
      .sort((a, b) => a.workerCores - b.workerCores || a.workerMemoryGiB - b.workerMemoryGiB)
      .slice(0, limit);
    if (clusters.length === 0) {
      const wanted = `${counted(executors, "executor")} of ${workload.executorMemory}`;
      const message = `No size gives each application ${wanted} on up to ${LIMITS.workers.max} workers. Ask for less.`;
      return findings.refuse("no-suggestion", "", message);
    }
    if (options.has("json")) return out.print(JSON.stringify(clusters, undefined, 2));
    const heading = ["Size", "Workers", "Cores", "GiB", "Executors per application", "Quota cores"];
    out.print(...table(out, heading, clusters.map(Object.values<string | number>)));
  },
};

function smallestCluster(size: VmSize, args: object, executors: number): SparkPlan | undefined {
  const planOn = (count: number): SparkPlan | undefined =>
    planFromOptions({ ...args, workers: { vmSize: size.name, count } }, new Findings());
  const count = smallest(1, LIMITS.workers.max, (workers) => (planOn(workers)?.executorsPerApp ?? 0) >= executors);
  return count === undefined ? undefined : planOn(count);
}

/** In the order of the table's columns. */
type Suggestion = { vmSize: string } & Record<
  "workers" | "workerCores" | "workerMemoryGiB" | "executorsPerApp" | "quotaCores",
  number
>;

function summarize(plan: SparkPlan): Suggestion {
  const { vmSize, max: workers, cores, memoryGiB } = plan.workers;
  return {
    vmSize,
    workers,
    workerCores: workers * cores,
    workerMemoryGiB: workers * memoryGiB,
    executorsPerApp: plan.executorsPerApp,
    quotaCores: quotaCores(plan).total,
  };
}
