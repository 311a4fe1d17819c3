import { RELEASES, type SparkVersion } from "../catalog/versions";
import { Findings } from "../diagnostics";
import { type Surroundings, withHonestGuarantee } from "./guarantee";
import { DEFAULT_APPS } from "./limits";
import {
  checkBroadcast,
  dynamicAllocationSettings,
  joinSettings,
  sizeSettings,
  taskSlots,
  yarnSite,
} from "./planned-settings";
import { lends, planQueues } from "./queues";
import { checkQueueSetting, resolveQueues, totalApps } from "./queues/declared";
import { PREEMPTION_SETTINGS } from "./queues/scheduler";
import type { SparkPlan } from "./result";
import { type ParsedPlanArgs, parsePlanArgs } from "./schema";
import { checkTogether } from "./settings/conflicts";
import { readSettingsFile } from "./settings/files";
import { Settings } from "./settings/layers";
import { readSettingsMap } from "./settings/map";
import { size } from "./sizing";
import { countExecutors } from "./sizing/counts";
import { DECIDING_KEYS } from "./sizing/keys";
import { mergePins, pinsFromSettings, pinsFromWorkload } from "./sizing/pins";
import { explain } from "./sizing/reasons";
import type { SizingRequest } from "./sizing/request";
import { roundDown } from "./sizing/yarn";
import { resolveWorkers } from "./workers";

/** `planSpark` for a caller that reports problems of its own as well. Relative files start at `context.root`. */
export function tryPlan(
  args: unknown,
  context: { root: string } & Surroundings,
  findings: Findings,
): SparkPlan | undefined {
  // The plan's warnings are its own, and the caller's problems must not stop it.
  const planned = new Findings();
  const assembled = assemblePlan(parsePlanArgs(args, planned), context.root, planned);
  const plan = assembled && withHonestGuarantee(assembled, context, planned);
  findings.problems.push(...planned.problems);
  findings.warnings.push(...planned.warnings);
  return plan;
}

/** Goes as far as it can past each problem, so that one run finds them all. */
function assemblePlan(args: ParsedPlanArgs, root: string, findings: Findings): SparkPlan | undefined {
  const { sparkVersion, workload = {} } = args;
  const refused = findings.problems.map((problem) => problem.path);
  const malformed = (path: string): boolean =>
    refused.some((at) => at === "" || at.startsWith(path) || path.startsWith(`${at}.`));

  warnIfRetired(sparkVersion, findings);
  const fleet = resolveWorkers(args.workers, malformed, findings);
  const workloadPins = pinsFromWorkload(workload, findings);
  const joins = joinSettings(workload, sparkVersion, findings);
  const settings = readSettings(args, root, findings);
  const autoscales = args.workers.autoscale !== undefined;
  const queues = resolveQueues(workload, autoscales, findings);
  const apps = queues ? totalApps(queues) : (workload.concurrentApps ?? DEFAULT_APPS);
  const leaves = queues?.flatMap((queue) => queue.leaves);
  if (leaves !== undefined) checkQueueSetting(leaves, settings, findings);
  const dynamic = settings.flag("spark.dynamicAllocation.enabled") ?? (autoscales || lends(queues ?? [], apps));
  checkTogether(settings, { sparkVersion, dynamic }, findings);
  const pins = mergePins(workloadPins, pinsFromSettings(settings), findings);
  // A default in the place of a refused value could bring up problems that the user does not have.
  if (fleet === undefined || malformed("workers") || malformed("workload")) return undefined;
  if (findings.problems.some((problem) => problem.code === "invalid-queues")) return undefined;

  const request: SizingRequest = {
    sparkVersion,
    workers: fleet.workers.min,
    nodeMiB: roundDown(fleet.node.yarnMemoryMiB),
    vcpus: fleet.workers.cores,
    apps,
    appsPath: queues && "workload.queues",
    profile: workload.profile ?? "io",
    strategy: workload.strategy ?? "fit",
    python: workload.python ?? false,
    pins,
  };
  const fitted = size(request, findings);
  if (fitted === undefined) return undefined;
  const scaling = { dynamic, maxWorkers: fleet.workers.max };
  const queued = queues && planQueues(queues, request, fitted, scaling, findings);
  const sizing = queued?.sizing ?? fitted;
  const counts = queued?.counts ?? countExecutors(request, sizing, scaling, findings);
  checkBroadcast(joins, settings, sizing, findings);
  if (findings.problems.length > 0) return undefined;

  return {
    sparkVersion,
    profile: request.profile,
    strategy: request.strategy,
    python: request.python,
    workers: fleet.workers,
    node: fleet.node,
    executor: sizing.executor,
    driver: sizing.driver,
    concurrentApps: request.apps,
    executorsPerApp: counts.start,
    guaranteedExecutorsPerApp: Math.min(counts.start, counts.grantable),
    maxExecutorsPerApp: counts.most,
    taskSlotsPerApp: taskSlots(request, sizing, counts.start),
    limitedBy: counts.limitedBy,
    reasons: explain(fleet, request, sizing, counts, queued?.reasons),
    ...settings.over({
      ...sizeSettings(request, sizing, counts),
      ...(dynamic ? dynamicAllocationSettings(sparkVersion, counts, settings) : {}),
      ...queued?.sparkSettings,
      ...joins,
    }),
    yarnSite: { ...yarnSite(fleet.node), ...(queued && PREEMPTION_SETTINGS) },
    ...(queued && { queues: queued.queues, capacityScheduler: queued.capacityScheduler }),
    warnings: [...findings.warnings],
  };
}

function readSettings(args: ParsedPlanArgs, root: string, findings: Findings): Settings {
  const fromFiles = (args.sparkConfFiles ?? []).flatMap((file, index) =>
    readSettingsFile(file, { root, path: `sparkConfFiles[${index}]` }, findings),
  );
  const fromMap = readSettingsMap(args.sparkConf ?? {}, "sparkConf", (key) => DECIDING_KEYS.has(key), findings);
  const settings = new Settings([...fromFiles, ...fromMap], args.sparkVersion);
  settings.check("cluster", findings);
  return settings;
}

function warnIfRetired(version: SparkVersion, findings: Findings): void {
  const { retired, clusterVersion } = RELEASES[version];
  if (retired === undefined) return;
  findings.warn(
    "retired-version",
    `sparkVersion "${version}" runs on HDInsight ${clusterVersion}, which was retired on ${retired}. ` +
      `Azure may refuse to create it. Use "3.3".`,
    { path: "sparkVersion", fields: { clusterVersion, retired } },
  );
}
