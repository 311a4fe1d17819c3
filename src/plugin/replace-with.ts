import * as pulumi from "@pulumi/pulumi";
import { pluginType } from "../common/host";
import { resolveInput } from "../component/inputs";

/**
 * A transform in Python gets a resource's options without `replaceWith`, and so returns them without it. The cluster
 * would then outlive an edit that must replace it. This transform runs after the program's, and puts the option back.
 */
export function keepReplaceWith(component: pulumi.Resource, name: string): void {
  pulumi.runtime.registerResourceTransform(async ({ type, props, opts }) => {
    if (type !== "azure-native:hdinsight:Cluster") return;
    const replaceWith = opts.replaceWith ?? [];
    const guard = (await resolveInput(pulumi.createUrn(name, pluginType("guard"), component))).value;
    const isLost = !(await Promise.all(replaceWith.map(urnOf))).includes(guard);
    if (!isLost || (await urnOf(opts.parent)) !== (await urnOf(component))) return;
    const dependsOn = (opts.dependsOn ?? []) as pulumi.Resource[];
    const found = dependsOn[(await Promise.all(dependsOn.map(urnOf))).indexOf(guard)];
    return found && { props, opts: { ...opts, replaceWith: [...replaceWith, found] } };
  });
}

export async function urnOf(resource: pulumi.Resource | undefined): Promise<string | undefined> {
  return (await resolveInput(resource?.urn)).value;
}
