import { getOwn } from "../../common/records";
import { counted, listed } from "../../common/words";
import { didYouMean, type Findings } from "../../diagnostics";
import type { JobOverrides } from "../args";
import { parallelismSettings } from "../planned-settings";
import type { SparkPlan } from "../result";
import type { Settings } from "../settings/layers";
import type { Sizing } from "../sizing/request";
import { checkQueueSetting, DEFAULT_QUEUE, QUEUE_KEY } from "./declared";
import { lends } from "./index";

/** Where a job runs. */
export interface Placement {
  /** The plan, with the counts of the job's queue. */
  readonly plan: SparkPlan;
  /** The YARN queue to submit to. Absent where the job is to follow the cluster's setting. */
  readonly yarnQueue?: string;
  /** Planned settings in which the job's queue differs from `default`. */
  readonly settings: Readonly<Record<string, string>>;
}

/** Finds a job's queue. `spark.yarn.queue` in its settings wins over `queue`. */
export function placeJob(
  plan: SparkPlan,
  job: Pick<JobOverrides, "queue" | "slot">,
  jobSettings: Settings,
  findings: Findings,
): Placement {
  const { queue: name = DEFAULT_QUEUE, slot = 1 } = job;
  const unplaced = { plan, settings: {} };
  const names = Object.keys(plan.queues ?? { [DEFAULT_QUEUE]: true });
  if (!names.includes(name)) {
    const known = plan.queues ? `The cluster has ${listed(names, 12)}.` : "Declare it in workload.queues.";
    const message = `${JSON.stringify(name.slice(0, 80))} is not a queue of this cluster.`;
    findings.refuse("unknown-queue", "queue", message + (didYouMean(name, names) || ` ${known}`));
    return unplaced;
  }
  const named = getOwn(plan.queues, name);
  const apps = named?.concurrentApps ?? plan.concurrentApps;
  if (slot > apps) {
    findings.refuse("invalid-argument", "slot", `is ${slot}, but "${name}" has ${counted(apps, "application")}.`);
  }
  if (named === undefined) return unplaced;

  const queues = Object.values(plan.queues ?? {});
  const leaves = queues.flatMap((queue) => queue.yarnQueues);
  checkQueueSetting(leaves, jobSettings, findings);
  const set = jobSettings.effective(QUEUE_KEY)?.value.trim();
  if (set === undefined && job.slot === undefined && new Set(named.yarnQueues).size > 1) {
    findings.warn(
      "shared-slot",
      `The job takes slot 1 of the ${apps} in "${name}". Jobs in one slot share one guarantee, and the first keeps what ` +
        "it has. Give each job that runs at the same time a slot of its own.",
      { path: "slot", fields: { queue: name, slots: apps } },
    );
  }
  const queue = queues.find(({ yarnQueues }) => yarnQueues.includes(set ?? "")) ?? named;
  const { maxExecutorsPerApp } = queue;
  const tasks = Math.floor(plan.executor.cores / Number(plan.sparkDefaults["spark.task.cpus"] ?? 1));
  const differing = Object.entries(parallelismSettings(maxExecutorsPerApp * tasks)).filter(
    ([key, value]) => plan.origins[key]?.source === "planned" && plan.sparkDefaults[key] !== value,
  );
  return {
    plan: { ...plan, maxExecutorsPerApp },
    yarnQueue: set ?? named.yarnQueues[slot - 1],
    settings: Object.fromEntries(differing),
  };
}

/** Preemption counts memory, and is exact only while every container is of a planned size. */
export function warnIfResized(plan: SparkPlan, sizing: Sizing, findings: Findings): void {
  if (!lends(Object.values(plan.queues ?? {}), plan.concurrentApps)) return;
  for (const role of ["executor", "driver"] as const) {
    if (sizing[role].containerMiB === plan[role].containerMiB) continue;
    findings.warn(
      "not-guaranteed",
      `The job's ${role} is not of the planned size, on which the shares of borrowing queues rest. While it runs, an ` +
        `application can stay short of its guarantee, or lose executors again and again. Set workload.${role}Memory instead.`,
      { path: `${role}Memory` },
    );
  }
}
