import { FIXED_NODES, findVmSize, LARGE_CLUSTER } from "../catalog/vm-sizes";
import { Findings } from "../diagnostics";
import { assemblePlan, type TypedArgs } from "../plan/assemble";
import type { SparkPlan } from "../plan/result";

/** The option that stands for each argument. */
const OPTION_NAMES: Partial<Record<string, string>> = {
  "workers.vmSize": "--vm-size",
  "workers.count": "--workers",
  "workers.autoscale": "--workers",
  "workers.cores": "--cores",
  "workers.memoryGiB": "--memory-gib",
  "workers.yarnMemoryMiB": "--yarn-memory-mib",
  "workload.concurrentApps": "--apps",
  "workload.executorMemory": "--executor-memory",
  "workload.executorCores": "--executor-cores",
  "workload.driverMemory": "--driver-memory",
  "workload.skewedJoins": "--skewed-joins",
  "workload.broadcastJoinThreshold": "--broadcast-threshold",
  sparkVersion: "--spark-version",
};

/** Rewrites the arguments that a text names as the options that stand for them. */
export function inOptionNames(text: string): string {
  return text
    .replace(/\b(work(ers|load)\.\w+|sparkVersion)\b/g, (name) => OPTION_NAMES[name] ?? name)
    .replace(/\bsparkConfFiles\[\d+\]/g, "--conf-file")
    .replace(/\bsparkConf(?:\["([^"]*)"\]|\.(\w+))/g, "--conf $1$2");
}

/** Plans as `planSpark` does, with files from the working folder and with findings in terms of options. */
export function planFromOptions(args: TypedArgs, findings: Findings): SparkPlan | undefined {
  const own = new Findings();
  const plan = assemblePlan(args, process.cwd(), own);
  for (const { code, path, message } of own.problems)
    findings.refuse(code, inOptionNames(path), inOptionNames(message));
  for (const { code, message } of own.warnings) findings.warn(code, inOptionNames(message));
  return plan;
}

/** The vCPUs of quota that a cluster needs at its largest, with the default sizes for its other nodes. */
export function quotaCores({ workers }: SparkPlan): {
  workers: number;
  head: number;
  zookeeper: number;
  total: number;
} {
  const of = ({ count, vmSize }: { count: number; vmSize: string }): number => count * (findVmSize(vmSize)?.cores ?? 0);
  const largeHeads = workers.max > LARGE_CLUSTER.workers ? FIXED_NODES.head.count * LARGE_CLUSTER.headCores : 0;
  const head = Math.max(of(FIXED_NODES.head), largeHeads);
  const cores = { workers: workers.max * workers.cores, head, zookeeper: of(FIXED_NODES.zookeeper) };
  return { ...cores, total: cores.workers + cores.head + cores.zookeeper };
}
