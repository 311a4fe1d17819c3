import { counted } from "../common/words";
import { Findings } from "../diagnostics";
import type { JobOverrides } from "./args";
import { QUEUE_KEY } from "./queues/declared";
import { placeJob, type Placement, warnIfResized } from "./queues/job";
import type { LivyBody, SparkJob, SparkPlan } from "./result";
import { parseJobOverrides, type ParsedJob } from "./schema";
import { checkTogether } from "./settings/conflicts";
import { Settings } from "./settings/layers";
import { readSettingsMap } from "./settings/map";
import type { Setting } from "./settings/setting";
import { checkPins } from "./sizing";
import { driverRule, executorRule, masterMiB, withHeap } from "./sizing/container";
import { pinsFromSettings } from "./sizing/pins";
import { fitsOneWorker, refuseOversized } from "./sizing/refusal";
import type { SizingRequest, Sizing } from "./sizing/request";
import { guaranteedExecutors, roundDown } from "./sizing/yarn";

/** The settings that have a name of their own: in `JobOverrides` and Livy, in Spark, and in `spark-submit`. */
const FIELDS = [
  ["name", "spark.app.name", "--name"],
  ["executorMemory", "spark.executor.memory", "--executor-memory"],
  ["executorCores", "spark.executor.cores", "--executor-cores"],
  ["numExecutors", "spark.executor.instances", "--num-executors"],
  ["driverMemory", "spark.driver.memory", "--driver-memory"],
  ["driverCores", "spark.driver.cores", "--driver-cores"],
  ["jars", "spark.jars", "--jars"],
  ["packages", "spark.jars.packages", "--packages"],
  ["pyFiles", "spark.submit.pyFiles", "--py-files"],
] as const;

const INSTANCES = "spark.executor.instances";
const DYNAMIC = "spark.dynamicAllocation";

/**
 * One application's settings for `spark-submit`, Livy and Jupyter, checked against the plan's workers.
 *
 * @throws {@link ArgumentError} with every problem in the overrides.
 */
export function planJob(plan: SparkPlan, overrides: JobOverrides = {}): SparkJob {
  const findings = new Findings();
  const job = parseJobOverrides(overrides, findings);
  const ownSettings = new Settings(readOverrides(job, findings), plan.sparkVersion);
  ownSettings.check("job", findings);
  return planPlacedJob(placeJob(plan, job, ownSettings, findings), ownSettings, findings);
}

function planPlacedJob(placement: Placement, ownSettings: Settings, findings: Findings): SparkJob {
  const { plan, yarnQueue } = placement;
  const settings = new Settings([...inherited(plan), ...ownSettings.usable()], plan.sparkVersion);
  const dynamic = settings.flag(`${DYNAMIC}.enabled`) ?? false;
  checkTogether(settings, { sparkVersion: plan.sparkVersion, dynamic }, findings);

  const request: SizingRequest = {
    sparkVersion: plan.sparkVersion,
    workers: dynamic ? plan.workers.max : plan.workers.min,
    nodeMiB: roundDown(plan.node.yarnMemoryMiB),
    vcpus: plan.workers.cores,
    apps: plan.concurrentApps,
    profile: plan.profile,
    strategy: plan.strategy,
    python: plan.python,
    pins: pinsFromSettings(settings),
  };
  if (checkPins(request, findings)) refuseOversized(request, findings, fitsOneWorker);
  findings.throwIfRefused("The job");

  const sizing = sizeJob(plan, request);
  warnIfAboveShare(plan, request, sizing, dynamic, findings);
  warnIfResized(plan, sizing, findings);
  const values: Record<string, string> = {
    "spark.executor.memory": `${sizing.executor.heapMiB}m`,
    "spark.executor.cores": String(sizing.executor.cores),
    [INSTANCES]: String(sizing.executors),
    ...raisedOverheads(plan, sizing),
    ...(dynamic ? dynamicBounds(plan, request, sizing) : {}),
    ...placement.settings,
    ...ownSettings.over({}).sparkDefaults,
  };
  if (yarnQueue !== undefined) delete values[QUEUE_KEY];
  const livy = { ...(yarnQueue !== undefined && { queue: yarnQueue }), ...toLivy(values) };
  const sparkSubmitArgs = [...(yarnQueue === undefined ? [] : ["--queue", yarnQueue]), ...toSparkSubmit(values)];
  const jupyter = `%%configure -f\n${JSON.stringify(livy, undefined, 2)}`;
  return { sparkSubmitArgs, livy, jupyter, warnings: findings.warnings };
}

function readOverrides(job: ParsedJob, findings: Findings): Setting[] {
  const fields = FIELDS.flatMap(([field, key]): Setting[] => {
    const given = job[field];
    if (!Array.isArray(given))
      return given === undefined ? [] : [{ key, value: String(given), source: "job", path: field }];
    for (const [index, item] of given.entries()) {
      if (item.includes(","))
        findings.refuse("invalid-argument", `${field}[${index}]`, "holds a comma. Give one entry an item.");
    }
    return given.length === 0 ? [] : [{ key, value: given.join(","), source: "job", path: field }];
  });
  return [...fields, ...readSettingsMap(job.conf ?? {}, "conf", () => true, findings)];
}

/** The cluster's settings, less the counts and the planned overheads: those follow from the job's own sizes. */
function inherited({ sparkDefaults, origins }: SparkPlan): Setting[] {
  const follows = (key: string): boolean =>
    /\.(instances|(min|initial|max)Executors)$/.test(key) ||
    (key.endsWith(".memoryOverhead") && origins[key]?.source === "planned");
  return Object.entries(sparkDefaults)
    .filter(([key]) => !follows(key))
    .map(([key, value]) => ({ key, value, source: "cluster", path: `the cluster's ${key}` }));
}

function sizeJob(plan: SparkPlan, request: SizingRequest): Sizing {
  const { pins } = request;
  // An overhead is raised for a larger heap and otherwise left at the cluster's, which applies unless it is set.
  const container = (role: "executor" | "driver"): Sizing["executor"] => {
    const rule = role === "executor" ? executorRule(request) : driverRule(request);
    const cores = pins[`${role}Cores`]?.value ?? plan[role].cores;
    const needed = withHeap(rule, cores, plan[role].heapMiB);
    const pinnedOverheadMiB = rule.pinnedOverheadMiB ?? Math.max(needed.overheadMiB, plan[role].overheadMiB);
    const kept = withHeap({ ...rule, pinnedOverheadMiB }, cores, plan[role].heapMiB);
    return kept.containerMiB <= request.nodeMiB ? kept : needed;
  };
  const executor = container("executor");
  const byDefault = Math.min(withinShare(plan, executor, plan.executorsPerApp), pins.maxExecutors?.value ?? Infinity);
  return { executor, driver: container("driver"), executors: pins.instances?.value ?? byDefault };
}

/** How many of a job's executors take no more memory and no more cores than `count` planned ones. */
function withinShare(plan: SparkPlan, executor: Sizing["executor"], count: number): number {
  const ratio = Math.min(plan.executor.containerMiB / executor.containerMiB, plan.executor.cores / executor.cores);
  return Math.max(1, Math.floor(count * ratio + 1e-9));
}

function raisedOverheads(plan: SparkPlan, sizing: Sizing): Record<string, string> {
  const changed = (["executor", "driver"] as const).filter(
    (role) => sizing[role].overheadMiB !== plan[role].overheadMiB,
  );
  return Object.fromEntries(changed.map((role) => [`spark.${role}.memoryOverhead`, `${sizing[role].overheadMiB}m`]));
}

/** Spark starts at the greatest of three counts and stops if that is above the cap, so all must follow the job's. */
function dynamicBounds(
  plan: SparkPlan,
  { pins }: SizingRequest,
  { executor, executors }: Sizing,
): Record<string, string> {
  const start = Math.max(executors, pins.minExecutors?.value ?? 0, pins.initialExecutors?.value ?? 0);
  const bounds = {
    minExecutors: Math.min(executors, Number(plan.sparkDefaults[`${DYNAMIC}.minExecutors`] ?? 1)),
    initialExecutors: executors,
    maxExecutors: Math.max(start, withinShare(plan, executor, plan.maxExecutorsPerApp)),
  };
  const entries = Object.entries(bounds).map(([name, count]) => [`${DYNAMIC}.${name}`, String(count)] as const);
  // A queue's bounds are spelt out: the cluster's are those of another queue, or may become so.
  return Object.fromEntries(entries.filter(([key, value]) => plan.queues || plan.sparkDefaults[key] !== value));
}

function warnIfAboveShare(
  plan: SparkPlan,
  request: SizingRequest,
  sizing: Sizing,
  dynamic: boolean,
  findings: Findings,
): void {
  const memoryMiB = ({ executor, driver }: Omit<Sizing, "executors">, executors: number): number =>
    executors * executor.containerMiB + driver.containerMiB;
  const share = dynamic ? plan.maxExecutorsPerApp : plan.executorsPerApp;
  if (memoryMiB(sizing, sizing.executors) <= memoryMiB(plan, share)) return;
  const asked = `The job asks for ${counted(sizing.executors, "executor")}, which is more than one application's share.`;
  const about = { path: request.pins.instances?.path ?? "numExecutors", fields: { asked: sizing.executors } };
  if (plan.queues !== undefined) {
    const fitting = Math.floor((memoryMiB(plan, share) - sizing.driver.containerMiB) / sizing.executor.containerMiB);
    return findings.warn("not-guaranteed", `${asked} Its queue has room for ${Math.max(0, fitting)}.`, about);
  }
  const granted = (apps: number): number =>
    guaranteedExecutors(
      { ...request, apps },
      sizing.executor.containerMiB,
      masterMiB(request, sizing.driver.containerMiB),
    );
  if (sizing.executors <= granted(request.apps)) return;
  findings.warn(
    "not-guaranteed",
    `${asked} On ${counted(request.workers, "worker")}, YARN guarantees ${granted(request.apps)} to each of ` +
      `${request.apps} such jobs, and ${granted(1)} to one that runs alone.`,
    about,
  );
}

function toSparkSubmit(values: Record<string, string>): string[] {
  const flags = new Map<string, string>(FIELDS.map(([, key, flag]) => [key, flag]));
  return Object.entries(values).flatMap(([key, value]) => {
    const flag = flags.get(key);
    return flag === undefined ? ["--conf", `${key}=${value}`] : [flag, value];
  });
}

function toLivy(values: Record<string, string>): LivyBody {
  const body: Record<string, unknown> = {};
  const conf = { ...values };
  for (const [field, key] of FIELDS) {
    const value = values[key];
    // Livy has no field for packages.
    if (value === undefined || field === "packages") continue;
    if (field === "jars" || field === "pyFiles") body[field] = value.split(",").map((entry) => entry.trim());
    else body[field] = /Cores$|^num/.test(field) ? Number(value) : value;
    delete conf[key];
  }
  return { ...body, ...(Object.keys(conf).length > 0 ? { conf } : {}) } as LivyBody;
}
