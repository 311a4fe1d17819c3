import { DataCollectionRule } from "@pulumi/azure-native/monitor";
import { Workspace } from "@pulumi/azure-native/operationalinsights";
import type * as pulumi from "@pulumi/pulumi";
import type { MonitoringArgs } from "pulumi-hdinsight-spark";

/** A workspace, and a rule that gathers the nodes' system log. Microsoft's template for Spark adds Spark's own tables. */
export function logs(resourceGroupName: pulumi.Input<string>): MonitoringArgs {
  const workspace = new Workspace("spark", { resourceGroupName, sku: { name: "PerGB2018" }, retentionInDays: 30 });
  const streams = ["Microsoft-Syslog"];
  const rule = new DataCollectionRule("spark", {
    resourceGroupName,
    dataSources: { syslog: [{ name: "nodes", streams, facilityNames: ["*"], logLevels: ["Warning", "Error"] }] },
    destinations: { logAnalytics: [{ name: "workspace", workspaceResourceId: workspace.id }] },
    dataFlows: [{ streams, destinations: ["workspace"] }],
  });
  return { workspaceResourceId: workspace.id, dataCollectionRuleResourceId: rule.id };
}
