import { SPARK_VERSIONS } from "../catalog/versions";
import { Findings } from "../diagnostics";
import type { SparkPlan } from "../plan/result";
import { tryPlan } from "../plan/try-plan";
import type { Options } from "./options";

/** The option that stands for each argument of the plan. */
const OPTION_NAMES: ReadonlyMap<string, string> = new Map([
  ["sparkVersion", "--spark-version"],
  ["workers.vmSize", "--vm-size"],
  ["workers.count", "--workers"],
  ["workers.autoscale", "--workers"],
  ["workers.cores", "--cores"],
  ["workers.memoryGiB", "--memory-gib"],
  ["workers.yarnMemoryMiB", "--yarn-memory-mib"],
  ["workload.concurrentApps", "--apps"],
  ["workload.queues", "--queue"],
  ["workload.profile", "--profile"],
  ["workload.strategy", "--strategy"],
  ["workload.executorMemory", "--executor-memory"],
  ["workload.executorCores", "--executor-cores"],
  ["workload.driverMemory", "--driver-memory"],
  ["workload.skewedJoins", "--skewed-joins"],
  ["workload.broadcastJoinThreshold", "--broadcast-threshold"],
  ["sparkConfFiles", "--conf-file"],
]);

/** The arguments of a plan, as the options give them. They are checked by the plan, as a program's are. */
export function readPlanArgs(options: Options): object {
  const [, min, max] = /^(\d+)-(\d+)$/.exec(options.text("workers") ?? "") ?? [];
  return {
    sparkVersion: options.text("spark-version") ?? SPARK_VERSIONS[0],
    workers: {
      vmSize: options.text("vm-size"),
      ...(min === undefined
        ? { count: asNumber(options.text("workers")) }
        : { autoscale: { min: asNumber(min), max: asNumber(max) } }),
      cores: asNumber(options.text("cores")),
      memoryGiB: asNumber(options.text("memory-gib")),
      yarnMemoryMiB: asNumber(options.text("yarn-memory-mib")),
    },
    workload: {
      concurrentApps: asNumber(options.text("apps")),
      queues: readQueues(options),
      profile: options.text("profile")?.toLowerCase(),
      strategy: options.text("strategy")?.toLowerCase(),
      executorMemory: options.text("executor-memory"),
      executorCores: asNumber(options.text("executor-cores")),
      driverMemory: options.text("driver-memory"),
      python: options.has("python"),
      skewedJoins: options.has("skewed-joins"),
      broadcastJoinThreshold: options.text("broadcast-threshold"),
    },
    sparkConfFiles: options.all("conf-file"),
    sparkConf: readConf(options),
  };
}

/** Text that is no number stays text, for the plan to refuse. */
function asNumber(text: string | undefined): number | string | undefined {
  return text !== undefined && /^-?\d+(\.\d+)?$/.test(text) ? Number(text) : text;
}

function readQueues(options: Options): Record<string, object> | undefined {
  const queues = new Map<string, object>();
  for (const text of options.all("queue")) {
    const [, name, apps, borrow] = /^([^=,]+)(?:=([^=,]+))?(,borrow)?$/i.exec(text) ?? [];
    if (name === undefined)
      options.refuse("queue", `must be as in etl, etl=2 or etl=2,borrow, not ${JSON.stringify(text)}.`);
    else if (queues.has(name)) options.refuse("queue", `names ${JSON.stringify(name)} twice.`);
    else queues.set(name, { concurrentApps: asNumber(apps), borrow: borrow !== undefined });
  }
  return queues.size > 0 ? Object.fromEntries(queues) : undefined;
}

function readConf(options: Options): Record<string, string> {
  const pairs = options.all("conf").map((pair) => /^([^=]+)=([^]*)$/.exec(pair));
  if (pairs.includes(null)) options.refuse("conf", "must be KEY=VALUE, as in spark.speculation=true.");
  return Object.fromEntries(pairs.map((pair) => [pair?.[1] ?? "", pair?.[2] ?? ""]));
}

/** Plans as `planSpark` does, with files from the working folder. */
export function planFromOptions(args: unknown, findings: Findings): SparkPlan | undefined {
  const planned = new Findings();
  const plan = tryPlan(args, { root: process.cwd() }, planned);
  fileUnderOptions(planned, findings);
  return plan;
}

/** Passes the plan's findings on, each problem under the option that stands for its argument. */
export function fileUnderOptions(planned: Findings, findings: Findings): void {
  for (const problem of planned.problems) {
    const code = problem.code === "invalid-argument" ? "invalid-option" : problem.code;
    findings.problems.push({ ...problem, code, path: optionAt(problem.path) });
  }
  findings.warnings.push(...planned.warnings);
}

function optionAt(path: string): string {
  const [, quoted, bare] = /^sparkConf(?:\["(.*)"\]|\.(\w+))$/.exec(path) ?? [];
  if ((quoted ?? bare) !== undefined) return `--conf ${quoted ?? bare}`;
  const [, queue, quotedQueue] = /^workload\.queues(?:\.(\w+)|\[(".*")\])/.exec(path) ?? [];
  if ((queue ?? quotedQueue) !== undefined) return `--queue ${queue ?? quotedQueue}`;
  const holds = (argument: string): boolean =>
    path.startsWith(argument) && /^($|[.[])/.test(path.slice(argument.length));
  return [...OPTION_NAMES].find(([argument]) => holds(argument))?.[1] ?? path;
}
