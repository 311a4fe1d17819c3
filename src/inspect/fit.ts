import type { SparkVersion } from "../catalog/versions";
import { findVmSize } from "../catalog/vm-sizes";
import { keysOf, withChanges } from "../common/records";
import { Findings, formatPath, type Problem } from "../diagnostics";
import type { SparkPlan, WorkersArgs } from "../plan";
import { DECIDING_KEYS } from "../plan/sizing/keys";
import { tryPlan } from "../plan/try-plan";
import { defaultYarnMemoryMiB } from "../plan/workers";
import type { ClusterFacts } from "./facts";

type Conf = Readonly<Record<string, string>>;

/** The part of a plan's arguments that the cluster itself decides. */
export interface Hardware {
  readonly sparkVersion: SparkVersion;
  readonly workers: WorkersArgs;
}

/** Arguments that the planner takes, with their plan. */
export interface Fit extends Hardware {
  readonly sparkConf: Conf;
  readonly plan: SparkPlan;
  /** The settings that had to be left out, each with the planner's reason. */
  readonly refused: ReadonlyMap<string, Problem>;
}

/** For a size that the catalogue lacks, the cores are read from its name and the memory from YARN's share. */
export function workersOf(
  { running: _, ...workers }: NonNullable<ClusterFacts["workers"]>,
  yarnMemoryMiB: number | undefined,
): WorkersArgs {
  const cores = Number(/\d+/.exec(workers.vmSize)?.[0]);
  if (findVmSize(workers.vmSize) !== undefined || yarnMemoryMiB === undefined || !(cores > 0)) return workers;
  let memoryGiB = Math.ceil(yarnMemoryMiB / 1024);
  while (defaultYarnMemoryMiB(memoryGiB) < yarnMemoryMiB) memoryGiB++;
  return { ...workers, cores, memoryGiB };
}

/**
 * Plans with as much of `sparkConf` as the planner takes. A running cluster can have settings that a program would be
 * refused, so this first lowers the number of applications, and then leaves settings out.
 */
export function fitPlan(hardware: Hardware, apps: number, given: Conf): Fit | { problems: readonly Problem[] } {
  const refused = new Map<string, Problem>();
  for (;;) {
    const sparkConf = withChanges(
      given,
      [...refused.keys()].map((key) => [key, undefined]),
    );
    let problems: readonly Problem[] = [];
    for (let concurrentApps = apps; concurrentApps >= 1; concurrentApps = fewer(concurrentApps)) {
      const findings = new Findings();
      const plan = tryPlan({ ...hardware, workload: { concurrentApps }, sparkConf }, { root: "." }, findings);
      if (plan !== undefined) return { ...hardware, sparkConf, plan, refused };
      problems = findings.problems;
    }

    const keys = keysOf(sparkConf);
    const problemAt = new Map(problems.map((problem) => [problem.path, problem]));
    const before = refused.size;
    for (const key of keys) {
      const problem = problemAt.get(formatPath(["sparkConf", key]));
      if (problem) refused.set(key, problem);
    }
    const [first] = problems;
    if (refused.size === before && first)
      for (const key of keys.filter((each) => DECIDING_KEYS.has(each))) refused.set(key, first);
    if (refused.size === before) return { problems };
  }
}

function fewer(apps: number): number {
  return Math.min(apps - 1, Math.ceil(apps * 0.8));
}
