import { getClientConfigOutput } from "@pulumi/azure-native/authorization";
import { getResourceGroup } from "@pulumi/azure-native/resources";
import * as pulumi from "@pulumi/pulumi";
import { cloudOf } from "../../catalog/clouds";
import { RESOURCE_GROUP_NAME } from "../../catalog/naming";
import { regionName } from "../../catalog/resource-id";
import { resolveLogin } from "../../live/azure/provider-settings";
import type { SparkClusterArgs } from "../args";
import { brokenRules } from "../checks";
import { mapInput, resolveInput } from "../inputs";
import { providerSettings } from "./dynamic";
import type { ChildFactory } from "./factory";

/** Where in Azure the children go. */
export interface AzureContext {
  readonly subscriptionId: pulumi.Output<string>;
  readonly resourceGroupName: pulumi.Input<string>;
  readonly location: pulumi.Input<string>;
  /** What follows `<account>.blob.` in this cloud. */
  readonly storageSuffix: pulumi.Input<string>;
  readonly tags: SparkClusterArgs["tags"];
}

export function findAzureContext(factory: ChildFactory, args: SparkClusterArgs): AzureContext {
  const { resourceGroupName, tags } = args;
  const location =
    args.location === undefined ? groupLocation(factory, resourceGroupName) : mapInput(args.location, regionName);
  return {
    subscriptionId: getClientConfigOutput({ parent: factory.parent }).subscriptionId,
    resourceGroupName,
    location,
    storageSuffix: storageSuffix(factory, location),
    tags,
  };
}

/** The provider would prefer `azure-native:location`, and naming the region that a cluster is in would then be an edit. */
function groupLocation(
  { parent, componentOptions: { dependsOn } }: ChildFactory,
  name: pulumi.Input<string>,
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
export async function storageSuffix(factory: ChildFactory, location: pulumi.Input<string>): Promise<string> {
  const [settings, { value: region = "" }] = await Promise.all([providerSettings(factory), resolveInput(location)]);
  return cloudOf({ ...resolveLogin(settings, process.env), region }).storageSuffix;
}
