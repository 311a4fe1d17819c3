import * as pulumi from "@pulumi/pulumi";
import { resolveInput } from "../component/inputs";

/**
 * A transform in Python gets a resource's options without `replaceWith`, and so returns them without it. A cluster
 * would then outlive an edit that must replace it. The transformation that this gives, for one component, notes the
 * option of each child. A transform of the stack, which runs after the program's, puts it back.
 */
export function keepReplaceWith(): pulumi.ResourceTransformation {
  const noted: { type: string; name: string; opts: pulumi.ResourceOptions }[] = [];
  pulumi.runtime.registerResourceTransform(async ({ type, name, props, opts }) => {
    const child = noted.find((each) => each.type === type && each.name === name);
    if (child === undefined || (await urnOf(child.opts.parent)) !== (await urnOf(opts.parent))) return undefined;
    const kept = opts.replaceWith ?? [];
    const keptUrns = await Promise.all(kept.map(urnOf));
    const lost: pulumi.Resource[] = [];
    for (const each of child.opts.replaceWith ?? []) if (!keptUrns.includes(await urnOf(each))) lost.push(each);
    return lost.length > 0 ? { props, opts: { ...opts, replaceWith: [...kept, ...lost] } } : undefined;
  });
  return ({ type, name, opts }) => void (opts.replaceWith?.length && noted.push({ type, name, opts }));
}

export async function urnOf(resource: pulumi.Resource | undefined): Promise<string | undefined> {
  return (await resolveInput(resource?.urn)).value;
}
