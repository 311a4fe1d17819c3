import { SPARK_VERSIONS } from "../catalog/versions";
import { DEFAULT_APPS, PROFILES } from "../plan/limits";
import { encodeProperty, redactPlan } from "../plan/settings";
import type { Command } from "./command";
import { renderPlan } from "./plan-text";
import { planFromOptions, readPlanArgs } from "./planning";

export const command: Command = {
  usage: "--vm-size SIZE --workers N [options]",
  description:
    "Sizes Spark for a cluster, and prints the reason for each number, a picture of a worker's memory, the quota " +
    "needed and the final settings. It needs no Pulumi and no login. Each option stands for an argument of " +
    "SparkCluster, and reasons and warnings name that argument.",
  examples: [
    "plan --vm-size E8ads_v5 --workers 4 --apps 2",
    "plan --vm-size E8ads_v5 --workers 8 --queue default=2 --queue etl=2,borrow",
    "plan --vm-size D16ads_v5 --workers 3-20 --python --json",
    "plan --vm-size E8ads_v5 --workers 4 --conf-file etl.conf --format conf > spark-defaults.conf",
  ],
  options: {
    "vm-size": { value: "SIZE", help: 'The size of a worker, in any spelling. "sizes" lists them.' },
    workers: { value: "N", help: "The number of workers, or a range such as 3-20 for autoscale." },
    apps: { value: "N", help: `Jobs and open notebooks at once. Default: ${DEFAULT_APPS}.` },
    queue: { value: "NAME[=N][,borrow]", repeats: true, help: "A queue for N applications, in place of --apps." },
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
    cores: { value: "N", help: "workers.cores: the vCPUs of a size that the catalogue lacks." },
    "memory-gib": { value: "N", help: "workers.memoryGiB: the memory of such a size." },
    "yarn-memory-mib": { value: "N", help: "workers.yarnMemoryMiB: YARN's share of a worker." },
    format: { value: "F", help: "text, json or conf. Only conf shows credentials. Default: text." },
    json: { help: "Short for --format json: the result of planSpark." },
  },

  run({ options, findings, terminal: { out } }) {
    const format = options.choice("format", ["text", "json", "conf"]) ?? (options.has("json") ? "json" : "text");
    if (options.has("json") && format !== "json") options.refuse("json", `cannot go with --format ${format}.`);
    options.require("vm-size", "workers");
    const args = readPlanArgs(options);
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
