import type { Node } from "../hdinsight/model";
import type { Call, Json, Strings, World } from "../world";
import { stackOf } from "./configs";
import type { Ambari, AmbariRequest, HostComponent } from "./model";

/** Each service's components, with the start of the names of their hosts. */
const layout = (n: string): Record<string, Record<string, RegExp>> => ({
  [`SPARK${n}`]: {
    [`SPARK${n}_JOBHISTORYSERVER`]: /^hn0/,
    [`SPARK${n}_THRIFTSERVER`]: /^hn/,
    [`LIVY${n}_SERVER`]: /^hn0/,
    [`SPARK${n}_CLIENT`]: /^[hw]n/,
  },
  YARN: { RESOURCEMANAGER: /^hn/, APP_TIMELINE_SERVER: /^hn0/, NODEMANAGER: /^wn/, YARN_CLIENT: /^[hw]n/ },
  HDFS: { NAMENODE: /^hn/, DATANODE: /^wn/, HDFS_CLIENT: /^[hw]n/ },
  MAPREDUCE2: { HISTORYSERVER: /^hn0/, MAPREDUCE2_CLIENT: /^[hw]n/ },
  TEZ: { TEZ_CLIENT: /^hn/ },
  HIVE: { HIVE_METASTORE: /^hn/, HIVE_SERVER: /^hn/ },
  OOZIE: { OOZIE_SERVER: /^hn/ },
  ZOOKEEPER: { ZOOKEEPER_SERVER: /^zk/ },
  JUPYTER: { JUPYTER_MASTER: /^hn0/ },
  ZEPPELIN: { ZEPPELIN_MASTER: /^hn0/ },
});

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
      if (hosts.test(host)) ambari.components.push({ service, name, host, startedWith: currentTags(ambari, service) });
    }
  }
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

export function restart(
  world: World,
  ambari: Ambari,
  components: HostComponent[],
  context: string,
  call?: Call,
): AmbariRequest {
  const tasks = components.map(({ service, name, host }) => {
    return { id: ++world.state.serial, host, service, component: name, exitCode: 0, stdout: "", stderr: "" };
  });
  const request = addRequest(ambari, context, "RESTART", tasks);
  const complete = () => {
    if (request.status !== "IN_PROGRESS") return;
    for (const component of components) component.startedWith = currentTags(ambari, component.service);
    request.status = "COMPLETED";
    delete ambari.lag;
  };
  if (call && world.faults.take("restartFails", call)) {
    Object.assign(tasks[0], { exitCode: 1, stderr: `${tasks[0].component} did not start: Address already in use` });
    request.status = "FAILED";
  } else if (call && world.faults.take("restartHangs", call)) {
    void world.faults.untilCleared("restartHangs").then(complete);
  } else {
    complete();
  }
  return request;
}

export function describeTask(request: AmbariRequest, task: AmbariRequest["tasks"][number]): Json {
  const ended = task.exitCode === 0 ? "COMPLETED" : "FAILED";
  return {
    id: task.id,
    request_id: request.id,
    host_name: task.host,
    role: task.component ?? request.context,
    command: task.component ? "CUSTOM_COMMAND" : request.command,
    command_detail: task.component ? `RESTART ${task.service}/${task.component}` : `${request.context} ACTIONEXECUTE`,
    status: request.status === "IN_PROGRESS" || request.status === "ABORTED" ? request.status : ended,
    exit_code: task.exitCode,
    stdout: task.stdout,
    stderr: task.stderr,
    output_log: `/var/lib/ambari-agent/data/output-${task.id}.txt`,
    error_log: `/var/lib/ambari-agent/data/errors-${task.id}.txt`,
  };
}
