import { type Cluster, versionOf } from "../hdinsight/model";
import { ok, type Reply, type Request, route, type Routes } from "../http";
import { isObject, type Json, refuse, type Strings, type World } from "../world";
import {
  activeOf,
  describeTask,
  isClient,
  isLost,
  isRunning,
  isStale,
  refreshQueues,
  restart,
  visibleTags,
} from "./components";
import { editByHand, findConfig, maskedProperties, stackOf, writeConfigs } from "./configs";
import type { Ambari, AmbariRequest, Config, HostComponent, ServiceVersion } from "./model";
import { collection, matches, project } from "./query";
import { CLUSTER_ENV, PASSWORDS } from "./shipped";

const STACK = "HDInsight";
const STALE_LAG_MS = 1000;
const COMPONENT_KEYS = ["cluster_name", "component_name", "host_name"].map((key) => `HostRoles/${key}`);
const REQUEST_KEYS = ["Requests/cluster_name", "Requests/id"];
const TASK_KEYS = ["Tasks/id", "Tasks/request_id"];

interface Context {
  world: World;
  cluster: Cluster;
  ambari: Ambari;
  request: Request;
  query: string;
}

export function handleAmbari(world: World, cluster: Cluster, request: Request): Reply | Promise<Reply> {
  if (request.method !== "GET" && request.headers["content-type"]?.startsWith("application/json")) {
    refuse(415, "UnsupportedMediaType", "Ambari reads its JSON from a body of the type text/plain.");
  }
  const context = { world, cluster, ambari: cluster.ambari, request, query: request.query };
  const [, name, rest] = /^\/api\/v1\/clusters\/([^/]+)(.*)$/.exec(request.path) ?? [];
  if (!name) return route(SERVER_ROUTES, request.method, request.path.replace("/api/v1", ""), context);
  if (name !== cluster.name) missing(`Cluster not found, clusterName=${name}`);
  return route(CLUSTER_ROUTES, request.method, rest, context);
}

function missing(what: string): never {
  refuse(404, "NotFound", `The requested resource doesn't exist: ${what}`);
}

const stackId = (cluster: Cluster) => `${STACK}-${versionOf(cluster.request)}`;

function describeConfig(cluster: Cluster, config: Config): Json {
  return {
    type: config.type,
    tag: config.tag,
    version: config.version,
    Config: { cluster_name: cluster.name, stack_id: stackId(cluster) },
    properties: maskedProperties(config),
    properties_attributes: config.attributes,
  };
}

function describeVersion({ cluster, ambari }: Context, each: ServiceVersion): Json {
  return {
    cluster_name: cluster.name,
    service_name: each.service,
    service_config_version: each.version,
    service_config_version_note: each.note,
    user: each.user,
    createtime: each.time,
    group_id: -1,
    group_name: "Default",
    stack_id: stackId(cluster),
    is_current: ambari.serviceVersions.findLast(({ service }) => service === each.service) === each,
    configurations: Object.entries(each.tags).map(([type, tag]) =>
      describeConfig(cluster, findConfig(ambari, type, tag)!),
    ),
  };
}

function describeComponent(cluster: Cluster, component: HostComponent, tags: Strings): Json {
  const actual = Object.entries(component.startedWith).map(([type, tag]) => [type, { default: tag }]);
  const { ambari } = cluster;
  const running = isRunning(ambari, component);
  const active = activeOf(ambari, component.name);
  const role = active && running ? (active === component ? "active" : "standby") : undefined;
  return {
    ...(role && component.name === "NAMENODE" && { metrics: { dfs: { FSNamesystem: { HAState: role } } } }),
    HostRoles: {
      cluster_name: cluster.name,
      service_name: component.service,
      component_name: component.name,
      host_name: component.host,
      // A lost heartbeat leaves a client's state as it was.
      state: running ? "STARTED" : isLost(ambari, component.host) && !isClient(component) ? "UNKNOWN" : "INSTALLED",
      desired_state: isClient(component) || component.down === "stopped" ? "INSTALLED" : "STARTED",
      desired_admin_state: component.decommissioned ? "DECOMMISSIONED" : "INSERVICE",
      maintenance_state: component.maintenance ? "ON" : "OFF",
      ...(role && component.name === "RESOURCEMANAGER" && { ha_state: role.toUpperCase() }),
      stale_configs: isStale(component, tags),
      actual_configs: Object.fromEntries(actual),
    },
  };
}

function describeRequest(cluster: Cluster, request: AmbariRequest): Json {
  return {
    Requests: {
      cluster_name: cluster.name,
      id: request.id,
      request_context: request.context,
      // It shows FAILED as soon as one task has failed, while the others still run.
      request_status: request.tasks.some(({ exitCode }) => exitCode !== 0) ? "FAILED" : request.status,
      progress_percent: request.status === "IN_PROGRESS" ? 35 : 100,
      task_count: request.tasks.length,
      failed_task_count: request.tasks.filter((task) => task.exitCode !== 0).length,
    },
    tasks: request.tasks.map((task) => ({ Tasks: describeTask(request, task) })),
  };
}

const findRequest = (ambari: Ambari, id: string) => ambari.requests[Number(id) - 1] ?? missing(`Request ${id}`);

function editConcurrently(
  { world, ambari, request }: Context,
  when: "afterRead" | "beforeWrite",
  types: string[],
): void {
  const fault = world.faults.peek("concurrentEdit", request);
  const type = fault?.type ?? types[0];
  if (!fault || (fault.when ?? "beforeWrite") !== when || !types.includes(type)) return;
  world.faults.take("concurrentEdit", request);
  editByHand(ambari, type, fault.properties ?? { "edited.by.hand": String(world.faults.fired("concurrentEdit")) });
}

/** A list of bodies is how Ambari's own pages write to several services at once. */
function putConfigs(context: Context): Reply {
  const { world, ambari, cluster, request } = context;
  const bodies = [request.body].flat().map((body) => body?.Clusters?.desired_configs ?? body?.Clusters?.desired_config);
  if (bodies.includes(undefined)) refuse(400, "BadRequest", "Invalid Request: Clusters/desired_configs is missing.");
  editConcurrently(
    context,
    "beforeWrite",
    bodies.flat().map((entry) => entry.type),
  );
  const tags = { ...ambari.desired };
  const known = ambari.serviceVersions.length;
  const changes = bodies.map((entries) => writeConfigs(ambari, [entries].flat(), cluster.gateway.username));
  if (!changes.includes(true)) return ok();
  const reads = world.faults.take("staleLag", request)?.reads;
  ambari.lag = { tags, reads: reads ?? 1, until: reads ? Number.MAX_SAFE_INTEGER : Date.now() + STALE_LAG_MS };
  return ok({ resources: ambari.serviceVersions.slice(known).map((each) => describeVersion(context, each)) });
}

function postCommand({ world, cluster, ambari, request }: Context): Reply {
  const { RequestInfo: info, "Requests/resource_filters": filters } = request.body ?? {};
  if (!["RESTART", "REFRESHQUEUES"].includes(info?.command) || !Array.isArray(filters)) {
    refuse(400, "BadRequest", "The sandbox takes RESTART and REFRESHQUEUES, with Requests/resource_filters.");
  }
  const tags = filters.some((filter) => filter.hosts_predicate) ? visibleTags(ambari) : ambari.desired;
  const select = ({ hosts_predicate: predicate, service_name: service, component_name: name, hosts }: Json) => {
    if (predicate)
      return ambari.components.filter((each) => matches(describeComponent(cluster, each, tags), predicate));
    const all = ambari.components.filter((each) => each.service === service && each.name === name);
    if (all.length === 0) refuse(400, "BadRequest", `Unsupported action RESTART for ${service} and ${name}`);
    const on = (host: string) => all.find((each) => each.host === host) ?? missing(`Host not found, hostname=${host}`);
    return hosts ? hosts.split(",").map(on) : all;
  };
  const components = [...new Set<HostComponent>(filters.flatMap(select))];
  if (components.length === 0) return ok();
  const { id } =
    info.command === "REFRESHQUEUES"
      ? refreshQueues(world, ambari, components, info)
      : restart(world, ambari, components, info.context ?? "", request);
  return {
    status: 202,
    body: { href: `${request.origin}${request.path}/${id}`, Requests: { id, status: "Accepted" } },
  };
}

const CLUSTER_ROUTES: Routes<Context> = {
  "GET /": ({ cluster, ambari, query }) => {
    const desired = Object.entries(ambari.desired).map(([type, tag]) => [
      type,
      { tag, version: findConfig(ambari, type)!.version },
    ]);
    const Clusters = {
      cluster_name: cluster.name,
      version: stackId(cluster),
      total_hosts: cluster.nodes.length,
      desired_configs: Object.fromEntries(desired),
    };
    return ok(project({ Clusters }, query, ["Clusters/cluster_name", "Clusters/version"]));
  },
  "PUT /": putConfigs,
  "GET /configurations": (context) => {
    const { cluster, ambari, query } = context;
    const whole = /\btype=/.test(query) && /\btag=/.test(query);
    const all = ambari.configs.map((config) => describeConfig(cluster, config));
    const body = collection(all, query, ["type", "tag", "version", "Config"], whole ? ["*"] : []);
    editConcurrently(
      context,
      "afterRead",
      body.items.map((item: Json) => item.type),
    );
    return ok(body);
  },
  "GET /configurations/service_config_versions": (context) => {
    const all = context.ambari.serviceVersions.map((each) => describeVersion(context, each));
    return ok(collection(all, context.query, ["service_name", "service_config_version"], ["*"]));
  },
  "GET /services": ({ cluster, ambari, query }) => {
    const all = Object.keys(stackOf(ambari)).map((service_name) => ({
      ServiceInfo: { cluster_name: cluster.name, service_name, state: "STARTED" },
    }));
    return ok(collection(all, query, ["ServiceInfo/cluster_name", "ServiceInfo/service_name"]));
  },
  "GET /hosts": ({ cluster, ambari, query }) => {
    const all = cluster.nodes.map(({ host }) => {
      const host_state = isLost(ambari, host) ? "HEARTBEAT_LOST" : "HEALTHY";
      return { Hosts: { cluster_name: cluster.name, host_name: host, host_state } };
    });
    return ok(collection(all, query, ["Hosts/cluster_name", "Hosts/host_name"]));
  },
  "GET /config_groups": ({ cluster, ambari, query }) => {
    const all = (ambari.groups ?? []).map(({ name, type, tag }, id) => ({
      ConfigGroup: { cluster_name: cluster.name, id, group_name: name, desired_configs: [{ type, tag }] },
    }));
    return ok(collection(all, query, ["ConfigGroup/cluster_name", "ConfigGroup/id"]));
  },
  "GET /host_components": ({ cluster, ambari, query }) => {
    const tags = visibleTags(ambari);
    return ok(
      collection(
        ambari.components.map((each) => describeComponent(cluster, each, tags)),
        query,
        COMPONENT_KEYS,
      ),
    );
  },
  "POST /requests": postCommand,
  "GET /requests": ({ cluster, ambari, query }) =>
    ok(
      collection(
        ambari.requests.map((each) => describeRequest(cluster, each)),
        query,
        REQUEST_KEYS,
      ),
    ),
  "GET /requests/*": ({ cluster, ambari, query }, id) => {
    const defaults = ["Requests", ...TASK_KEYS.map((key) => `tasks/${key}`)];
    return ok(project(describeRequest(cluster, findRequest(ambari, id)), query, REQUEST_KEYS, defaults));
  },
  "PUT /requests/*": ({ ambari, request }, id) => {
    const found = findRequest(ambari, id);
    if (request.body?.Requests?.request_status !== "ABORTED") refuse(400, "BadRequest", "Only ABORTED can be set.");
    if (found.status === "IN_PROGRESS") found.status = "ABORTED";
    return ok();
  },
  "GET /requests/*/tasks": ({ cluster, ambari, query }, id) =>
    ok(collection(describeRequest(cluster, findRequest(ambari, id)).tasks, query, TASK_KEYS)),
  "GET /requests/*/tasks/*": ({ ambari, query }, id, taskId) => {
    const request = findRequest(ambari, id);
    const task = request.tasks.find((each) => each.id === Number(taskId)) ?? missing(`Task ${taskId}`);
    return ok(project({ Tasks: describeTask(request, task) }, query, TASK_KEYS));
  },
};

function stackServices({ cluster, ambari }: Context, stack_name: string, stack_version: string): Json[] {
  if (`${stack_name}-${stack_version}` !== stackId(cluster)) missing(`Stack ${stack_name} ${stack_version}`);
  return Object.entries(stackOf(ambari)).map(([service_name, types]) => {
    const place = { stack_name, stack_version, service_name };
    const configurations = Object.entries(types).flatMap(([type, properties]) =>
      Object.entries(properties).map(([property_name, value]) => {
        const property_value = PASSWORDS.includes(property_name) ? "" : value;
        return { StackConfigurations: { ...place, type: `${type}.xml`, property_name, property_value } };
      }),
    );
    const config_types = Object.fromEntries(Object.keys(types).map((type) => [type, { supports: { final: "false" } }]));
    return { StackServices: { ...place, config_types }, configurations };
  });
}

function stackService(context: Context, [stack, version, name]: string[]): Json {
  const services = stackServices(context, stack, version);
  return services.find(({ StackServices }) => StackServices.service_name === name) ?? missing(`Service ${name}`);
}

const SERVER_ROUTES: Routes<Context> = {
  "GET /clusters": ({ cluster }) =>
    ok({ items: [{ Clusters: { cluster_name: cluster.name, version: stackId(cluster) } }] }),
  "GET /persist": ({ ambari }) => ok(ambari.persist),
  "GET /persist/*": ({ ambari }, key) => ok(Object.hasOwn(ambari.persist, key) ? ambari.persist[key] : missing(key)),
  "POST /persist": ({ ambari, request: { body } }) => {
    if (!isObject(body) || Object.values(body).some((value) => typeof value !== "string")) {
      refuse(400, "BadRequest", "The body must map keys to strings.");
    }
    Object.assign(ambari.persist, body);
    return { status: 202 };
  },
  "GET /stacks/*/versions/*/configurations": ({ query }) => {
    const all = Object.entries(CLUSTER_ENV).map(([property_name, property_value]) => ({
      StackLevelConfigurations: { type: "cluster-env.xml", property_name, property_value },
    }));
    return ok(collection(all, query, ["StackLevelConfigurations/property_name"]));
  },
  "GET /stacks/*/versions/*/services": (context, stack, version) =>
    ok(collection(stackServices(context, stack, version), context.query, ["StackServices/service_name"])),
  "GET /stacks/*/versions/*/services/*": (context, ...names) => {
    const defaults = ["StackServices", "configurations/StackConfigurations/property_name"];
    return ok(project(stackService(context, names), context.query, ["StackServices/service_name"], defaults));
  },
  "GET /stacks/*/versions/*/services/*/configurations": (context, ...names) => {
    const keys = ["StackConfigurations/service_name", "StackConfigurations/property_name"];
    return ok(collection(stackService(context, names).configurations, context.query, keys));
  },
};
