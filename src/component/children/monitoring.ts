import { type Cluster, ExtensionAzureMonitorAgentStatus } from "@pulumi/azure-native/hdinsight";
import { DataCollectionRuleAssociation } from "@pulumi/azure-native/monitor";
import { getSharedKeysOutput, getWorkspaceOutput } from "@pulumi/azure-native/operationalinsights";
import * as pulumi from "@pulumi/pulumi";
import type { MonitoringArgs } from "../args/integrations";
import { partsOf } from "../../catalog/resource-id";
import { instanceOf } from "./cluster";
import type { Place } from "./place";
import type { Scope } from "./scope";

export interface Monitoring {
  readonly monitorAgent: ExtensionAzureMonitorAgentStatus;
  readonly ruleAssociation?: DataCollectionRuleAssociation;
}

/** `reconciler` goes first: it gives the cluster the identity that the agent needs, and Azure runs one operation at a time. */
export function declareMonitoring(
  scope: Scope,
  { resourceGroupName }: Place,
  { workspaceResourceId, dataCollectionRuleResourceId }: MonitoringArgs,
  cluster: Cluster,
  reconciler: pulumi.Resource,
): Monitoring {
  // Both die with the cluster, and both must be removable from one that is protected.
  const opts = { replacementTrigger: instanceOf(cluster), deleteBeforeReplace: true, protect: false };
  const ruleAssociation =
    dataCollectionRuleResourceId === undefined
      ? undefined
      : scope.declare(
          DataCollectionRuleAssociation,
          scope.draft(
            "ruleAssociation",
            scope.name,
            {
              associationName: "spark-logs",
              resourceUri: cluster.id,
              dataCollectionRuleId: dataCollectionRuleResourceId,
            },
            { ...opts, dependsOn: [reconciler] },
          ),
        );

  const id = scope.checked(workspaceResourceId).apply(partsOf);
  const workspace = { resourceGroupName: id.resourceGroupName, workspaceName: id.name };
  const invoke = { parent: scope.parent };
  const args = {
    resourceGroupName,
    clusterName: cluster.name,
    workspaceId: getWorkspaceOutput(workspace, invoke).customerId,
    primaryKey: pulumi.secret(getSharedKeysOutput(workspace, invoke).primarySharedKey),
  };
  const draft = scope.draft("monitorAgent", scope.name, args, { ...opts, dependsOn: [ruleAssociation ?? reconciler] });
  return { monitorAgent: scope.declare(ExtensionAzureMonitorAgentStatus, draft), ruleAssociation };
}
