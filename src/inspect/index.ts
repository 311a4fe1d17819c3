import { SPARK_VERSIONS } from "../catalog/versions";
import { listed } from "../common/words";
import { describeProblem, type Warning } from "../diagnostics";
import type { Survey } from "../live/existing/survey";
import { DEFAULT_APPS } from "../plan/limits";
import { type Capacity, capacityToday, coresAlone, type Share, shareOf } from "./capacity";
import { type ClusterFacts, factsOf } from "./facts";
import { type Finding, ofAmbari, ofCapacity, ofCluster, ofProgram, ofScripts, ofSettings } from "./findings";
import { fitPlan, type Hardware, workersOf } from "./fit";
import type { Draft, Drafted, Overwrite } from "./program/draft";
import { asJson, configValuesOf, type Program } from "./program/model";
import { type Language, printProgram } from "./program/print";
import { rebuildProgram } from "./program/rebuild";
import { takeOverProgram } from "./program/take-over";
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
  const running = { sparkVersion, workers: workers.running };
  const todayWith = (apps: number): Capacity | undefined => settings && capacityToday(settings, running, apps);
  const usual = todayWith(options.concurrentApps ?? DEFAULT_APPS);
  const hardware: Hardware = { sparkVersion, workers: workersOf(workers, usual?.yarnMemoryMiB) };

  const source = { survey, facts, hardware, settings, gatewayUrl: options.gatewayUrl };
  const draftFor = (concurrentApps: number): Draft =>
    (options.rebuild ? rebuildProgram : takeOverProgram)({ ...source, concurrentApps });
  // What YARN would serve is worked out from the values that the update leaves, and not from the plan alone.
  const capacityAfter = ({ fit, overwrites }: Drafted): Capacity | undefined =>
    settings && !options.rebuild
      ? capacityToday(withOverwrites(settings, overwrites), running, fit.plan.concurrentApps)
      : undefined;
  const coresWith = (each: Drafted): number => {
    const after = capacityAfter(each);
    return after ? coresAlone(after) : each.fit.plan.maxExecutorsPerApp * each.fit.plan.executor.cores;
  };
  const losesNothing = (apps: number): boolean => {
    const each = draftFor(apps);
    return "fit" in each && usual !== undefined && coresWith(each) >= coresAlone(usual);
  };
  const likely = likelyApps(settings, usual);
  const concurrentApps = options.concurrentApps ?? likely.find(losesNothing) ?? likely[0];
  const draft = draftFor(concurrentApps);

  const apps = "fit" in draft ? draft.fit.plan.concurrentApps : concurrentApps;
  const today = todayWith(apps);
  const findings = [...(today ? ofCapacity(today) : []), ...(settings ? ofSettings(settings, hardware) : [])];
  if ("problems" in draft) {
    const message = `The planner refuses this cluster. ${draft.problems.map(describeProblem).join(" ")}`;
    return { capacity: { today }, findings: [...findings, { code: "no-program", message }] };
  }

  if (today && settings) findings.push(...ofProgram(coresWith(draft), today), ...suggestQueue(draft, today, settings));
  const { program, fit, overwrites, leftOut } = draft;
  const unpinned = fitPlan(hardware, apps, {});
  return {
    capacity: {
      today,
      program: options.rebuild ? shareOf(fit.plan) : capacityAfter(draft),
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

/** The numbers of applications at once that suit today's settings, the likeliest first. */
function likelyApps(settings: LiveSettings | undefined, today: Capacity | undefined): [number, ...number[]] {
  if (today === undefined) return [DEFAULT_APPS];
  const served = Math.min(DEFAULT_APPS, Math.max(1, today.appsServedInFull));
  // Somebody who has set the executor count has, in effect, said how many applications there are.
  if (settings?.custom.some(({ key, value }) => key === "spark.executor.instances" && value)) return [served];
  // Applications with no limit say nothing of how many there are.
  if (today.executorsAsked === undefined) return [DEFAULT_APPS];
  return [DEFAULT_APPS, ...Array.from({ length: DEFAULT_APPS - served }, (_, index) => DEFAULT_APPS - 1 - index)];
}

function withOverwrites(settings: LiveSettings, overwrites: readonly Overwrite[]): LiveSettings {
  const written = (type: string): [string, string][] =>
    overwrites.filter((each) => each.type === type).map(({ key, to }) => [key, to]);
  return { ...settings, current: (type) => ({ ...settings.current(type), ...Object.fromEntries(written(type)) }) };
}

function whyUnsupported({ kind, clusterVersion, sparkVersion }: ClusterFacts): string {
  if (kind === undefined) return "Azure's reply does not say what kind of cluster this is.";
  if (kind !== "spark") return `This is a ${kind} cluster, and only Spark clusters can be managed.`;
  if (sparkVersion !== undefined) return "Azure's reply does not give the size of the workers.";
  return `The Spark of this HDInsight ${clusterVersion} cluster is none of ${listed(SPARK_VERSIONS)}.`;
}
