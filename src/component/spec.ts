import { isAbsolute } from "node:path";
import * as pulumi from "@pulumi/pulumi";
import { SPARK_VERSIONS } from "../catalog/versions";
import { describeProblem } from "../diagnostics";
import { type Libraries, prepareLibraries } from "../libraries";
import type { SparkPlan } from "../plan";
import { tryPlan } from "../plan/try-plan";
import { projectRoot } from "../plan/project-root";
import type { SparkClusterArgs } from "./args/cluster";
import { Checks, InvalidClusterError } from "./checks/checks";
import { checkEngine } from "./checks/engine";
import { checkIntegrations } from "./checks/integrations";
import { checkLogins } from "./checks/logins";
import { checkNeighbours } from "./checks/neighbours";
import { checkNodes, type NodeSizes } from "./checks/nodes";
import { checkPlacement } from "./checks/placement";
import { wellFormedArguments } from "./checks/schema";
import { checkStorage, refuseGen1 } from "./checks/storage";
import { readScripts, type UserScript } from "./scripts";
import { type ResolvedSettings, resolveSettings } from "./settings";

/** A cluster, worked out from its arguments and the files that they name. Nothing has been declared yet. */
export interface ClusterSpec {
  readonly args: SparkClusterArgs;
  readonly plan: SparkPlan;
  readonly sizes: NodeSizes;
  readonly libraries?: Libraries;
  readonly scripts: readonly UserScript[];
  readonly settings: ResolvedSettings;
  /** The warnings so far, and the checks that still wait for an `Output`. */
  readonly checks: Checks;
}

/** @throws InvalidClusterError with every mistake that plain values show. */
export function resolveSpec(name: string, given: SparkClusterArgs): ClusterSpec {
  const checks = new Checks();
  // Under mocks and in an inline program, the SDK gives a placeholder.
  const reported = pulumi.runtime.getRootDirectory();
  const root = isAbsolute(reported) ? reported : projectRoot();
  const isGen1 = refuseGen1("storage.kind", given?.storage?.kind, checks);
  const args = wellFormedArguments(isGen1 ? { ...given, storage: undefined } : given, checks);

  const { sparkVersion, workers, workload, sparkConf, sparkConfFiles } = args;
  const plan = tryPlan({ sparkVersion, workers, workload, sparkConf, sparkConfFiles }, { root }, checks);
  const sizes = checkNodes(args, plan, checks);
  const libraries = readLibraries(args, root, checks);
  const scripts = readScripts(args.scriptActions ?? [], root, checks);
  const settings = resolveSettings(args, plan, libraries, checks);
  checkPlacement(args, checks);
  checkLogins(args, checks);
  checkStorage(args.storage ?? {}, checks);
  checkIntegrations(args, checks);

  if (plan === undefined || sizes === undefined || checks.problems.length > 0) {
    const problems = checks.problems.splice(0);
    void reportLateProblems(name, checks);
    throw new InvalidClusterError(name, problems);
  }
  checkEngine(checks);
  checkNeighbours(name, given, checks);
  return { args: given, plan, sizes, libraries, scripts, settings, checks };
}

function readLibraries(args: Partial<SparkClusterArgs>, root: string, checks: Checks): Libraries | undefined {
  if (args.libraries === undefined) return undefined;
  const { pipIndexUrl, ...libraries } = args.libraries;
  const path = "libraries.pipIndexUrl";
  checks.text(path, pipIndexUrl, (url) => {
    if (/^https?:\/\/\S+$/.test(url) && URL.canParse(url)) return;
    checks.refuse("invalid-argument", path, "must be an http(s) address, with special characters percent-encoded.");
  });
  // A wrong version has been reported. The files are still worth a look.
  const sparkVersion = SPARK_VERSIONS.find((version) => version === args.sparkVersion) ?? SPARK_VERSIONS[0];
  return prepareLibraries(libraries, { root, sparkVersion, privateIndex: pipIndexUrl !== undefined }, checks);
}

/** The constructor cannot wait for a secret such as the password, but the same run should still say what is wrong with it. */
async function reportLateProblems(name: string, checks: Checks): Promise<void> {
  await checks.finish().catch(() => undefined);
  for (const problem of checks.problems) await pulumi.log.error(`SparkCluster "${name}": ${describeProblem(problem)}`);
}
