// The settings of a user's that take away what the plan's guarantee rests on.
import { CAPACITY_SCHEDULER } from "../ambari-config/queues";
import { definedEntries, mapValues } from "../common/records";
import { listed } from "../common/words";
import { type Findings, formatPath, isDeferred } from "../diagnostics";
import type { SparkPlan } from "./result";

/** The arguments of a component that bear on the plan without being part of it. Both go by Ambari type. */
export interface Surroundings {
  readonly configurations?: Readonly<Record<string, Readonly<Record<string, unknown>> | undefined>>;
  readonly unmanaged?: Readonly<Record<string, readonly string[]>>;
}

interface Rule {
  readonly type: string;
  readonly key: RegExp;
  /** Whether the plan holds with this value. */
  readonly keeps: (value: string, plan: SparkPlan) => boolean;
  readonly effect: string;
}

const atLeast = (least: number) => (value: string) => Number(value) >= least;
const capacity = (key: string): RegExp => new RegExp(`^yarn\\.scheduler\\.capacity\\.${key}$`);
const QUEUE = String.raw`root\.(?!thriftsvr\.)[\w.-]+`;

const RULES: readonly Rule[] = [
  {
    type: CAPACITY_SCHEDULER,
    key: capacity("resource-calculator"),
    keeps: (value) => value.endsWith(".DefaultResourceCalculator"),
    effect: "makes YARN count cores too, which the plan shares out twice over",
  },
  {
    type: CAPACITY_SCHEDULER,
    key: capacity(`(${QUEUE}\\.)?maximum-am-resource-percent`),
    keeps: atLeast(0.33),
    effect: "leaves less room for drivers than the plan counts on",
  },
  {
    type: CAPACITY_SCHEDULER,
    key: capacity(String.raw`root\.default\.maximum-capacity`),
    keeps: (value) => value === "-1" || Number(value) >= 100,
    effect: "holds the applications to a part of the cluster, and the plan uses all of it",
  },
  {
    type: CAPACITY_SCHEDULER,
    key: capacity(String.raw`root\.default\.user-limit-factor`),
    keeps: (value) => value === "-1" || Number(value) >= 2,
    effect: "holds one user to a part of the cluster, and Livy submits every job as one user",
  },
  {
    type: CAPACITY_SCHEDULER,
    key: capacity(String.raw`root\.(queues|default\.(capacity|queues|state)|planned\..+)`),
    keeps: (value) => /^(default,thriftsvr|thriftsvr,default|RUNNING)$/.test(value) || Number(value) >= 50,
    effect: "changes the queues that the plan was made for. workload.queues plans others",
  },
  {
    type: CAPACITY_SCHEDULER,
    key: capacity(`(${QUEUE}\\.)?(maximum-applications|max-parallel-apps)`),
    keeps: (value, plan) => Number(value) >= 2 * plan.concurrentApps,
    effect: "may let fewer applications run than the plan has",
  },
  {
    type: CAPACITY_SCHEDULER,
    key: capacity(`(root|${QUEUE})\\.maximum-allocation-mb`),
    keeps: (value, { executor, driver }) =>
      value === "-1" || Number(value) >= Math.max(executor.containerMiB, driver.containerMiB),
    effect: "is below the size of the planned containers",
  },
  {
    type: CAPACITY_SCHEDULER,
    key: capacity(String.raw`root\.state`),
    keeps: (value) => value === "RUNNING",
    effect: "lets no application start",
  },
  {
    type: CAPACITY_SCHEDULER,
    key: capacity("(queue-mappings|mapping-rule-json(-file)?)"),
    keeps: (value) => value === "",
    effect: "can send applications to other queues than the plan was made for",
  },
  {
    type: "yarn-site",
    key: /^yarn\.resourcemanager\.scheduler\.class$/,
    keeps: (value) => value.endsWith(".CapacityScheduler"),
    effect: "is another scheduler than the one that the plan was made for",
  },
];

/** A resource such as a GPU, which no worker has. */
const OTHER_RESOURCE = /^spark\.(yarn\.)?(executor|driver|am|task)\.resource\..+/;
const NODE_LABEL = /^spark\.yarn\.(executor|am)\.nodeLabelExpression$/;

const SIZES = /memory|allocation-mb|instances$|Executors$|\.capacity\./;

/** `plan`, with nothing guaranteed if a setting voids that. Each such setting gets a warning. */
export function withHonestGuarantee(
  plan: SparkPlan,
  { configurations = {}, unmanaged = {} }: Surroundings,
  findings: Findings,
): SparkPlan {
  const causes = RULES.flatMap(({ type, key, keeps, effect }) =>
    definedEntries(configurations[type])
      .filter(([name, value]) => key.test(name) && (isDeferred(value) || !keeps(String(value).trim(), plan)))
      .map(([name]) => ({ path: formatPath(["configurations", type, name]), effect })),
  );
  for (const [key, value] of Object.entries(plan.sparkDefaults)) {
    const path = formatPath(["sparkConf", key]);
    if (OTHER_RESOURCE.test(key) && Number(value) > 0)
      causes.push({ path, effect: "asks for a resource that HDInsight's workers do not have" });
    if (NODE_LABEL.test(key) && value !== "")
      causes.push({ path, effect: "holds containers to labelled nodes, and the plan uses every worker" });
  }
  const planned = { ...plan.sparkDefaults, ...plan.yarnSite, ...plan.capacityScheduler };
  const kept = Object.values(unmanaged).flatMap((keys) =>
    keys.filter((key) => Object.hasOwn(planned, key) && SIZES.test(key)),
  );
  if (kept.length > 0)
    causes.push({ path: "unmanaged", effect: `keeps the plan's ${listed(kept, 3)} from being written` });
  if (causes.length === 0) return plan;

  for (const { path, effect } of causes)
    findings.warn("not-guaranteed", `${path} ${effect}. No executor is guaranteed.`, { path });
  const executors = `${plan.reasons.executors} None is guaranteed, because of ${causes.map(({ path }) => path).join(" and ")}.`;
  return {
    ...plan,
    guaranteedExecutorsPerApp: 0,
    ...(plan.queues && { queues: mapValues(plan.queues, (queue) => ({ ...queue, guaranteedExecutorsPerApp: 0 })) }),
    reasons: { ...plan.reasons, executors },
    warnings: [...findings.warnings],
  };
}
