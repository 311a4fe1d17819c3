import type { RoleAssignment } from "@pulumi/azure-native/authorization";
import type { Cluster, ExtensionAzureMonitorAgentStatus } from "@pulumi/azure-native/hdinsight";
import type { UserAssignedIdentity } from "@pulumi/azure-native/managedidentity";
import type { DataCollectionRuleAssociation } from "@pulumi/azure-native/monitor";
import type { Blob, BlobContainer, StorageAccount } from "@pulumi/azure-native/storage";
import type { CustomResource } from "@pulumi/pulumi";

/** The children of a {@link SparkCluster}. One that the arguments do not call for is `undefined`. */
export interface SparkClusterNodes {
  /** The cluster. It is only ever created or replaced, so its inputs are those of the day it was created. */
  readonly cluster: Cluster;
  /** Makes the changes in place. What depends on it waits until settings and libraries are on the cluster. */
  readonly reconciler: CustomResource;
  /** The default storage account. */
  readonly storageAccount?: StorageAccount;
  /** The default container or file system. */
  readonly container?: BlobContainer;
  /** The identity that reaches Gen2 storage. */
  readonly identity?: UserAssignedIdentity;
  /** The identity's role on each account. */
  readonly roleAssignments: readonly RoleAssignment[];
  /** The account of `storage.separateStaging`. */
  readonly stagingAccount?: StorageAccount;
  /** The private container of libraries and scripts. */
  readonly stagingContainer?: BlobContainer;
  /** The uploaded libraries, manifest and scripts. */
  readonly blobs: readonly Blob[];
  /** Always `undefined`: the reconciler switches the agent on, so depend on that. */
  readonly monitorAgent?: ExtensionAzureMonitorAgentStatus;
  /** The link from the cluster to its data collection rule. */
  readonly ruleAssociation?: DataCollectionRuleAssociation;
}
