import { ArgumentError, Findings } from "../diagnostics/findings";
import type { PlanArgs } from "./args";
import { tryPlan } from "./try-plan";
import { projectRoot } from "./project-root";
import type { SparkPlan } from "./result";

export type {
  Autoscale,
  LoadAutoscale,
  ScheduleAutoscale,
  ScheduleStep,
  Weekday,
  WEEKDAYS,
} from "../catalog/autoscale";
export type { SparkVersion } from "../catalog/versions";
export type { Code, CODES } from "../diagnostics/codes";
export { ArgumentError } from "../diagnostics/findings";
export type { Fields, Problem, Warning } from "../diagnostics/findings";
export type {
  JobOverrides,
  PlanArgs,
  Profile,
  QueueArgs,
  SettingValue,
  Strategy,
  WorkersArgs,
  WorkloadArgs,
} from "./args";
export { planJob } from "./job";
export type { Container, LivyBody, Origin, PlannedQueue, Reasoned, SparkJob, SparkPlan } from "./result";

/**
 * Sizes Spark for a cluster and its workload, and lays the user's settings over the result.
 * Relative files start at the nearest folder with a `Pulumi.yaml`, or else at the working folder.
 *
 * @throws {@link ArgumentError} with every problem in the arguments.
 */
export function planSpark(args: PlanArgs): SparkPlan {
  const findings = new Findings();
  const readsFiles = (args as PlanArgs | undefined)?.sparkConfFiles !== undefined;
  const plan = tryPlan(args, { root: readsFiles ? projectRoot() : "." }, findings);
  if (plan === undefined) throw new ArgumentError("The Spark plan", findings.problems);
  return plan;
}
