import type { Cluster } from "@pulumi/azure-native/hdinsight";
import { DataCollectionRuleAssociation } from "@pulumi/azure-native/monitor";
import { getSharedKeysOutput, getWorkspaceOutput } from "@pulumi/azure-native/operationalinsights";
import * as pulumi from "@pulumi/pulumi";
import type { Input } from "@pulumi/pulumi";
import * as z from "zod";
import { partsOf, RESOURCE_TYPES } from "../../catalog/resource-id";
import type { MonitorAgentInputs } from "../../dynamic/inputs";
import { declareDynamic } from "../children/dynamic";
import type { NewCluster, Subject, Text } from "../description";
import { group, optionalText, text } from "../schema";

/** The Azure Monitor agent. Turning it on gives the cluster a system-assigned identity, which the agent signs in with. */
export interface MonitoringArgs {
  /** The Log Analytics workspace, in the cluster's subscription. An edit applies in place. */
  workspaceResourceId: Input<string>;
  /**
   * The data collection rule that says what the agent gathers. An edit applies in place.
   * @default none: you associate a rule with the cluster yourself
   */
  dataCollectionRuleResourceId?: Input<string>;
}

export const monitoring: Subject<"monitoring"> = {
  schema: {
    monitoring: z.optional(
      group<MonitoringArgs>({ workspaceResourceId: text, dataCollectionRuleResourceId: optionalText }),
    ),
  },

  check({ args, checks }) {
    if (args.monitoring === undefined) return;
    const { workspaceResourceId, dataCollectionRuleResourceId: rule } = args.monitoring;
    const path = "monitoring.dataCollectionRuleResourceId";
    checks.resourceId("monitoring.workspaceResourceId", workspaceResourceId, RESOURCE_TYPES.workspace);
    checks.resourceId(path, rule, RESOURCE_TYPES.dataCollectionRule);
    if (rule !== undefined) return;
    const message =
      "The Azure Monitor agent gathers nothing until a data collection rule is associated with the cluster.";
    checks.warn("monitoring-without-rule", `${message} Set ${path}.`, { path });
  },

  configure({ args }, { sparkDefaults }) {
    if (args.monitoring !== undefined) sparkDefaults["spark.hdi.ama.enabled"] ??= "true";
  },

  // azure-native cannot create the agent: Azure answers 200 for one that is off, which it takes for "exists already".
  describe({ args, factory, azure, clusterName }) {
    if (args.monitoring === undefined) return {};
    const id = factory.checked(args.monitoring.workspaceResourceId).apply(partsOf);
    const workspace = { resourceGroupName: id.resourceGroupName, workspaceName: id.name };
    const invoke = { parent: factory.parent };
    const { workspaceId, primaryKey, selectedConfigurations } = factory.spec("monitorAgent", factory.name, {
      resourceGroupName: azure.resourceGroupName,
      clusterName,
      workspaceId: getWorkspaceOutput(workspace, invoke).customerId,
      primaryKey: getSharedKeysOutput(workspace, invoke).primarySharedKey,
    }).args;
    const agent = {
      workspaceId: workspaceId as Text,
      primaryKey: pulumi.secret(primaryKey as Text),
      selectedConfigurations,
    };
    return { desired: { systemIdentity: true, monitoring: agent } };
  },
};

/** The children that `monitoring` needs besides the reconciler. Azure wants the rule linked before the agent is on. */
export function declareMonitoring(
  { args, factory }: NewCluster,
  cluster: Cluster,
): DataCollectionRuleAssociation | undefined {
  if (args.monitoring === undefined) return undefined;
  const aliases = [{ type: "azure-native:hdinsight:ExtensionAzureMonitorAgentStatus" }];
  declareDynamic<MonitorAgentInputs>(factory, "monitorAgent", {}, { aliases, protect: false });

  const { dataCollectionRuleResourceId: dataCollectionRuleId } = args.monitoring;
  if (dataCollectionRuleId === undefined) return undefined;
  const link = { associationName: "spark-logs", resourceUri: cluster.id, dataCollectionRuleId };
  // It dies with the cluster, and must be removable from one that is protected.
  const opts = { replaceWith: [cluster], deleteBeforeReplace: true, protect: false };
  return factory.declare(DataCollectionRuleAssociation, factory.spec("ruleAssociation", factory.name, link, opts));
}
