import { SPARK_VERSIONS } from "../catalog/versions";
import type { WorkersArgs } from "../plan/args";
import type { TypedArgs } from "../plan/assemble";
import { DEFAULT_APPS, describeRange, LIMITS, PROFILES, STRATEGIES } from "../plan/limits";
import { encodeProperty, redactPlan } from "../plan/settings";
import type { Command } from "./command";
import type { Options } from "./options";
import { renderPlan } from "./plan-text";
import { planFromOptions } from "./planning";

export const command: Command = {
  usage: "--vm-size SIZE --workers N [options]",
  description:
    "Sizes Spark for a cluster, and prints the reason for each number, a picture of a worker's memory, the quota " +
    "needed and the final settings. It needs no Pulumi and no login.",
  examples: [
    "plan --vm-size E8ads_v5 --workers 4 --apps 2",
    "plan --vm-size D16ads_v5 --workers 3-20 --python --json",
    "plan --vm-size E8ads_v5 --workers 4 --conf-file etl.conf --format conf > spark-defaults.conf",
  ],
  options: {
    "vm-size": { value: "SIZE", help: 'The size of a worker, in any spelling. "sizes" lists them.' },
    workers: { value: "N", help: "The number of workers, or a range such as 3-20 for autoscale." },
    apps: { value: "N", help: `Jobs and open notebooks at once. Default: ${DEFAULT_APPS}.` },
    "spark-version": { value: "V", help: `${SPARK_VERSIONS.join(", ")}. Default: ${SPARK_VERSIONS[0]}.` },
    profile: { value: "P", help: `${PROFILES.join(", ")}. Default: io.` },
    strategy: { value: "S", help: "fit, or guide for Microsoft's formula. Default: fit." },
    "executor-memory": { value: "SIZE", help: "Pins an executor's heap, as in 6g." },
    "executor-cores": { value: "N", help: "Pins an executor's cores." },
    "driver-memory": { value: "SIZE", help: "Pins the driver's heap." },
    python: { help: "Leaves room for Python workers." },
    "skewed-joins": { help: "Has Spark split the oversized partitions of a join." },
    "broadcast-threshold": { value: "SIZE", help: "The largest table to broadcast, or -1 for none." },
    "conf-file": { value: "FILE", repeats: true, help: "A spark-defaults.conf to lay over the plan." },
    conf: { value: "KEY=VALUE", repeats: true, help: "A setting to lay over the plan and the files." },
    cores: { value: "N", help: "The vCPUs of a size that the catalogue lacks." },
    "memory-gib": { value: "N", help: "The memory of a size that the catalogue lacks." },
    "yarn-memory-mib": { value: "N", help: "YARN's share of a worker." },
    format: { value: "F", help: "text, json or conf. Only conf shows credentials. Default: text." },
    json: { help: "Short for --format json: the result of planSpark." },
  },

  run({ options, findings, terminal: { out } }) {
    const format = options.choice("format", ["text", "json", "conf"]) ?? (options.has("json") ? "json" : "text");
    if (options.has("json") && format !== "json") options.refuse("json", `cannot go with --format ${format}.`);
    const args = readArgs(options);
    const plan = findings.problems.length === 0 ? planFromOptions(args, findings) : undefined;
    if (plan === undefined) return;
    if (format === "json") out.print(JSON.stringify(redactPlan(plan), undefined, 2));
    else if (format === "text") out.print(renderPlan(redactPlan(plan), out).join("\n"));
    else out.print(toConf(plan.sparkDefaults));
  },
};

function toConf(settings: Readonly<Record<string, string>>): string {
  return Object.entries(settings)
    .map(([key, value]) => `${key} ${encodeProperty(value)}`)
    .join("\n");
}

function readArgs(options: Options): TypedArgs {
  options.require("vm-size", "workers");
  return {
    sparkVersion: options.choice("spark-version", SPARK_VERSIONS) ?? SPARK_VERSIONS[0],
    workers: {
      vmSize: options.text("vm-size"),
      ...readWorkers(options),
      cores: options.integer("cores", LIMITS.cores),
      memoryGiB: options.number("memory-gib", LIMITS.memoryGiB),
      yarnMemoryMiB: options.integer("yarn-memory-mib", LIMITS.yarnMemoryMiB),
    },
    workload: {
      concurrentApps: options.integer("apps", LIMITS.apps),
      profile: options.choice("profile", PROFILES),
      strategy: options.choice("strategy", STRATEGIES),
      executorMemory: options.text("executor-memory"),
      executorCores: options.integer("executor-cores", LIMITS.cores),
      driverMemory: options.text("driver-memory"),
      python: options.has("python"),
      skewedJoins: options.has("skewed-joins"),
      broadcastJoinThreshold: options.text("broadcast-threshold"),
    },
    sparkConfFiles: options.all("conf-file"),
    sparkConf: readConf(options),
  };
}

function readWorkers(options: Options): Pick<WorkersArgs, "count" | "autoscale"> {
  const [, min, max] = (/^(\d+)-(\d+)$/.exec(options.text("workers") ?? "") ?? []).map(Number);
  if (min === undefined || max === undefined) return { count: options.integer("workers", LIMITS.workers) };
  if (min < LIMITS.workers.min || max > LIMITS.workers.max) {
    options.refuse("workers", `must have ${describeRange(LIMITS.workers)} at each end, not ${min}-${max}.`);
  }
  return { autoscale: { min, max } };
}

function readConf(options: Options): Record<string, string> {
  const pairs = options.all("conf").map((pair) => /^([^=]+)=([^]*)$/.exec(pair));
  if (pairs.includes(null)) options.refuse("conf", "must be KEY=VALUE, as in spark.speculation=true.");
  return Object.fromEntries(pairs.map((pair) => [pair?.[1] ?? "", pair?.[2] ?? ""]));
}
