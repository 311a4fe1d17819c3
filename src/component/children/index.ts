import * as pulumi from "@pulumi/pulumi";
import type { ReconcilerInputs } from "../../dynamic/inputs";
import { describeCluster, type NewCluster, type ResolvedCluster } from "../description";
import { waitingFor } from "../inputs";
import type { SparkClusterNodes } from "../nodes";
import { SUBJECTS } from "../subjects";
import { declareMonitoring } from "../subjects/monitoring";
import { checkAccounts } from "../subjects/storage/account-checks";
import { specifyAccounts } from "../subjects/storage/accounts";
import { declareStorage, hadoopUri } from "../subjects/storage/children";
import { declareAnchor } from "./anchor";
import { findAzureContext } from "./azure-context";
import { declareCluster, instanceOf } from "./cluster";
import { declareDynamic, type DynamicInputs } from "./dynamic";
import { ChildFactory } from "./factory";
import { declareStaging } from "./staging";

export interface Children {
  readonly nodes: SparkClusterNodes;
  /** It waits for the reconciler. */
  readonly clusterName: pulumi.Output<string>;
  readonly storageUri: pulumi.Output<string>;
}

/** Declares the children of a `SparkCluster`, in the order in which they are created. */
export function declareChildren(
  parent: pulumi.ComponentResource,
  resolved: ResolvedCluster,
  opts: pulumi.ComponentResourceOptions,
): Children {
  const { args, checks } = resolved;
  const factory = new ChildFactory(parent, opts, checks, args.transform);
  const azure = findAzureContext(factory, args);
  const accounts = specifyAccounts(factory, azure, args.storage);
  checkAccounts(factory, azure, resolved, accounts);
  const anchor = declareAnchor(factory, azure.subscriptionId, accounts.data);

  const storage = declareStorage(factory, azure, accounts, args.storage);
  const { account, key } = storage.separate ?? storage.root;
  const staging = declareStaging(factory, azure, resolved, { account, byKey: key !== undefined });
  const clusterName = args.clusterName ?? anchor.generatedName;
  const cluster: NewCluster = { ...resolved, factory, azure, storage, clusterName, scripts: staging.scripts };
  const description = describeCluster(SUBJECTS, cluster);

  const roleAssignments = storage.identity?.assignments ?? [];
  const { resource, guard, request, createOnly, transformReturns } = declareCluster(cluster, description, [
    ...roleAssignments,
    ...staging.blobs,
  ]);
  const ruleAssociation = declareMonitoring(cluster, resource);
  const inputs = {
    ...description.desired,
    tags: request.tags ?? {},
    resourceId: resource.id,
    instance: instanceOf(resource),
    guardUrn: guard.urn,
    stack: `${pulumi.getProject()}/${pulumi.getStack()}`,
    madeFrom: createOnly,
    transformReturns,
    accept: checks.accepted,
  } as unknown as DynamicInputs<ReconcilerInputs>;
  const reconciler = declareDynamic<ReconcilerInputs>(factory, "reconciler", inputs, {
    dependsOn: [...staging.blobs, ...(ruleAssociation ? [ruleAssociation] : [])],
    additionalSecretOutputs: ["applied"],
  });

  return {
    clusterName: waitingFor(reconciler, pulumi.interpolate`${request.clusterName}`),
    storageUri: hadoopUri(azure, storage.root.account, storage.root.container),
    nodes: {
      cluster: resource,
      reconciler,
      storageAccount: storage.root.account.resource,
      container: storage.container,
      identity: storage.identity?.resource,
      roleAssignments,
      stagingAccount: storage.separate?.account.resource,
      stagingContainer: staging.container,
      blobs: staging.blobs,
      ruleAssociation,
    },
  };
}
