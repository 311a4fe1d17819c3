// Looks at the cluster, and changes nothing.
import { serviceName } from "../../src/ambari-config/services";
import { SPARK_DEFAULTS } from "../../src/ambari-config/types";
import { ADDED_AT_CREATE } from "../../src/ambari-config/changes";
import { readSettings } from "../../src/inspect/settings";
import { preflight } from "../../src/live";
import type { Ambari, Properties } from "../../src/live/ambari/client";
import { survey } from "../../src/live/existing/survey";
import { FIXED_NODES } from "../../src/catalog/vm-sizes";
import { isStoppedOnPurpose } from "../../src/live/ambari/restart-order";
import { TAG_PREFIX } from "../../src/live/ambari/settings";
import { findType } from "../../src/live/ambari/type-names";
import type { SparkPlan } from "../../src/plan";
import { GATEWAY_USER, JAVA_OPTIONS_KEY, WORKER_SIZE } from "./cluster";
import type { Created, Edited, Results } from "./evidence";
import type { LiveCluster } from "./live-cluster";

/** How the reconciler's restarts are known in Ambari. */
const OUR_RESTART = /^Restart for Pulumi/;

export interface Task {
  host_name: string;
  role?: string;
  command_detail?: string;
  stdout?: string;
}

export async function tasksOf(ambari: Ambari, request: number): Promise<Task[]> {
  return ((await ambari.requestTasks(request)) as { tasks: { Tasks: Task }[] }).tasks.map((task) => task.Tasks);
}

async function typesOf(ambari: Ambari): Promise<{ types: string[]; defaults: string }> {
  const types = [...(await ambari.currentTags()).keys()];
  return { types, defaults: findType(SPARK_DEFAULTS, types) ?? SPARK_DEFAULTS };
}

/** A type as HDInsight left it: the last version before the reconciler's first. */
async function asCreated(ambari: Ambari, type: string): Promise<Properties> {
  const history = await ambari.history(type);
  const created = history[history.findLastIndex(({ tag }) => tag.startsWith(TAG_PREFIX)) + 1];
  return (created && (await ambari.read(type, created.tag)))?.properties ?? {};
}

export const plannedKeys = (plan: SparkPlan): Properties => ({ ...plan.sparkDefaults, ...plan.yarnSite });

export async function readCreated(cluster: LiveCluster, plan: SparkPlan): Promise<Created> {
  const ambari = await cluster.ambari();
  const { types, defaults } = await typesOf(ambari);
  const created = { ...(await asCreated(ambari, defaults)), ...(await asCreated(ambari, "yarn-site")) };
  const components = await ambari.withActiveNameNode(await ambari.components());
  const statusOf = async (path: string) => [path, (await cluster.run.retry(() => cluster.call(path))).status] as const;
  return {
    types,
    plannedValues: Object.fromEntries(Object.keys(plannedKeys(plan)).map((key) => [key, created[key] ?? "unset"])),
    scheduler: (await ambari.current("capacity-scheduler")).properties,
    auxServices: created["yarn.nodemanager.aux-services"] ?? "",
    javaOptions: {
      shipped: created[JAVA_OPTIONS_KEY] ?? "",
      now: (await ambari.current(defaults)).properties[JAVA_OPTIONS_KEY] ?? "",
    },
    shippedPaths: ADDED_AT_CREATE.flatMap((key) => (created[key]?.trim() ? [`${key}=${created[key]}`] : [])),
    hasStackDefaults: (await ambari.stackDefault("yarn-site", "yarn.nodemanager.aux-services")) !== undefined,
    stoppedServers: components
      .filter(
        ({ isClient, isRunning, shouldRun, inMaintenance }) => !isClient && !isRunning && shouldRun && !inMaintenance,
      )
      .map(({ name, host }) => `${name} on ${host}`),
    activeMasters: components.filter(({ isActive }) => isActive).map(({ name }) => name),
    supervised: created["yarn.nodemanager.recovery.supervised"] ?? "unset",
    notebooks: Object.fromEntries([await statusOf("/jupyter"), await statusOf("/zeppelin")]),
  };
}

export async function readThriftQueue(cluster: LiveCluster): Promise<number[]> {
  const { apps } = await cluster.json<{ apps: { app?: { queue: string; allocatedMB: number }[] } | null }>(
    "/yarnui/ws/v1/cluster/apps?states=RUNNING",
  );
  return (apps?.app ?? []).filter(({ queue }) => queue.endsWith("thriftsvr")).map((app) => app.allocatedMB);
}

/** Asks about a cluster with this one's name, in another resource group, and with more cores than any quota has. */
export async function askAzure({ arm, address, run }: LiveCluster, location: string): Promise<string[]> {
  const codes: string[] = [];
  const [group, clusterName] = arm.target;
  const obstacles = await preflight(
    {
      subscriptionId: address.resourceId.split("/")[2],
      resourceGroupName: `${group}-absent`,
      clusterName,
      location,
      sparkVersion: "3.3",
      vmSizes: { head: WORKER_SIZE, workers: WORKER_SIZE, zookeeper: FIXED_NODES.zookeeper.vmSize },
      cores: 10_000_000,
      mostCores: 10_000_000,
    },
    undefined,
    { ...optionsOf(run), warn: ({ code }) => void codes.push(code) },
  );
  return [...codes, ...obstacles.map(({ code }) => code)].sort();
}

export async function readAsInspect({ address, password, run }: LiveCluster): Promise<Results["inspection"]> {
  const found = await survey(address.resourceId, { username: GATEWAY_USER, password }, optionsOf(run));
  const custom = readSettings(found)?.custom.filter(({ type }) => type === SPARK_DEFAULTS) ?? [];
  return { missing: found.missing.map(({ code }) => code), custom: custom.map(({ key }) => key) };
}

const optionsOf = (run: LiveCluster["run"]) => ({
  settings: {},
  env: process.env,
  progress: (line: string) => run.progress(line),
  warn: () => undefined,
});

/** Where Ambari's histories stand, to tell later what the edit led to. */
export interface Mark {
  readonly tags: Map<string, string>;
  readonly lastRequest: number;
}

export async function readMark(cluster: LiveCluster): Promise<Mark> {
  const ambari = await cluster.ambari();
  const requests = await ambari.requests();
  return { tags: await ambari.currentTags(), lastRequest: Math.max(0, ...requests.map(({ id }) => id)) };
}

export async function readEdited(cluster: LiveCluster, plan: SparkPlan, before: Mark): Promise<Edited> {
  const live = await cluster.arm.find();
  const ambari = await cluster.ambari();
  const { defaults } = await typesOf(ambari);
  const restarts = (await ambari.requests()).filter(({ request_context = "" }) => OUR_RESTART.test(request_context));
  const later = restarts.filter(({ id }) => id > before.lastRequest);
  const tasks = (await Promise.all(later.map(({ id }) => tasksOf(ambari, id)))).flat();
  const serviceOf = ({ command_detail = "", role }: Task): string =>
    serviceName(/(\w+)\//.exec(command_detail)?.[1] ?? command_detail, role);
  const stale = (await ambari.components()).filter((each) => each.isStale && !isStoppedOnPurpose(each));
  const recomputed = [defaults, "yarn-site"].map((type) => changedByOthers(ambari, type, before.tags.get(type), plan));
  return {
    isSameCluster: live !== undefined,
    workers: live?.workerCount ?? 0,
    tags: live?.tags ?? {},
    persistedScripts: [...(await cluster.arm.scripts()).keys()],
    recomputed: (await Promise.all(recomputed)).flat(),
    keepsOldVersions: (await ambari.read(defaults, before.tags.get(defaults) ?? "")) !== undefined,
    restarted: [...new Set(tasks.map(serviceOf))],
    stale: [...new Set(stale.map(({ name }) => name))],
  };
}

/** The reconciler writes after a resize and would cover up a recomputed value, so this reads the history. */
async function changedByOthers(ambari: Ambari, type: string, since = "", plan: SparkPlan): Promise<string[]> {
  const history = (await ambari.history(type)).reverse();
  const changed: string[] = [];
  let earlier: Properties | undefined;
  for (const { tag } of history.slice(history.findIndex((each) => each.tag === since))) {
    const later = (await ambari.read(type, tag))?.properties ?? {};
    const keys = Object.keys(plannedKeys(plan)).filter((key) => earlier && later[key] !== earlier[key]);
    if (!tag.startsWith(TAG_PREFIX)) changed.push(...keys);
    earlier = later;
  }
  return changed;
}
