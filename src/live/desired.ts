import type { Configuration } from "../ambari-config/changes";
import type { Autoscale } from "../catalog/autoscale";
import type { SparkVersion } from "../catalog/versions";

/**
 * Everything about a cluster that can change while it runs, as plain data.
 *
 * This is stored in Pulumi's state and shown in its diffs. It uses maps where lists would be natural, because the
 * engine hides a whole list that holds one secret.
 */
export interface DesiredCluster extends Configuration {
  readonly resourceId: string;
  /** Azure's `clusterId`. A replacement has the same resource id and a new one of these. */
  readonly instance: string;
  /** For the command that replaces the cluster: through the Guard, Azure is asked first. Absent if Pulumi did not create it. */
  readonly guardUrn?: string;
  /** `project/stack`, for the notes in Ambari's history. */
  readonly stack: string;
  readonly workers: { readonly count: number } | { readonly autoscale: Autoscale };
  /** The size that the settings were planned for. */
  readonly workerVmSize?: string;
  readonly tags: Readonly<Record<string, string>>;
  readonly gateway: { readonly username: string; readonly password: string; readonly url?: string };
  /** The persisted script actions, by name. */
  readonly scripts: Readonly<Record<string, DesiredScript>>;
  /** The names in `scripts`, in the order in which they run. */
  readonly scriptOrder: readonly string[];
  /** `"deferred"` writes settings and restarts no server. */
  readonly restart: "automatic" | "deferred";
  /** The cluster needs a system-assigned identity. It is never taken away, since others may have given it roles. */
  readonly systemIdentity?: true;
  /** Where the Azure Monitor agent sends to. It is Azure's request body. */
  readonly monitoring?: {
    readonly workspaceId: string;
    readonly primaryKey: string;
    readonly selectedConfigurations?: unknown;
  };
  /** The Key Vault key of the nodes' disks, in the vault that the cluster was created with. */
  readonly diskKey?: { readonly name: string; readonly version: string };
}

/** Where a cluster is, or will be. */
export interface ClusterAddress {
  readonly subscriptionId: string;
  readonly resourceGroupName: string;
  readonly clusterName: string;
  readonly location: string;
}

/** What Azure can be asked about ahead of a create. */
export interface PlannedCreate extends ClusterAddress {
  readonly sparkVersion: SparkVersion;
  readonly vmSizes: Readonly<Record<"head" | "workers" | "zookeeper", string>>;
  /** The quota that it takes at the start. */
  readonly cores: number;
  /** The quota that autoscale can take it to. */
  readonly mostCores: number;
}

export type { ByType } from "../ambari-config/changes";

export type NodeRole = "headnode" | "workernode" | "zookeepernode";

export interface DesiredScript {
  readonly uri: string;
  /** The link that format 1 had in place of a plain `uri`. While it is valid it stays: a new one would run the script again. */
  readonly signedUri?: string;
  readonly parameters: string;
  readonly roles: readonly NodeRole[];
  /** When the script is taken out, it runs once more with these parameters. */
  readonly undoParameters?: string;
}
