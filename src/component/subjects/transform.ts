import type { RoleAssignmentArgs } from "@pulumi/azure-native/authorization";
import type { ClusterArgs, ExtensionAzureMonitorAgentStatusArgs } from "@pulumi/azure-native/hdinsight";
import type { UserAssignedIdentityArgs } from "@pulumi/azure-native/managedidentity";
import type { DataCollectionRuleAssociationArgs } from "@pulumi/azure-native/monitor";
import type { BlobArgs, BlobContainerArgs, StorageAccountArgs } from "@pulumi/azure-native/storage";
import type { hdinsight } from "@pulumi/azure-native/types/input";
import type { CustomResourceOptions } from "@pulumi/pulumi";
import * as z from "zod";
import type { Subject } from "../description";
import { group } from "../schema";

/**
 * Changes a child's arguments and options, before it returns. It may also return the new arguments, or `{ props, opts }`.
 * `name` is the child's Pulumi name.
 */
export type Transform<Args> = (args: Args, opts: CustomResourceOptions, name: string) => void;

/** The cluster's create request. `properties` is a plain object, so that a transform can reach into it. */
export interface ClusterRequest extends ClusterArgs {
  properties: hdinsight.ClusterCreatePropertiesArgs;
}

/** One callback for each kind of Azure child. */
export interface Transforms {
  /**
   * The cluster. Tags aside, Azure takes its request only once. What changes in place, such as a Spark setting that the
   * component sets or the worker count, may not be edited here. An edit replaces the cluster.
   */
  cluster?: Transform<ClusterRequest>;
  /** The default storage account, when the component makes it. An edit changes that child. */
  storageAccount?: Transform<StorageAccountArgs>;
  /** The default container or file system, when the component makes it. An edit changes that child. */
  container?: Transform<BlobContainerArgs>;
  /** The managed identity, when the component makes it. An edit changes that child. */
  identity?: Transform<UserAssignedIdentityArgs>;
  /** Each role assignment. An edit changes that child. */
  roleAssignment?: Transform<RoleAssignmentArgs>;
  /** The account that `storage.separateStaging` adds. An edit changes that child. */
  stagingAccount?: Transform<StorageAccountArgs>;
  /** The private container of libraries and scripts. An edit changes that child. */
  stagingContainer?: Transform<BlobContainerArgs>;
  /** Each uploaded library, manifest and script. An edit changes that child. */
  blob?: Transform<BlobArgs>;
  /** What the reconciler sends to switch the Azure Monitor agent on. An edit changes that child. */
  monitorAgent?: Transform<ExtensionAzureMonitorAgentStatusArgs>;
  /** The link from the cluster to its data collection rule. An edit changes that child. */
  ruleAssociation?: Transform<DataCollectionRuleAssociationArgs>;
}

const callback = z.optional(
  z.custom<Transform<unknown>>((value) => typeof value === "function", { error: "a function" }),
);

/** `children/transform.ts` runs the callbacks, and `children/request-edits.ts` finds what one did to the cluster. */
export const transform: Subject<"transform"> = {
  schema: {
    transform: z.optional(
      group<Transforms>({
        cluster: callback,
        storageAccount: callback,
        container: callback,
        identity: callback,
        roleAssignment: callback,
        stagingAccount: callback,
        stagingContainer: callback,
        blob: callback,
        monitorAgent: callback,
        ruleAssociation: callback,
      }),
    ),
  },
};
