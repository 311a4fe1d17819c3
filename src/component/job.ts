import * as pulumi from "@pulumi/pulumi";
import { isPlainObject } from "../common/records";
import { ArgumentError, describeWarning, Findings, isAccepted } from "../diagnostics";
import { type JobOverrides, planJob, type SparkJob } from "../plan";
import { InvalidClusterError } from "./checks";
import type { ResolvedCluster } from "./description";
import { jobSettingPath, withLibraries } from "./subjects/libraries";
import { checkClasses } from "./subjects/named-classes";

/** The `job` method of both components. */
export function jobOn(
  { plan, libraries, checks }: ResolvedCluster<unknown>,
  component: pulumi.Resource,
  overrides?: JobOverrides,
): SparkJob {
  try {
    const findings = new Findings();
    const conf =
      libraries && isPlainObject(overrides?.conf) ? withLibraries(overrides.conf, libraries, findings) : undefined;
    const job = planJob(plan, conf ? { ...overrides, conf } : overrides);
    if (!job.livy.jars?.length) {
      checkClasses(overrides?.conf ?? {}, jobSettingPath, { ...plan, staged: libraries }, findings);
    }
    const warnings = [...job.warnings, ...findings.warnings];
    for (const warning of warnings.filter((each) => !isAccepted(each, checks.accepted))) {
      void pulumi.log.warn(describeWarning(warning), component);
    }
    return { ...job, warnings };
  } catch (error) {
    if (!(error instanceof ArgumentError)) throw error;
    const problems = error.problems.map((problem) => ({ ...problem, path: `job(${problem.path})` }));
    throw new InvalidClusterError(checks.componentName, problems, checks.componentClass);
  }
}
