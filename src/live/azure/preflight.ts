// What Azure can tell ahead of a create.
import type { HDInsightManagementClient, VmSizeCompatibilityFilterV2 } from "@azure/arm-hdinsight";
import { regionName } from "../../catalog/resource-id";
import { RELEASES } from "../../catalog/versions";
import { canonicalVmSize } from "../../catalog/vm-sizes";
import { listed } from "../../common/words";
import type { Code, Warning } from "../../diagnostics";
import { LiveContext } from "../context";
import type { ClusterAddress, PlannedCreate } from "../desired";
import { ignoreStatus, LiveError, TransientError } from "../errors";
import type { LiveOptions } from "../options";
import { connectClient } from "./arm";
import { conditionOf } from "./states";

/** A preview waits this long for an answer that only saves a later failure. */
const IMPATIENT = { request: 20_000, retry: 4_000, contact: 4_000 };

const NODE_TYPES = { head: "HeadNodeRole", workers: "WorkerNodeRole", zookeeper: "ZookeeperRole" } as const;

type Client = HDInsightManagementClient;

/** Why this create cannot succeed. `replaced` is the cluster that is deleted first, if it is not at the same address. */
export async function preflight(
  create: PlannedCreate,
  replaced: Pick<ClusterAddress, "resourceGroupName" | "clusterName"> | undefined,
  options: LiveOptions,
): Promise<Warning[]> {
  const context = new LiveContext({ ...options, timing: { ...IMPATIENT, ...options.timing } });
  const unanswered = new Map<string, string>();
  const ask = async (topic: string, question: () => Promise<Warning[]>): Promise<Warning[]> => {
    try {
      return await question();
    } catch (error) {
      unanswered.set(topic, reasonOf(error));
      return [];
    }
  };

  const obstacles = await ask("this create", async () => {
    const client = await connectClient(create.subscriptionId, context);
    const { resourceGroupName, clusterName } = replaced ?? create;
    const old = await ignoreStatus([404], client.clusters.get(resourceGroupName, clusterName));
    const credit =
      regionName(old?.location ?? "") === create.location ? (old?.properties?.quotaInfo?.coresUsed ?? 0) : 0;
    const keepsName = old !== undefined && clusterName.toLowerCase() === create.clusterName.toLowerCase();
    const answers = await Promise.all([
      ask("the quota", () => checkQuota(client, create, credit, context)),
      ask("the name", () => (keepsName ? Promise.resolve([]) : checkName(client, create))),
      ask("the sizes", () => checkSizes(client, create)),
      ask("the version", () => checkVersion(client, create)),
    ]);
    return answers.flat();
  });
  if (unanswered.size > 0) {
    const [topics, [reason]] = [[...unanswered.keys()].sort(), unanswered.values()];
    context.warn(
      "create-unchecked",
      `Azure could not be asked about ${listed(topics)} ahead of the create. ${reason}`,
      { topics },
    );
  }
  return obstacles;
}

/** Waits while the name of a deleted cluster is still held. Whatever else is wrong, the create itself will say. */
export async function awaitName(address: ClusterAddress, options: LiveOptions): Promise<void> {
  const context = new LiveContext({ ...options, timing: { ...IMPATIENT, ...options.timing } });
  const { subscriptionId, resourceGroupName, clusterName } = address;
  let orphan: LiveError | undefined;
  try {
    const client = await connectClient(subscriptionId, context);
    if (await isNameFree(client, address)) return;
    const existing = await ignoreStatus([404], client.clusters.get(resourceGroupName, clusterName));
    if (existing && conditionOf(existing.properties?.clusterState) !== "deleting") {
      orphan = new LiveError(
        "name-taken",
        `The cluster ${clusterName} exists, but is not in this stack's state. If an interrupted update created it, run ` +
          `\`az hdinsight delete -g '${resourceGroupName}' -n ${clusterName}\` and then \`pulumi up\`. Its storage is kept.`,
      );
    } else {
      const what = `Azure to release the name ${clusterName}`;
      await context.poll(what, "nameRelease", async () => (await isNameFree(client, address)) || undefined);
    }
  } catch (error) {
    context.progress(`Azure could not be asked whether the name ${clusterName} is free. ${reasonOf(error)}`);
  }
  if (orphan) throw orphan;
}

function reasonOf(thrown: unknown): string {
  const error = thrown instanceof TransientError ? thrown.failure : thrown;
  if (error instanceof LiveError) return error.reason;
  throw error;
}

function obstacle(code: Code, path: string, message: string): Warning[] {
  return [{ code, path, message: `${path}: ${message}` }];
}

async function checkQuota(
  client: Client,
  create: PlannedCreate,
  credit: number,
  context: LiveContext,
): Promise<Warning[]> {
  const { location, cores, mostCores } = create;
  const { value = [] } = await client.locations.listUsages(location);
  const { limit, currentValue } = value.find(({ name }) => name?.value?.toLowerCase() === "cores") ?? {};
  if (limit === undefined || currentValue === undefined) return [];
  const free = limit - currentValue + credit;
  const own = credit > 0 ? `, counting the ${credit} of the cluster that it replaces` : "";
  const room = `${Math.max(0, free)} of the ${limit} HDInsight cores in ${location} are free${own}.`;
  const fix = "Ask Azure for more quota, or use fewer or smaller nodes.";
  if (cores > free)
    return obstacle("quota-exceeded", "workers", `the cluster needs ${cores} cores, and ${room} ${fix}`);
  if (mostCores > free) context.warn("quota-exceeded", `Autoscale can need ${mostCores} cores, and ${room} ${fix}`);
  return [];
}

async function isNameFree(client: Client, { location, clusterName }: ClusterAddress): Promise<boolean> {
  const { nameAvailable } = await client.locations.checkNameAvailability(location, {
    name: clusterName,
    type: "clusters",
  });
  return nameAvailable !== false;
}

async function checkName(client: Client, create: PlannedCreate): Promise<Warning[]> {
  if (await isNameFree(client, create)) return [];
  const message =
    `"${create.clusterName}" is taken, and a name is unique in all of Azure. Choose another. If it was your own ` +
    "cluster's, and that was just deleted, try again in up to an hour.";
  return obstacle("name-taken", "clusterName", message);
}

async function checkSizes(client: Client, { location, vmSizes, sparkVersion }: PlannedCreate): Promise<Warning[]> {
  const { vmSizes: offered = [], vmSizeFilters = [] } = await client.locations.listBillingSpecs(location);
  const has = (list: readonly string[] | undefined, size: string): boolean =>
    (list ?? []).some((each) => canonicalVmSize(each) === canonicalVmSize(size));
  const fits = (list: readonly string[] | undefined, value: string): boolean =>
    (list ?? []).some((each) => each === "*" || regionName(each) === regionName(value));
  const excludes = (filter: VmSizeCompatibilityFilterV2, nodeType: string, size: string): boolean =>
    filter.filterMode === "Exclude" &&
    filter.espApplied?.toLowerCase() !== "true" &&
    filter.computeIsolationSupported?.toLowerCase() !== "true" &&
    fits(filter.regions, location) &&
    fits(filter.clusterFlavors, "spark") &&
    fits(filter.clusterVersions, RELEASES[sparkVersion].clusterVersion) &&
    fits(filter.nodeTypes, nodeType) &&
    has(filter.vmSizes, size);

  return Object.entries(NODE_TYPES).flatMap(([role, nodeType]) => {
    const size = vmSizes[role as keyof typeof NODE_TYPES];
    const isListed = offered.length === 0 || has(offered, size);
    if (isListed && !vmSizeFilters.some((filter) => excludes(filter, nodeType, size))) return [];
    const message = `HDInsight does not offer ${canonicalVmSize(size)} for these nodes in ${location}. Choose another size or region.`;
    return obstacle("not-in-region", `${role}.vmSize`, message);
  });
}

async function checkVersion(client: Client, { location, sparkVersion }: PlannedCreate): Promise<Warning[]> {
  const { versions } = await client.locations.getCapabilities(location);
  const offered = (versions?.iaas?.available ?? []).flatMap(({ friendlyName }) => friendlyName ?? []);
  const { clusterVersion } = RELEASES[sparkVersion];
  if (offered.length === 0 || offered.includes(clusterVersion)) return [];
  const message = `"${sparkVersion}" needs HDInsight ${clusterVersion}, and ${location} offers ${listed(offered)}.`;
  return obstacle("not-in-region", "sparkVersion", message);
}
