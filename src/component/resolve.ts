import { isAbsolute } from "node:path";
import * as pulumi from "@pulumi/pulumi";
import * as z from "zod";
import { SettingsBuilder } from "../ambari-config/builder";
import { describeProblem, parseFields } from "../diagnostics";
import { projectRoot } from "../plan/project-root";
import { tryPlan } from "../plan/try-plan";
import type { SparkClusterArgs } from "./args";
import type { Checks } from "./checks";
import { checkClaim } from "./claims";
import type { AmbariSettings, ResolvedCluster, Subject } from "./description";
import type { ExistingSparkClusterArgs } from "./existing/args";
import { readLibraries } from "./subjects/libraries";
import { readScripts } from "./subjects/scripts";

const OLDEST_CLI = "3.248.0";

/** For an error that a constructor threw, resolves once the mistakes that were found after it are logged too. */
export const lateReports = new WeakMap<Error, Promise<void>>();

/**
 * Parses and checks a component's arguments, and reads the files that they name.
 *
 * @throws InvalidClusterError with every mistake that plain values show.
 */
export function resolveCluster<Args>(
  subjects: readonly Omit<Subject<never>, "describe">[],
  given: Args,
  checks: Checks,
): ResolvedCluster<Args> {
  // Under mocks and in an inline program, the SDK gives a placeholder.
  const reported = pulumi.runtime.getRootDirectory();
  const root = isAbsolute(reported) ? reported : projectRoot();
  const schema = z.strictObject(Object.assign({}, ...subjects.map((subject) => subject.schema)) as z.ZodRawShape);
  const args: Partial<SparkClusterArgs & Pick<ExistingSparkClusterArgs, "unmanaged">> = parseFields(
    schema,
    given ?? {},
    [],
    checks,
  );
  checks.accepted = args.accept;

  const { sparkVersion, workers, workload, sparkConf, sparkConfFiles, configurations, unmanaged } = args;
  const plan = tryPlan(
    { sparkVersion, workers, workload, sparkConf, sparkConfFiles },
    { root, configurations, unmanaged },
    checks,
  );
  const libraries = readLibraries(args, root, checks);
  const userScripts = readScripts(args.scriptActions ?? [], root, checks);
  const ambari: AmbariSettings = { types: new SettingsBuilder(), sparkDefaults: {} };
  for (const { check, configure } of subjects) {
    check?.({ args, plan, libraries, checks });
    configure?.({ args, plan, libraries, checks }, ambari);
  }

  if (plan === undefined || checks.problems.length > 0) {
    const error = checks.takeError();
    lateReports.set(error, reportLateProblems(checks));
    throw error;
  }
  checkEngine(checks);
  for (const claim of subjects.flatMap(({ claims }) => claims?.(args) ?? [])) if (claim) checkClaim(claim, checks);
  return { args: given, plan, libraries, userScripts, ambari, checks };
}

/** An older engine would pass over `replaceWith`, and an edit that must replace the cluster would not. */
function checkEngine(checks: Checks): void {
  const message = `This package needs the Pulumi CLI ${OLDEST_CLI} or later. Upgrade it.`;
  checks.wait(pulumi.requirePulumiVersion(`>=${OLDEST_CLI}`).catch(() => checks.refuse("pulumi-too-old", "", message)));
}

/** The constructor cannot wait for a secret such as the password, but the same run should still say what is wrong with it. */
async function reportLateProblems(checks: Checks): Promise<void> {
  await checks.finish().catch(() => undefined);
  for (const problem of checks.problems) await pulumi.log.error(`${checks.subject}: ${describeProblem(problem)}`);
}
