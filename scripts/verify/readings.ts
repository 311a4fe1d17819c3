// Looks at the cluster, and changes nothing.
import { serviceName } from "../../src/ambari-config/services";
import { SPARK_DEFAULTS } from "../../src/ambari-config/types";
import { ADDED_AT_CREATE } from "../../src/live";
import type { Ambari, HostComponent, Properties } from "../../src/live/ambari/client";
import { TAG_PREFIX } from "../../src/live/ambari/settings";
import { findType } from "../../src/live/ambari/type-names";
import type { SparkPlan } from "../../src/plan";
import { JAVA_OPTIONS_KEY } from "./cluster";
import type { Created, Edited } from "./evidence";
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
  const paths = await Promise.all(ADDED_AT_CREATE.map((key) => ambari.stackDefault(defaults, key)));
  const { items } = await ambari.gateway.get<{ items: { HostRoles: HostComponent & { state: string } }[] }>(
    `${cluster.ambariPath}/host_components?fields=HostRoles/state,HostRoles/maintenance_state`,
  );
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
    shippedPaths: ADDED_AT_CREATE.flatMap((key, index) => (paths[index]?.trim() ? [`${key}=${paths[index]}`] : [])),
    hasStackDefaults: (await ambari.stackDefault("yarn-site", "yarn.nodemanager.aux-services")) !== undefined,
    stoppedServers: items
      .map((item) => item.HostRoles)
      .filter(({ state, maintenance_state }) => state !== "STARTED" && maintenance_state === "OFF")
      // A client has no process, and so never starts.
      .filter(({ component_name }) => !/_CLIENT$|^(PIG|SQOOP|SLIDER|HCAT|MAHOUT)$/.test(component_name))
      .map(({ component_name, host_name }) => `${component_name} on ${host_name}`),
    notebooks: Object.fromEntries([await statusOf("/jupyter"), await statusOf("/zeppelin")]),
  };
}

export async function readThriftQueue(cluster: LiveCluster): Promise<number[]> {
  const { apps } = await cluster.json<{ apps: { app?: { queue: string; allocatedMB: number }[] } | null }>(
    "/yarnui/ws/v1/cluster/apps?states=RUNNING",
  );
  return (apps?.app ?? []).filter(({ queue }) => queue.endsWith("thriftsvr")).map((app) => app.allocatedMB);
}

/** The tag of each type's version, to tell later what the edit led to. */
export async function readTags(cluster: LiveCluster): Promise<Map<string, string>> {
  return (await cluster.ambari()).currentTags();
}

export async function readEdited(cluster: LiveCluster, plan: SparkPlan, before: Map<string, string>): Promise<Edited> {
  const live = await cluster.arm.find();
  const ambari = await cluster.ambari();
  const { defaults } = await typesOf(ambari);
  const restarts = (await ambari.requests()).filter(({ request_context = "" }) => OUR_RESTART.test(request_context));
  const tasks = restarts.length === 0 ? [] : await tasksOf(ambari, Math.max(...restarts.map(({ id }) => id)));
  const serviceOf = ({ command_detail = "", role }: Task): string =>
    serviceName(/(\w+)\//.exec(command_detail)?.[1] ?? command_detail, role);
  const recomputed = [defaults, "yarn-site"].map((type) => changedByOthers(ambari, type, before.get(type), plan));
  return {
    isSameCluster: live !== undefined,
    workers: live?.workerCount ?? 0,
    tags: live?.tags ?? {},
    persistedScripts: [...(await cluster.arm.scripts()).keys()],
    recomputed: (await Promise.all(recomputed)).flat(),
    keepsOldVersions: (await ambari.read(defaults, before.get(defaults) ?? "")) !== undefined,
    restarted: [...new Set(tasks.map(serviceOf))],
    stale: [...new Set((await ambari.staleComponents()).map((each) => each.component_name))],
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
