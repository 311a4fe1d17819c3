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
  readonly service_name: string;
  readonly component_name: string;
  readonly host_name: string;
  readonly stale_configs?: boolean;
  readonly maintenance_state?: string;
}

export interface RequestState {
  readonly id: number;
  readonly request_status: string;
  readonly request_context?: string;
}

interface StackProperty {
  StackConfigurations: { type?: string; property_name: string; property_value?: string | null };
}

/** Ambari shows a password as a reference to itself, and takes that back in a write. */
export function isStub(value: string | undefined): boolean {
  return /^SECRET:[^:]+:\d+:[^:]+$/.test(value ?? "");
}

/** The calls that the reconciler makes to Ambari. Reads are retried here; writes by their callers. */
export class Ambari {
  private readonly base: string;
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
    const found = properties.find(
      ({ StackConfigurations: it }) => it.type === `${type}.xml` && it.property_name === key,
    );
    return found?.StackConfigurations.property_value ?? undefined;
  }

  /** Leaves out components in maintenance, such as those that HDInsight keeps stopped on the standby head node. */
  async staleComponents(): Promise<HostComponent[]> {
    const fields = ["service_name", "stale_configs", "maintenance_state"].map((field) => `HostRoles/${field}`);
    const { items } = await this.gateway.get<{ items: { HostRoles: HostComponent }[] }>(
      `${this.base}/host_components?HostRoles/stale_configs=true&fields=${fields.join()}`,
    );
    return items.map((item) => item.HostRoles).filter((each) => (each.maintenance_state ?? "OFF") === "OFF");
  }

  /** Asks for one restart of all `components`, and gives the id of the request if Ambari made one. */
  async restart(components: readonly HostComponent[], note: string): Promise<number | undefined> {
    const filters = new Map<string, { service_name: string; component_name: string; hosts: string }>();
    for (const { service_name, component_name, host_name } of components) {
      const hosts = [filters.get(component_name)?.hosts, host_name].filter(Boolean).join();
      filters.set(component_name, { service_name, component_name, hosts });
    }
    const answer = await this.gateway.request("POST", `${this.base}/requests`, {
      RequestInfo: { command: "RESTART", context: note, operation_level: "host_component" },
      "Requests/resource_filters": [...filters.values()],
    });
    return (parseJson(answer) as { Requests?: RequestState } | undefined)?.Requests?.id;
  }

  /** The latest requests, ours and others'. */
  async requests(): Promise<RequestState[]> {
    const { items } = await this.gateway.get<{ items: { Requests: RequestState }[] }>(
      `${this.base}/requests?fields=Requests/request_status,Requests/request_context`,
    );
    return items.map((item) => item.Requests);
  }

  async requestStatus(id: number): Promise<string> {
    const path = `${this.base}/requests/${id}?fields=Requests/request_status`;
    return (await this.gateway.get<{ Requests: RequestState }>(path)).Requests.request_status;
  }

  /** A request with the output of its tasks. */
  async requestTasks(id: number): Promise<unknown> {
    return this.gateway.get(`${this.base}/requests/${id}?fields=tasks/Tasks/*`);
  }

  private async configurations(query: string): Promise<ConfigVersion[]> {
    return (
      (await ignoreStatus([404], this.gateway.get<{ items: ConfigVersion[] }>(`${this.base}/configurations?${query}`)))
        ?.items ?? []
    );
  }

  private async readStack(): Promise<StackProperty[]> {
    const { Clusters } = await this.gateway.get<{ Clusters: { version?: string } }>(
      `${this.base}?fields=Clusters/version`,
    );
    const [, stack, version] = /^([^-]+)-(.+)$/.exec(Clusters.version ?? "") ?? [];
    if (stack === undefined) return [];
    const fields = ["type", "property_name", "property_value"].map(
      (field) => `configurations/StackConfigurations/${field}`,
    );
    const services = await ignoreStatus(
      [404],
      this.gateway.get<{ items: { configurations?: StackProperty[] }[] }>(
        `/stacks/${stack}/versions/${version}/services?fields=${fields.join()}`,
      ),
    );
    return services?.items.flatMap((service) => service.configurations ?? []) ?? [];
  }
}
