import * as z from "zod";
import { type Autoscale, WEEKDAYS } from "../catalog/autoscale";
import { SPARK_VERSIONS, type SparkVersion } from "../catalog/versions";
import { definedEntries } from "../common/records";
import { type Findings, formatPath, isDeferred, parse, parseFields, type Shape } from "../diagnostics";
import type { JobOverrides, QueueArgs, WorkersArgs, WorkloadArgs } from "./args";
import { describeRange, LIMITS, PROFILES, type Range, STRATEGIES } from "./limits";

const whole = (range: Range): z.ZodType<number> =>
  z.custom<number>(
    (value) => typeof value === "number" && Number.isInteger(value) && value >= range.min && value <= range.max,
    { error: describeRange(range) },
  );

const MEMORY = z.string({ error: 'a size with its unit, such as "6g" or "5632m"' });
const MAP = z.custom<Record<string, unknown>>((value) => z.core.util.isPlainObject(value) && !isDeferred(value), {
  error: "an object of keys and values",
});
const PATHS = z.array(z.string().min(1));

const LOAD = z.strictObject({ min: whole(LIMITS.workers), max: whole(LIMITS.workers) });

const TIME_ZONE = { error: 'a Windows time zone name, such as "UTC" or "W. Europe Standard Time"' };
const TIME = { error: 'a time on the hour or the half hour, such as "07:30"' };
const SCHEDULE = z.strictObject({
  timeZone: z
    .string(TIME_ZONE)
    .regex(/^(UTC([+-]\d\d)?|[A-Z][\w .-]+ (Standard Time( \(Mexico\))?|Time Zone \d+))$/, TIME_ZONE),
  schedule: z
    .array(
      z.strictObject({
        days: z.array(z.enum(WEEKDAYS)).min(1),
        time: z.string(TIME).regex(/^([01]\d|2[0-3]):[03]0$/, TIME),
        count: whole(LIMITS.workers),
      }),
    )
    .min(1)
    .max(WEEKDAYS.length * 48),
});

const PLAN = z.strictObject({
  sparkVersion: z.enum(SPARK_VERSIONS),
  workers: MAP,
  workload: MAP.optional(),
  sparkConfFiles: PATHS.optional(),
  sparkConf: MAP.optional(),
});

const WORKERS = z.strictObject({
  vmSize: z.string({ error: 'a VM size, such as "Standard_E8ads_v5"' }),
  count: whole(LIMITS.workers).optional(),
  autoscale: MAP.optional(),
  cores: whole(LIMITS.cores).optional(),
  memoryGiB: z.number().min(LIMITS.memoryGiB.min).max(LIMITS.memoryGiB.max).optional(),
  yarnMemoryMiB: whole(LIMITS.yarnMemoryMiB).optional(),
} satisfies Shape<Omit<WorkersArgs, "autoscale">> & { autoscale: unknown });

const QUEUE = z.strictObject({
  concurrentApps: whole(LIMITS.apps).optional(),
  borrow: z.boolean().optional(),
} satisfies Shape<QueueArgs>);

const WORKLOAD = z.strictObject({
  concurrentApps: whole(LIMITS.apps).optional(),
  queues: MAP.optional(),
  profile: z.enum(PROFILES).optional(),
  strategy: z.enum(STRATEGIES).optional(),
  executorMemory: MEMORY.optional(),
  executorCores: whole(LIMITS.cores).optional(),
  driverMemory: MEMORY.optional(),
  python: z.boolean().optional(),
  skewedJoins: z.boolean().optional(),
  broadcastJoinThreshold: z.union([z.string(), z.number()], { error: 'a size such as "64m", or -1' }).optional(),
} satisfies Shape<Omit<WorkloadArgs, "queues">> & { queues: unknown });

const JOB = z.strictObject({
  name: z.string().min(1).optional(),
  queue: z.string().optional(),
  slot: whole(LIMITS.apps).optional(),
  executorMemory: MEMORY.optional(),
  executorCores: whole(LIMITS.cores).optional(),
  numExecutors: whole(LIMITS.executors).optional(),
  driverMemory: MEMORY.optional(),
  driverCores: whole(LIMITS.cores).optional(),
  jars: PATHS.optional(),
  packages: PATHS.optional(),
  pyFiles: PATHS.optional(),
  conf: MAP.optional(),
} satisfies Shape<Omit<JobOverrides, "conf">> & { conf: unknown });

/** The arguments that passed the schema. One that did not is absent, and its problem is among the findings. */
export interface ParsedPlanArgs {
  readonly sparkVersion: SparkVersion;
  readonly workers: Partial<WorkersArgs>;
  readonly workload?: WorkloadArgs;
  readonly sparkConfFiles?: readonly string[];
  readonly sparkConf?: Readonly<Record<string, unknown>>;
}

export type ParsedJob = z.output<typeof JOB>;

/** Refuses what has the wrong type, and returns the rest. */
export function parsePlanArgs(args: unknown, findings: Findings): ParsedPlanArgs {
  const { sparkVersion, workers, workload, ...settings } = parseFields(PLAN, args, [], findings);
  const { autoscale, ...fields } = workers === undefined ? {} : parseFields(WORKERS, workers, ["workers"], findings);
  return {
    // Without a version, the other arguments are still worth checking, against the current one.
    sparkVersion: sparkVersion ?? SPARK_VERSIONS[0],
    workers: { ...fields, autoscale: autoscale && parseAutoscale(autoscale, findings) },
    workload: workload && parseWorkload(workload, findings),
    ...settings,
  };
}

export function parseJobOverrides(overrides: unknown, findings: Findings): ParsedJob {
  return parseFields(JOB, overrides, [], findings);
}

function parseWorkload(workload: Record<string, unknown>, findings: Findings): WorkloadArgs {
  const { queues, ...fields } = parseFields(WORKLOAD, workload, ["workload"], findings);
  if (queues === undefined) return fields;
  const entries = definedEntries(queues);
  if (entries.length > LIMITS.apps.max) {
    findings.refuse(
      "invalid-queues",
      "workload.queues",
      `has ${entries.length} queues. The most is ${LIMITS.apps.max}.`,
    );
    return fields;
  }
  const parseQueue = ([name, queue]: [string, unknown]): [string, QueueArgs] => [
    name,
    parseFields(QUEUE, queue, ["workload", "queues", name], findings),
  ];
  return { ...fields, queues: Object.fromEntries(entries.map(parseQueue)) };
}

/** The two forms are told apart first: a union could only say that the value is neither. */
function parseAutoscale(rule: Record<string, unknown>, findings: Findings): Autoscale | undefined {
  const path = ["workers", "autoscale"];
  const byLoad = "min" in rule || "max" in rule;
  const byClock = "schedule" in rule || "timeZone" in rule;
  if (byLoad && !byClock) return parse(LOAD, rule, path, findings);
  if (byClock && !byLoad) return parse(SCHEDULE, rule, path, findings);
  findings.refuse("invalid-autoscale", formatPath(path), "must be either { min, max } or { timeZone, schedule }.");
  return undefined;
}
