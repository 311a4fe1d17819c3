/** The parts of an Azure resource id. */
export interface ResourceId {
  readonly subscriptionId: string;
  readonly resourceGroupName: string;
  /** Such as `Microsoft.Network/virtualNetworks/subnets`. */
  readonly type: string;
  /** The last name in the id. */
  readonly name: string;
}

export const RESOURCE_TYPES = {
  cluster: "Microsoft.HDInsight/clusters",
  storageAccount: "Microsoft.Storage/storageAccounts",
  identity: "Microsoft.ManagedIdentity/userAssignedIdentities",
  subnet: "Microsoft.Network/virtualNetworks/subnets",
  workspace: "Microsoft.OperationalInsights/workspaces",
  dataCollectionRule: "Microsoft.Insights/dataCollectionRules",
} as const;

const RESOURCE_ID = /^\/subscriptions\/([^/]+)\/resourceGroups\/([^/]+)\/providers\/([^/]+)((?:\/[^/]+\/[^/]+)+)$/i;

/** Undefined for what is no resource id, or one of another type than `expected`. */
export function parseResourceId(id: string, expected?: string): ResourceId | undefined {
  const [, subscriptionId, resourceGroupName, namespace, path] = RESOURCE_ID.exec(id) ?? [];
  if (!subscriptionId || !resourceGroupName || !path) return undefined;
  const segments = path.split("/").slice(1);
  const type = [namespace, ...segments.filter((_, index) => index % 2 === 0)].join("/");
  if (expected !== undefined && type.toLowerCase() !== expected.toLowerCase()) return undefined;
  return { subscriptionId, resourceGroupName, type, name: id.slice(id.lastIndexOf("/") + 1) };
}

/** The parts of an id that has passed the checks. */
export function partsOf(id: string): ResourceId {
  const parts = parseResourceId(id);
  if (parts === undefined) throw new Error(`"${id}" is not an Azure resource id.`);
  return parts;
}

export function networkOf(subnetId: string): string {
  return subnetId.replace(/\/subnets\/[^/]+$/i, "");
}

/** Azure takes `West Europe` and `westeurope` for the same region. */
export function regionName(location: string): string {
  return location.replaceAll(" ", "").toLowerCase();
}
