import { getClientConfig } from "@pulumi/azure-native/authorization";
import { getCluster, type GetClusterResult } from "@pulumi/azure-native/hdinsight";
import * as pulumi from "@pulumi/pulumi";
import { parseResourceId, partsOf, RESOURCE_TYPES } from "../../catalog/resource-id";
import { releaseOf } from "../../catalog/running-release";
import { canonicalVmSize } from "../../catalog/vm-sizes";
import { storageSuffix } from "../children/azure-context";
import type { ChildFactory } from "../children/factory";
import { hasUploads, type StagingTarget } from "../children/staging";
import type { ResolvedCluster } from "../description";
import { resolveInput } from "../inputs";
import { checkAccount, lookUpAccount } from "../subjects/storage/account-checks";
import type { ExistingSparkClusterArgs } from "./args";

type Resolved = ResolvedCluster<ExistingSparkClusterArgs>;

/** What the component needs to know of a cluster that it did not make. A preview may not know it. */
export interface RunningCluster {
  readonly described: pulumi.Output<GetClusterResult>;
  readonly staging: StagingTarget;
  readonly storageSuffix: Promise<string>;
}

/** Asks Azure about the cluster, and holds the arguments against its answer. */
export function findRunningCluster(factory: ChildFactory, resolved: Resolved): RunningCluster {
  const found = lookUp(factory, resolved);
  const target = found.then((cluster) =>
    cluster && hasUploads(resolved) ? findTarget(factory, resolved, cluster) : undefined,
  );
  resolved.checks.wait(target);
  const orUnknown = <T>(promise: Promise<T | undefined>): pulumi.Output<T> =>
    pulumi.output(promise.then((value) => value ?? pulumi.unknown)) as pulumi.Output<T>;
  const { id, kind, byKey } = orUnknown(target);
  const { name, resourceGroupName } = factory.checked(id).apply(partsOf);
  return {
    described: orUnknown(found),
    staging: { account: { id, name, resourceGroupName, kind }, byKey },
    storageSuffix: storageSuffix(
      factory,
      found.then((cluster) => cluster?.location ?? ""),
    ),
  };
}

async function lookUp(
  { parent }: ChildFactory,
  { args, plan, checks }: Resolved,
): Promise<GetClusterResult | undefined> {
  const id = parseResourceId(String((await resolveInput(args.resourceId)).value), RESOURCE_TYPES.cluster);
  if (id === undefined) return undefined;
  const { subscriptionId } = await getClientConfig({ parent });
  if (subscriptionId.toLowerCase() !== id.subscriptionId.toLowerCase()) {
    const message = `is in the subscription ${id.subscriptionId}. Set azure-native:subscriptionId to that.`;
    return void checks.refuse("cluster-not-found", "resourceId", message);
  }
  const address = { resourceGroupName: id.resourceGroupName, clusterName: id.name };
  const cluster = await getCluster(address, { parent }).catch((error: Error) => {
    // The provider passes Azure's error code on in no other way.
    if (!/NotFound/.test(error.message)) throw error;
    checks.refuse(
      "cluster-not-found",
      "resourceId",
      `the group "${id.resourceGroupName}" has no cluster "${id.name}".`,
    );
  });
  if (!cluster) return undefined;

  const { kind, clusterVersion, sparkVersion } = releaseOf(cluster.properties);
  if (sparkVersion !== args.sparkVersion) {
    const runs = sparkVersion
      ? `"${sparkVersion}". Give that`
      : `${kind} on HDInsight ${clusterVersion}, which cannot be managed`;
    checks.refuse("cluster-differs", "sparkVersion", `is "${args.sparkVersion}", and the cluster runs ${runs}.`);
  }
  const workers = cluster.properties.computeProfile?.roles?.find(({ name }) => name?.toLowerCase() === "workernode");
  const vmSize = canonicalVmSize(workers?.hardwareProfile?.vmSize ?? plan.workers.vmSize);
  if (vmSize !== plan.workers.vmSize) {
    const message = `is "${plan.workers.vmSize}", and the cluster's workers are "${vmSize}". Give that: only a new cluster can have others.`;
    checks.refuse("cluster-differs", "workers.vmSize", message);
  }
  return cluster;
}

async function findTarget(
  { parent }: ChildFactory,
  { args, checks }: Resolved,
  cluster: GetClusterResult,
): Promise<{ id: string; kind: "gen2" | "blob"; byKey: boolean } | undefined> {
  const path = "stagingAccountResourceId";
  const given = await resolveInput(args.stagingAccountResourceId);
  if (!given.isKnown) return undefined;
  const wanted = parseResourceId(given.value ?? "")?.name.toLowerCase();
  const entry = cluster.properties.storageProfile?.storageaccounts?.find(({ name = "", isDefault }) =>
    wanted === undefined ? isDefault : name.toLowerCase().startsWith(`${wanted}.`),
  );
  const [account = "", service] = entry?.name?.split(".") ?? [];
  if (entry === undefined || (service !== "blob" && service !== "dfs")) {
    const message =
      "must be a Blob or Gen2 account that is attached to the cluster, since the nodes read libraries from it.";
    return void checks.refuse("storage-not-attached", path, message);
  }
  // Azure knows an account's id only if the create request gave it. Most are in the cluster's own group.
  const beside = `${cluster.id.replace(/\/providers\/.*/i, "")}/providers/${RESOURCE_TYPES.storageAccount}/${account}`;
  const id = given.value ?? (entry.resourceId || beside);
  const use = { kind: service === "dfs" ? "gen2" : "blob", byKey: !entry.msiResourceId } as const;
  const facts = await lookUpAccount(path, id, parent, checks);
  const fix = "Attach another account to the cluster, and name it here.";
  if (facts) checkAccount(path, facts, { ...use, stages: true, hasNetwork: true, otherAccount: fix }, checks);
  return facts && { id, ...use };
}
