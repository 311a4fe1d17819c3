import { serviceName } from "../../ambari-config/services";
import { parseJson } from "../../common/json";
import { LiveError, ignoreStatus } from "../errors";
import type { Gateway } from "./gateway";

export type Properties = Readonly<Record<string, string>>;

/** One version of one configuration type. Ambari keeps them all. */
export interface ConfigVersion {
  readonly tag: string;
  readonly version: number;
  readonly properties: Properties;
  readonly properties_attributes?: unknown;
}

/** One component of a service on one host. */
export interface HostComponent {
  /** As `serviceName` gives it. */
  readonly service: string;
  readonly serviceId: string;
  readonly name: string;
  readonly host: string;
  /** A client is a set of files. To restart it is to write them. */
  readonly isClient: boolean;
  readonly isStale: boolean;
  readonly isRunning: boolean;
  /** False once somebody has pressed Stop. */
  readonly shouldRun: boolean;
  /** The active one of a pair. */
  readonly isActive: boolean;
  /** Its host sends no heartbeat. */
  readonly isLost: boolean;
  readonly inMaintenance: boolean;
  readonly isDecommissioned: boolean;
}

const ROLE_FIELDS = [
  "service_name",
  "stale_configs",
  "state",
  "desired_state",
  "desired_admin_state",
  "maintenance_state",
  "ha_state",
] as const;

interface ListedComponent {
  HostRoles: { component_name: string; host_name: string; stale_configs?: boolean } & Partial<
    Record<Exclude<(typeof ROLE_FIELDS)[number], "stale_configs">, string>
  >;
  metrics?: { dfs?: { FSNamesystem?: { HAState?: string } } };
}

/** Clients that are not named as such. */
const OTHER_CLIENTS = ["SQOOP", "PIG", "HCAT", "SLIDER", "MAHOUT"];

export interface RequestState {
  readonly id: number;
  readonly request_status: string;
  readonly request_context?: string;
  readonly progress_percent?: number;
}

interface StackProperty {
  type?: string;
  property_name: string;
  property_value?: string | null;
}

/** Ambari shows a password as a reference to itself, and takes that back in a write. */
export function isStub(value: string | undefined): boolean {
  return /^SECRET:[^:]+:\d+:[^:]+$/.test(value ?? "");
}

/** The calls that the reconciler makes to Ambari. Reads are retried here; writes by their callers. */
export class Ambari {
  readonly base: string;
  private stackProperties?: Promise<StackProperty[]>;

  constructor(
    readonly gateway: Gateway,
    name: string,
  ) {
    this.base = `/clusters/${encodeURIComponent(name)}`;
  }

  /** The tag of the current version of each type. */
  async currentTags(): Promise<Map<string, string>> {
    const { Clusters } = await this.gateway.get<{ Clusters: { desired_configs: Record<string, { tag: string }> } }>(
      `${this.base}?fields=Clusters/desired_configs`,
    );
    return new Map(Object.entries(Clusters.desired_configs).map(([type, { tag }]) => [type, tag]));
  }

  async read(type: string, tag: string): Promise<ConfigVersion | undefined> {
    const [found] = await this.configurations(`type=${encodeURIComponent(type)}&tag=${encodeURIComponent(tag)}`);
    return found && { ...found, properties: found.properties ?? {} };
  }

  /** The version of a type that is in force, by `tags` if they have just been read. */
  async current(type: string, tags?: ReadonlyMap<string, string>): Promise<ConfigVersion> {
    const tag = (tags ?? (await this.currentTags())).get(type);
    const version = tag === undefined ? undefined : await this.read(type, tag);
    if (version) return version;
    throw new LiveError("ambari-refused", `Ambari does not show the current version of ${type}.`);
  }

  /** All versions of a type, the latest first. */
  async history(type: string): Promise<Pick<ConfigVersion, "tag" | "version">[]> {
    return (await this.configurations(`type=${encodeURIComponent(type)}`)).sort((a, b) => b.version - a.version);
  }

  /** Replaces a whole type. */
  async write(type: string, version: Omit<ConfigVersion, "version">, note: string): Promise<void> {
    const desired_configs = { type, ...version, service_config_version_note: note };
    await this.gateway.request("PUT", this.base, { Clusters: { desired_configs } });
  }

  /** The value that the stack's definition gives a key. */
  async stackDefault(type: string, key: string): Promise<string | undefined> {
    const properties = await (this.stackProperties ??= this.readStack());
    return properties.find((it) => it.type === `${type}.xml` && it.property_name === key)?.property_value ?? undefined;
  }

  /** The versions that hold the overrides of each configuration group. */
  async configGroups(): Promise<{ group: string; type: string; tag: string }[]> {
    const path = `${this.base}/config_groups?fields=ConfigGroup/group_name,ConfigGroup/desired_configs`;
    const items = await this.list<{
      ConfigGroup: { group_name: string; desired_configs?: { type: string; tag: string }[] };
    }>(path);
    return items.flatMap(({ ConfigGroup: { group_name: group, desired_configs = [] } }) =>
      desired_configs.map(({ type, tag }) => ({ group, type, tag })),
    );
  }

  /** Every component on every host. A lost heartbeat does not show in a client's own state, so hosts are read too. */
  async components(): Promise<HostComponent[]> {
    const hosts = await this.list<{ Hosts: { host_name: string; host_state?: string } }>(
      `${this.base}/hosts?fields=Hosts/host_state`,
    );
    const lost = new Set(
      hosts.flatMap(({ Hosts: { host_name, host_state = "HEALTHY" } }) =>
        host_state === "HEALTHY" || host_state === "UNHEALTHY" ? [] : [host_name],
      ),
    );
    const fields = ROLE_FIELDS.map((field) => `HostRoles/${field}`).join();
    const { items } = await this.gateway.get<{ items: ListedComponent[] }>(
      `${this.base}/host_components?fields=${fields}`,
    );
    return items.map(({ HostRoles: role }): HostComponent => {
      const { service_name: serviceId = "", component_name: name, host_name: host } = role;
      const isLost = lost.has(host) || role.state === "UNKNOWN";
      return {
        service: serviceName(serviceId, name),
        serviceId,
        name,
        host,
        isClient: name.endsWith("_CLIENT") || OTHER_CLIENTS.includes(name),
        isStale: role.stale_configs === true,
        isRunning: role.state === "STARTED" && !isLost,
        shouldRun: role.desired_state !== "INSTALLED",
        isActive: role.ha_state === "ACTIVE",
        isLost,
        inMaintenance: (role.maintenance_state ?? "OFF") !== "OFF",
        isDecommissioned: role.desired_admin_state === "DECOMMISSIONED",
      };
    });
  }

  /** A NameNode's role is a metric, which Ambari fetches from the server itself. So it is asked for only when it counts. */
  async withActiveNameNode(components: readonly HostComponent[]): Promise<readonly HostComponent[]> {
    if (components.filter(({ name }) => name === "NAMENODE").length < 2) return components;
    const items = await this.list<ListedComponent>(
      `${this.base}/host_components?HostRoles/component_name=NAMENODE&fields=metrics/dfs/FSNamesystem/HAState`,
    );
    const active = items.find(({ metrics }) => metrics?.dfs?.FSNamesystem?.HAState === "active")?.HostRoles.host_name;
    return components.map((each) => (each.name === "NAMENODE" ? { ...each, isActive: each.host === active } : each));
  }

  /** Asks for one command on all `components`, and gives the id of the request if Ambari made one. */
  async command(
    command: string,
    components: readonly HostComponent[],
    note: string,
    parameters: Readonly<Record<string, string>> = {},
  ): Promise<number | undefined> {
    const filters = new Map<string, { service_name: string; component_name: string; hosts: string }>();
    for (const { serviceId, name, host } of components) {
      const hosts = [filters.get(name)?.hosts, host].filter(Boolean).join();
      filters.set(name, { service_name: serviceId, component_name: name, hosts });
    }
    const named = Object.entries(parameters).map(([name, value]) => [`parameters/${name}`, value] as const);
    const answer = await this.gateway.request("POST", `${this.base}/requests`, {
      RequestInfo: { command, context: note, operation_level: "host_component", ...Object.fromEntries(named) },
      "Requests/resource_filters": [...filters.values()],
    });
    return (parseJson(answer) as { Requests?: RequestState } | undefined)?.Requests?.id;
  }

  /** The latest requests, ours and others'. */
  async requests(): Promise<RequestState[]> {
    const { items } = await this.gateway.get<{ items: { Requests: RequestState }[] }>(
      `${this.base}/requests?fields=Requests/request_status,Requests/request_context,Requests/progress_percent`,
    );
    return items.map((item) => item.Requests);
  }

  async requestStatus(id: number): Promise<{ status: string; tasks: string[] }> {
    const { Requests, tasks = [] } = await this.gateway.get<{
      Requests: RequestState;
      tasks?: { Tasks: { status: string } }[];
    }>(`${this.base}/requests/${id}?fields=Requests/request_status,tasks/Tasks/status`);
    return { status: Requests.request_status, tasks: tasks.map(({ Tasks }) => Tasks.status) };
  }

  /** A request with the output of its tasks. */
  async requestTasks(id: number): Promise<unknown> {
    return this.gateway.get(`${this.base}/requests/${id}?fields=tasks/Tasks/*`);
  }

  private configurations(query: string): Promise<ConfigVersion[]> {
    return this.list(`${this.base}/configurations?${query}`);
  }

  private async list<T>(path: string): Promise<T[]> {
    return (await ignoreStatus([404], this.gateway.get<{ items: T[] }>(path)))?.items ?? [];
  }

  private async readStack(): Promise<StackProperty[]> {
    const { Clusters } = await this.gateway.get<{ Clusters: { version?: string } }>(
      `${this.base}?fields=Clusters/version`,
    );
    const [, stack, version] = /^([^-]+)-(.+)$/.exec(Clusters.version ?? "") ?? [];
    if (stack === undefined) return [];
    const base = `/stacks/${stack}/versions/${version}`;
    const fields = (parent: string): string =>
      ["type", "property_name", "property_value"].map((field) => `${parent}/${field}`).join();
    const services = await this.list<{ configurations?: { StackConfigurations: StackProperty }[] }>(
      `${base}/services?fields=${fields("configurations/StackConfigurations")}`,
    );
    // `cluster-env` belongs to no service.
    const own = await this.list<{ StackLevelConfigurations: StackProperty }>(
      `${base}/configurations?fields=${fields("StackLevelConfigurations")}`,
    );
    return [
      ...services.flatMap(({ configurations = [] }) => configurations.map((each) => each.StackConfigurations)),
      ...own.map((each) => each.StackLevelConfigurations),
    ];
  }
}
