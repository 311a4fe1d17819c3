import type { Cluster } from "@azure/arm-hdinsight";
import { looksLikeCredential } from "../../common/credentials";
import type { Warning } from "../../diagnostics";
import type { Ambari, HostComponent, Properties } from "../ambari/client";
import { reachAmbari } from "../ambari/gateway";
import { isStoppedOnPurpose } from "../ambari/restart-order";
import { Arm, type LiveCluster, type LiveScript } from "../azure/arm";
import { observeWorkers } from "../azure/workers";
import { LiveContext } from "../context";
import type { DesiredCluster } from "../desired";
import { ignoreStatus, LiveError, TransientError } from "../errors";
import type { LiveOptions } from "../options";
import { findHolder } from "./claim";

/** All that Azure and Ambari tell of a running cluster. It holds secrets. A part that could not be read is absent. */
export interface Survey {
  readonly cluster: Cluster;
  readonly workers: DesiredCluster["workers"];
  readonly workerCount: number;
  readonly gatewayUser?: string;
  readonly scripts?: ReadonlyMap<string, LiveScript>;
  /** The configurations of the create request, by type. */
  readonly requested?: Readonly<Record<string, Properties>>;
  readonly ambari?: AmbariSurvey;
  /** The passwords and keys that Azure gave in clear, so that a copy of one under any other name can be withheld. */
  readonly secrets: readonly string[];
  /** Why each absent part is absent. */
  readonly missing: readonly Warning[];
}

export interface AmbariSurvey {
  /** Every saved version of every service's configuration, oldest first. */
  readonly history: readonly ServiceVersion[];
  readonly stale: readonly HostComponent[];
  readonly lostHosts: readonly string[];
  /** The Pulumi stack that manages the cluster already. */
  readonly holder?: string;
}

export interface ServiceVersion {
  readonly service_config_version: number;
  readonly user?: string;
  /** -1 for the settings of all hosts. Any other is a configuration group, which overrides them on some. */
  readonly group_id?: number | null;
  readonly group_name?: string;
  readonly is_current?: boolean;
  readonly configurations?: readonly { type: string; tag: string; properties?: Properties }[];
}

/** Reads a cluster and changes nothing. What `login` leaves out is asked of Azure. */
export async function survey(
  resourceId: string,
  login: Partial<DesiredCluster["gateway"]>,
  options: LiveOptions,
): Promise<Survey> {
  const context = new LiveContext(options);
  context.hide([login.password]);
  const arm = await Arm.connect({ resourceId, instance: "" }, context);
  const cluster = await ignoreStatus([404], arm.client.clusters.get(...arm.target));
  if (cluster === undefined) {
    const [group, name] = arm.target;
    throw new LiveError("cluster-not-found", `The resource group "${group}" has no HDInsight cluster "${name}".`);
  }

  const missing: Warning[] = [];
  async function optional<T>(what: string, read: () => Promise<T>): Promise<T | undefined> {
    try {
      return await read();
    } catch (thrown) {
      const error = thrown instanceof TransientError ? thrown.failure : thrown;
      if (!(error instanceof LiveError) || error.code === "invalid-argument") throw error;
      missing.push({ code: error.code, severity: "warning", message: `${what} could not be read. ${error.reason}` });
      return undefined;
    }
  }

  const scripts = await optional("The persisted scripts", () => arm.scripts());
  const request = await optional("The settings of the create request", () =>
    arm.client.configurations.list(...arm.target),
  );
  const fromAzure = await arm.gatewayLogin();
  const username = login.username ?? fromAzure.username;
  const password = login.password ?? fromAzure.password;
  const requested = request && (request.configurations ?? {});
  const secrets = Object.values(requested ?? {})
    .flatMap((values) => Object.entries(values))
    .flatMap(([key, value]) => (/password$|\.account\.key\./i.test(key) && looksLikeCredential(key) ? [value] : []));
  context.hide(secrets);

  const live = arm.summarize(cluster);
  const ambari = await optional("Ambari's settings, hosts and pending restarts", () => {
    if (password === undefined) throw NO_PASSWORD;
    return surveyAmbari(live, { username: username ?? "admin", password, url: login.url }, cluster, context);
  });
  return {
    cluster,
    workers: observeWorkers(live, { count: live.workerCount }),
    workerCount: live.workerCount,
    gatewayUser: fromAzure.username ?? username,
    scripts,
    requested,
    ambari,
    secrets: [...secrets, password ?? "", fromAzure.password ?? ""].filter(Boolean),
    missing,
  };
}

const NO_PASSWORD = new LiveError(
  "gateway-login-refused",
  "Azure does not give the gateway's password to this login. Set HDINSIGHT_GATEWAY_PASSWORD.",
);

async function surveyAmbari(
  live: LiveCluster,
  login: DesiredCluster["gateway"],
  { properties }: Cluster,
  context: LiveContext,
): Promise<AmbariSurvey> {
  const ambari = await reachAmbari(live, login, { needed: false, passwordIsNew: false }, context);
  const [history, hosts, stale, holder] = await Promise.all([
    list<ServiceVersion>(ambari, "configurations/service_config_versions"),
    list<{ Hosts: { host_name: string; host_state?: string } }>(ambari, "hosts?fields=Hosts/host_state"),
    ambari.components().then((all) => all.filter((each) => each.isStale && !isStoppedOnPurpose(each))),
    findHolder(ambari, properties?.clusterId ?? "", context),
  ]);
  return {
    history: history.sort((a, b) => a.service_config_version - b.service_config_version),
    stale,
    lostHosts: hosts.filter(({ Hosts }) => Hosts.host_state === "HEARTBEAT_LOST").map(({ Hosts }) => Hosts.host_name),
    holder: holder?.stack,
  };
}

async function list<Item>(ambari: Ambari, path: string): Promise<Item[]> {
  return (await ambari.gateway.get<{ items?: Item[] }>(`${ambari.base}/${path}`)).items ?? [];
}
