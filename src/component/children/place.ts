import { getClientConfigOutput } from "@pulumi/azure-native/authorization";
import { getResourceGroup } from "@pulumi/azure-native/resources";
import * as pulumi from "@pulumi/pulumi";
import { RESOURCE_GROUP_NAME } from "../../catalog/naming";
import type { SparkClusterArgs } from "../args/cluster";
import { brokenRules } from "../checks/checks";
import { map } from "../inputs";
import { regionName } from "../../catalog/resource-id";
import { azureSetting } from "./dynamic";
import type { Scope } from "./scope";

/** Where in Azure the children go. */
export interface Place {
  readonly subscriptionId: pulumi.Output<string>;
  readonly resourceGroupName: pulumi.Input<string>;
  readonly location: pulumi.Input<string>;
  /** What follows `<account>.blob.` in this cloud. */
  readonly storageSuffix: Promise<string>;
  readonly tags: SparkClusterArgs["tags"];
}

export function findPlace(scope: Scope, args: SparkClusterArgs, dependsOn: pulumi.ResourceOptions["dependsOn"]): Place {
  const { resourceGroupName, location, tags } = args;
  return {
    subscriptionId: getClientConfigOutput({ parent: scope.parent }).subscriptionId,
    resourceGroupName,
    location: location === undefined ? groupLocation(scope, resourceGroupName, dependsOn) : map(location, regionName),
    storageSuffix: storageSuffix(scope),
    tags,
  };
}

/** The provider would prefer `azure-native:location`, and naming the region that a cluster is in would then be an edit. */
function groupLocation(
  { parent }: Scope,
  name: pulumi.Input<string>,
  dependsOn: pulumi.ResourceOptions["dependsOn"],
): pulumi.Output<string> {
  // Passed to the invoke, `dependsOn` would make the region unknown, and so preview a replacement, whenever it grows.
  const earlier = pulumi.output(dependsOn ?? []).apply((resources) => [resources].flat().map(({ urn }) => urn));
  const sources = pulumi.all([name, pulumi.output(earlier)]);
  return sources.apply(async ([resourceGroupName]): Promise<string> => {
    if (brokenRules(String(resourceGroupName), RESOURCE_GROUP_NAME) !== "") return "";
    try {
      return regionName((await getResourceGroup({ resourceGroupName }, { parent })).location ?? "");
    } catch (error) {
      const mayBeMadeFirst = dependsOn !== undefined || pulumi.Output.isInstance(name);
      const isMissing = /ResourceGroupNotFound/.test(String(error));
      if (pulumi.runtime.isDryRun() && isMissing && mayBeMadeFirst) return pulumi.unknown as string;
      throw error;
    }
  });
}

/** An account's own endpoints would say this too, but they are unknown in every preview that edits a tag. */
async function storageSuffix(scope: Scope): Promise<string> {
  const environment = await azureSetting(scope, "environment");
  const cloud = environment ?? process.env.ARM_ENVIRONMENT ?? process.env.AZURE_ENVIRONMENT ?? "public";
  if (/china/i.test(cloud)) return "core.chinacloudapi.cn";
  return /usgov/i.test(cloud) ? "core.usgovcloudapi.net" : "core.windows.net";
}
