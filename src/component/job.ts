import * as pulumi from "@pulumi/pulumi";
import { ArgumentError, describeWarning, isAccepted } from "../diagnostics";
import { type JobOverrides, planJob, type SparkJob } from "../plan";
import { InvalidClusterError } from "./checks";
import type { ResolvedCluster } from "./description";

/** The `job` method of both components. */
export function jobOn(
  { plan, checks }: ResolvedCluster<unknown>,
  component: pulumi.Resource,
  overrides?: JobOverrides,
): SparkJob {
  try {
    const job = planJob(plan, overrides);
    const shown = job.warnings.filter((warning) => !isAccepted(warning, checks.accepted));
    for (const warning of shown) void pulumi.log.warn(describeWarning(warning), component);
    return job;
  } catch (error) {
    if (!(error instanceof ArgumentError)) throw error;
    const problems = error.problems.map((problem) => ({ ...problem, path: `job(${problem.path})` }));
    throw new InvalidClusterError(checks.componentName, problems, checks.componentClass);
  }
}
