import { describeTask } from "../ambari/components";
import { findResource } from "../resources";
import { guidOf, type Json, TENANT_ID, type World } from "../world";
import {
  accountsOf,
  CLUSTER,
  type Cluster,
  configurationsOf,
  defaultFileSystemOf,
  networkOf,
  type Role,
  roleOf,
  type ScriptRun,
  versionOf,
  VERSIONS,
  workersOf,
} from "./model";
import { coresOf } from "./sizes";

/** Azure's order is not known. This one is unlike the order in which programs list roles, which is the harder case. */
const ROLE_ORDER: Role[] = ["headnode", "zookeepernode", "workernode"];
const ADDED_ZOOKEEPERS = { targetInstanceCount: 3, hardwareProfile: { vmSize: "standard_a2_v2" } };

/** The body of a GET, with Azure's rewrites and without what Azure never returns. */
export function describeCluster(world: World, cluster: Cluster): Json {
  const { request } = cluster;
  const version = VERSIONS[versionOf(request)];
  const { kind, componentVersion = { spark: version.spark } } = request.properties.clusterDefinition;
  const roles = ROLE_ORDER.map((role) => describeRole(cluster, role));
  const billed = roles.filter((role) => role.name !== "zookeepernode");
  const disks = request.properties.diskEncryptionProperties;
  const state = cluster.applyingReads > 0 ? "HdInsightConfiguration" : cluster.state;
  const body = {
    id: cluster.id,
    name: cluster.name,
    type: CLUSTER,
    location: request.location,
    zones: request.zones,
    etag: guidOf(`${cluster.clusterId} ${cluster.operations.length}`),
    tags: cluster.tags,
    identity: describeIdentity(world, cluster.identity),
    properties: {
      ...request.properties,
      clusterVersion: version.echoed,
      clusterHdpVersion: `${versionOf(request)}.8.4`,
      clusterId: cluster.clusterId,
      tier: (request.properties.tier ?? "standard").toLowerCase(),
      clusterDefinition: {
        blueprint: `https://blueprints.azurehdinsight.net/spark-${version.echoed}.json`,
        kind,
        componentVersion,
      },
      diskEncryptionProperties: disks && { ...disks, ...cluster.diskKey },
      computeProfile: { roles },
      storageProfile: { storageaccounts: accountsOf(request).map((entry) => ({ ...entry, key: null })) },
      provisioningState: { Accepted: "InProgress", Error: "Failed" }[cluster.state] ?? "Succeeded",
      clusterState: state,
      createdDate: cluster.createdDate,
      quotaInfo: {
        coresUsed: billed.reduce(
          (sum, role) => sum + role.targetInstanceCount * coresOf(role.hardwareProfile.vmSize),
          0,
        ),
      },
      errors: cluster.errors.length > 0 ? cluster.errors : undefined,
      connectivityEndpoints: describeEndpoints(world, cluster),
    },
  };
  return JSON.parse(JSON.stringify(body));
}

function describeRole(cluster: Cluster, name: Role): Json {
  const { osProfile, virtualNetworkProfile } = roleOf(cluster.request, "headnode");
  const { scriptActions, autoscale, ...role } = roleOf(cluster.request, name) ?? {
    ...ADDED_ZOOKEEPERS,
    osProfile,
    virtualNetworkProfile,
  };
  const live = name === "workernode" && {
    targetInstanceCount: workersOf(cluster).length || role.targetInstanceCount,
    autoscale: cluster.autoscale,
  };
  return {
    ...role,
    name,
    hardwareProfile: { vmSize: role.hardwareProfile.vmSize.toLowerCase() },
    osProfile: { linuxOperatingSystemProfile: { username: role.osProfile.linuxOperatingSystemProfile.username } },
    encryptDataDisks: false,
    ...live,
  };
}

function describeIdentity(world: World, identity: Json): Json {
  if (!identity?.userAssignedIdentities) return identity;
  const entries = Object.keys(identity.userAssignedIdentities).map((id) => {
    const { principalId, clientId } = findResource(world, id) ?? ({} as Json);
    return [id, { principalId, clientId, tenantId: TENANT_ID }];
  });
  return { ...identity, userAssignedIdentities: Object.fromEntries(entries) };
}

function describeEndpoints(world: World, { request, name }: Cluster): Json[] {
  const isPrivate = request.properties.networkProperties?.privateLink === "Enabled";
  const hidden = isPrivate || world.faults.peek("gatewayUnreachable");
  const endpoint = (name: string, port?: number) => ({ name, protocol: "TCP", location: "127.0.0.1", port });
  return [
    endpoint("SSH", world.closedPort),
    endpoint("HTTPS", hidden ? world.closedPort : world.gatewayPorts.get(name.toLowerCase())),
    ...(networkOf(request) ? [endpoint("HTTPS-INTERNAL", world.closedPort)] : []),
  ];
}

/** An entry of the script history. Only the single entry has `debugInformation`. */
export function describeRun(cluster: Cluster, run: ScriptRun, detailed: boolean): Json {
  const { id, requestId, tasks, ...script } = run;
  const request = cluster.ambari.requests.find((each) => each.id === requestId)!;
  // Azure passes on Ambari's tasks without their output, and with ids as strings.
  const described = request.tasks.map((task) => {
    const ids = { id: String(task.id), request_id: String(request.id) };
    return { Tasks: { ...describeTask(request, task), ...ids, stdout: null, stderr: null } };
  });
  const failed = tasks.filter((task) => task.exitCode !== 0).length;
  const counts = Object.entries({ COMPLETED: tasks.length - failed, FAILED: failed }).filter(([, count]) => count);
  return {
    ...script,
    scriptExecutionId: id,
    applicationName: null,
    executionSummary: counts.map(([status, instanceCount]) => ({ status, instanceCount })),
    debugInformation: detailed ? JSON.stringify({ tasks: described }) : null,
  };
}

/** What was sent at the create, with the storage keys in clear. Nothing that was set in Ambari since is in it. */
export function describeConfigurations({ request }: Cluster): Json {
  const sent = configurationsOf(request);
  const keys = accountsOf(request).flatMap(({ name, key }) => (key ? [[`fs.azure.account.key.${name}`, key]] : []));
  const storage = { "fs.defaultFS": defaultFileSystemOf(request), ...Object.fromEntries(keys) };
  return { ...sent, "core-site": { ...sent["core-site"], ...storage } };
}
