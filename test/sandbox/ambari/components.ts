import type { Node } from "../hdinsight/model";
import type { Call, Json, Strings, World } from "../world";
import { currentProperties, stackOf } from "./configs";
import type { Ambari, AmbariRequest, AmbariTask, HostComponent } from "./model";
import { loadQueues } from "./queues";

/** Each service's components, with the start of the names of their hosts. */
const layout = (n: string): Record<string, Record<string, RegExp>> => ({
  [`SPARK${n}`]: {
    [`SPARK${n}_JOBHISTORYSERVER`]: /^hn0/,
    [`SPARK${n}_THRIFTSERVER`]: /^hn/,
    [`LIVY${n}_SERVER`]: /^hn/,
    [`SPARK${n}_CLIENT`]: /^[hw]n/,
  },
  YARN: { RESOURCEMANAGER: /^hn/, APP_TIMELINE_SERVER: /^hn/, NODEMANAGER: /^wn/, YARN_CLIENT: /^[hw]n/ },
  HDFS: { NAMENODE: /^hn/, DATANODE: /^wn/, HDFS_CLIENT: /^[hw]n/ },
  MAPREDUCE2: { HISTORYSERVER: /^hn/, MAPREDUCE2_CLIENT: /^[hw]n/ },
  TEZ: { TEZ_CLIENT: /^hn/ },
  HIVE: { HIVE_METASTORE: /^hn/, HIVE_SERVER: /^hn/ },
  OOZIE: { OOZIE_SERVER: /^hn/ },
  ZOOKEEPER: { ZOOKEEPER_SERVER: /^zk/ },
  JUPYTER: { JUPYTER_MASTER: /^hn0/ },
  ZEPPELIN: { ZEPPELIN_MASTER: /^hn0/ },
});

/** HDInsight keeps these stopped and in maintenance on the standby head node. */
const ACTIVE_HEAD_ONLY = /^(LIVY\d_SERVER|APP_TIMELINE_SERVER|HISTORYSERVER)$/;

/** Types of other services that also make a service stale. */
const BORROWED_TYPES: Record<string, string[]> = {
  YARN: ["core-site"],
  MAPREDUCE2: ["core-site", "yarn-site"],
  HIVE: ["core-site", "tez-site"],
  OOZIE: ["core-site"],
  SPARK2: ["core-site"],
  SPARK3: ["core-site"],
};

function currentTags(ambari: Ambari, service: string): Strings {
  const types = [...Object.keys(stackOf(ambari)[service]), ...(BORROWED_TYPES[service] ?? [])];
  return Object.fromEntries(types.map((type) => [type, ambari.desired[type]]));
}

export function installComponents(ambari: Ambari, { host }: Node): void {
  for (const [service, components] of Object.entries(layout(ambari.family))) {
    for (const [name, hosts] of Object.entries(components)) {
      if (!hosts.test(host)) continue;
      const standby = ACTIVE_HEAD_ONLY.test(name) && host.startsWith("hn1");
      const state = standby ? ({ down: "stopped", maintenance: true } as const) : {};
      ambari.components.push({ service, name, host, startedWith: currentTags(ambari, service), ...state });
    }
  }
}

export const isClient = ({ name }: HostComponent): boolean => name.endsWith("_CLIENT");
export const isLost = (ambari: Ambari, host: string): boolean => ambari.lostHosts?.includes(host) ?? false;

export function isRunning(ambari: Ambari, component: HostComponent): boolean {
  return !isClient(component) && !component.down && !isLost(ambari, component.host);
}

export function start(ambari: Ambari, component: HostComponent): void {
  delete component.down;
  component.startedWith = currentTags(ambari, component.service);
}

/** The active one of a pair. It is the first at the start, so that a client which goes by the listing gets it wrong. */
export function activeOf(ambari: Ambari, name: string): HostComponent | undefined {
  if (name !== "RESOURCEMANAGER" && name !== "NAMENODE") return undefined;
  const running = ambari.components.filter((each) => each.name === name && isRunning(ambari, each));
  const active = running.find(({ host }) => host === ambari.active?.[name]) ?? running[0];
  if (active) ambari.active = { ...ambari.active, [name]: active.host };
  return active;
}

export function isStale(component: HostComponent, desired: Strings): boolean {
  return Object.entries(component.startedWith).some(([type, tag]) => desired[type] !== tag);
}

/** The tags by which one read judges staleness: for a moment after a write, those from before it. */
export function visibleTags(ambari: Ambari): Strings {
  const { lag } = ambari;
  return lag && lag.reads-- > 0 && Date.now() < lag.until ? lag.tags : ambari.desired;
}

export function addRequest(
  ambari: Ambari,
  context: string,
  command: AmbariRequest["command"],
  tasks: AmbariRequest["tasks"],
): AmbariRequest {
  const request: AmbariRequest = { id: ambari.requests.length + 1, context, command, status: "IN_PROGRESS", tasks };
  ambari.requests.push(request);
  return request;
}

/** The agent is Python 2, and writes a whole-file property with no encoding. */
function encodingError(ambari: Ambari, { service }: HostComponent): string | undefined {
  const files = [...Object.keys(stackOf(ambari)[service]), "hadoop-env"].flatMap((type) =>
    Object.entries(currentProperties(ambari, type)).filter(([key]) => key.endsWith("content")),
  );
  const character = /[^\0-\x7f]/.exec(files.join())?.[0];
  const code = character?.charCodeAt(0).toString(16);
  return code && `UnicodeEncodeError: 'ascii' codec can't encode character u'\\x${code}'`;
}

/**
 * One stage, in which all components stop together. A task on a lost host is aborted, and that cancels the others
 * between their stop and their start.
 */
export function restart(
  world: World,
  ambari: Ambari,
  components: HostComponent[],
  context: string,
  call?: Call,
): AmbariRequest {
  const tasks = components.map((component): AmbariTask => {
    const { service, name, host, down } = component;
    const peers = ambari.components.filter((each) => each.name === name && !components.includes(each));
    const outage = {
      wasActive: activeOf(ambari, name) === component,
      peersUp: peers.filter((each) => isRunning(ambari, each)).length,
    };
    return {
      ...{ id: ++world.state.serial, host, service, component: name, exitCode: 0, stdout: "", stderr: "" },
      ...(isRunning(ambari, component) && { outage }),
      ...(down === "stopped" && { revived: true }),
    };
  });
  for (const component of components) if (!isClient(component)) component.down = "crashed";
  for (const { name } of components) activeOf(ambari, name);

  const request = addRequest(ambari, context, "RESTART", tasks);
  const fails = call && world.faults.take("restartFails", call);
  const complete = () => {
    if (request.status !== "IN_PROGRESS") return;
    if (components.some((each) => isLost(ambari, each.host) || !ambari.components.includes(each))) {
      request.status = "ABORTED";
      return;
    }
    for (const [index, component] of components.entries()) {
      const error =
        encodingError(ambari, component) ??
        (component.name === "RESOURCEMANAGER" ? loadQueues(ambari, { restarts: true }) : undefined) ??
        (fails && index === 0 ? `${component.name} did not start: Address already in use` : undefined) ??
        (component.decommissioned ? "Disallowed NodeManager, Sending SHUTDOWN signal" : undefined);
      if (error) Object.assign(tasks[index], { exitCode: 1, stderr: error });
      else start(ambari, component);
    }
    request.status = tasks.some(({ exitCode }) => exitCode !== 0) ? "FAILED" : "COMPLETED";
    delete ambari.lag;
  };
  if (call && world.faults.take("restartHangs", call)) {
    if (fails) tasks[0].exitCode = 1;
    void world.faults.untilCleared("restartHangs").then(complete);
  } else complete();
  return request;
}

/** Stops nothing. The components then count as started with the type that `forceRefreshConfigTags` names. */
export function refreshQueues(world: World, ambari: Ambari, components: HostComponent[], info: Json): AmbariRequest {
  const stderr = loadQueues(ambari) ?? "";
  const tasks = components.map(({ service, name, host }): AmbariTask => {
    return { id: ++world.state.serial, host, service, component: name, exitCode: stderr ? 255 : 0, stdout: "", stderr };
  });
  const type = info["parameters/forceRefreshConfigTags"];
  if (type && !stderr) for (const { startedWith } of components) startedWith[type] = ambari.desired[type];
  return Object.assign(addRequest(ambari, info.context ?? "", "REFRESHQUEUES", tasks), {
    status: stderr ? "FAILED" : "COMPLETED",
  });
}

export function describeTask(request: AmbariRequest, task: AmbariTask): Json {
  const ended = task.exitCode === 0 ? "COMPLETED" : "FAILED";
  return {
    id: task.id,
    request_id: request.id,
    host_name: task.host,
    role: task.component ?? request.context,
    command: task.component ? "CUSTOM_COMMAND" : request.command,
    command_detail: task.component ? `RESTART ${task.service}/${task.component}` : `${request.context} ACTIONEXECUTE`,
    status: task.exitCode === 0 && ["IN_PROGRESS", "ABORTED"].includes(request.status) ? request.status : ended,
    exit_code: task.exitCode,
    stdout: task.stdout,
    stderr: task.stderr,
    output_log: `/var/lib/ambari-agent/data/output-${task.id}.txt`,
    error_log: `/var/lib/ambari-agent/data/errors-${task.id}.txt`,
  };
}
