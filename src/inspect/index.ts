import { SPARK_VERSIONS } from "../catalog/versions";
import { listed } from "../common/words";
import { describeProblem, type Warning } from "../diagnostics";
import type { Survey } from "../live/existing/survey";
import { DEFAULT_APPS } from "../plan/limits";
import { type Capacity, capacityToday, type Share, shareOf } from "./capacity";
import { type ClusterFacts, factsOf } from "./facts";
import { type Finding, ofAmbari, ofCapacity, ofCluster, ofProgram, ofScripts, ofSettings } from "./findings";
import { fitPlan, type Hardware, workersOf } from "./fit";
import type { Overwrite } from "./program/draft";
import { asJson, configValuesOf, type Program } from "./program/model";
import { type Language, printProgram } from "./program/print";
import { propose } from "./proposal";
import { suggestQueue } from "./queues";
import { type PersistedScript, persistedScripts } from "./scripts";
import { type CustomSetting, type LiveSettings, readSettings } from "./settings";

export interface InspectOptions {
  readonly resourceId: string;
  readonly language: Language;
  /** Writes a `SparkCluster` in place of an `ExistingSparkCluster`. */
  readonly rebuild: boolean;
  readonly concurrentApps?: number;
  readonly gatewayUrl?: string;
}

/** What `inspect --json` prints. It holds no secret. A part that could not be read is absent, and named in `missing`. */
export interface Inspection {
  readonly cluster: ClusterFacts;
  readonly capacity: {
    readonly today?: Capacity;
    /** With the printed program, which keeps the sizes that were set by hand. */
    readonly program?: Share;
    /** With every size left to the plan. */
    readonly plan?: Share;
  };
  readonly findings: readonly Finding[];
  readonly customSettings?: readonly Omit<CustomSetting, "shipped">[];
  readonly pendingRestarts?: readonly string[];
  readonly lostHosts?: readonly string[];
  readonly scripts?: readonly PersistedScript[];
  readonly missing: readonly Pick<Warning, "code" | "message">[];
  readonly program?: PrintedProgram;
}

export interface PrintedProgram {
  readonly component: Program["component"];
  readonly language: Language;
  readonly text: string;
  readonly args: unknown;
  /** What must be set with `pulumi config set`. */
  readonly config: readonly { readonly name: string; readonly description: string; readonly isSecret: boolean }[];
  readonly overwrites: readonly Overwrite[];
  readonly leftOut: readonly string[];
}

/** Works out the report and the program from what was read. It reads nothing itself. */
export function inspect(survey: Survey, options: InspectOptions): Inspection {
  const cluster = factsOf(survey, options.resourceId);
  const settings = readSettings(survey);
  const scripts = persistedScripts(survey);
  const stale = survey.ambari?.stale.map(({ service }) => service);
  const pendingRestarts = stale && [...new Set(stale)];
  const spark = inspectSpark(survey, cluster, settings, options);
  return {
    cluster,
    capacity: spark.capacity,
    findings: [
      ...ofCluster(cluster),
      ...(survey.ambari ? ofAmbari(survey.ambari, pendingRestarts ?? []) : []),
      ...ofScripts(scripts ?? [], new Date().toISOString().slice(0, 10)),
      ...spark.findings,
    ],
    customSettings: settings?.custom.map(({ shipped: _, ...setting }) => ({
      ...setting,
      // A file has HDInsight's text in it too, which nothing here has looked at for secrets.
      value: setting.isSecret || setting.key === "content" ? undefined : setting.value,
    })),
    pendingRestarts,
    lostHosts: survey.ambari?.lostHosts,
    scripts,
    missing: survey.missing.map(({ code, message }) => ({ code, message })),
    program: spark.program,
  };
}

function inspectSpark(
  survey: Survey,
  facts: ClusterFacts,
  settings: LiveSettings | undefined,
  options: InspectOptions,
): Pick<Inspection, "capacity" | "findings" | "program"> {
  const { sparkVersion, workers } = facts;
  if (sparkVersion === undefined || workers === undefined) {
    return { capacity: {}, findings: [{ code: "no-program", message: whyUnsupported(facts) }] };
  }
  const todayWith = (apps: number): Capacity | undefined =>
    settings && capacityToday(settings, { sparkVersion, workers: workers.running }, apps);
  const usual = todayWith(options.concurrentApps ?? DEFAULT_APPS);
  const hardware: Hardware = { sparkVersion, workers: workersOf(workers, usual?.yarnMemoryMiB) };

  const source = { survey, facts, hardware, settings, gatewayUrl: options.gatewayUrl };
  const proposal = propose(source, options, usual);

  const apps = "fit" in proposal ? proposal.fit.plan.concurrentApps : proposal.concurrentApps;
  const today = todayWith(apps);
  const findings = [...(today ? ofCapacity(today) : []), ...(settings ? ofSettings(settings, hardware) : [])];
  if ("problems" in proposal) {
    const message = `The planner refuses this cluster. ${proposal.problems.map(describeProblem).join(" ")}`;
    return { capacity: { today }, findings: [...findings, { code: "no-program", message }] };
  }

  if (today && settings)
    findings.push(...ofProgram(proposal.coresAlone, today), ...suggestQueue(proposal, today, settings));
  const { program, overwrites, leftOut } = proposal;
  const unpinned = fitPlan(hardware, apps, {});
  return {
    capacity: {
      today,
      program: proposal.share,
      plan: "plan" in unpinned ? shareOf(unpinned.plan) : undefined,
    },
    findings,
    program: {
      component: program.component,
      language: options.language,
      text: printProgram(program, options.language),
      args: asJson(program.args),
      config: configValuesOf(program.args),
      overwrites,
      leftOut,
    },
  };
}

function whyUnsupported({ kind, clusterVersion, sparkVersion }: ClusterFacts): string {
  if (kind === undefined) return "Azure's reply does not say what kind of cluster this is.";
  if (kind !== "spark") return `This is a ${kind} cluster, and only Spark clusters can be managed.`;
  if (sparkVersion !== undefined) return "Azure's reply does not give the size of the workers.";
  return `The Spark of this HDInsight ${clusterVersion} cluster is none of ${listed(SPARK_VERSIONS)}.`;
}
