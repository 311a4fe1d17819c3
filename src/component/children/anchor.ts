import type { StorageAccountArgs } from "@pulumi/azure-native/storage";
import * as pulumi from "@pulumi/pulumi";
import type { AnchorInputs } from "../../dynamic/inputs";
import { lowerCase, resolveInput } from "../inputs";
import { declareDynamic, DynamicProvider } from "./dynamic";
import type { ChildFactory, ChildSpec } from "./factory";
import { generatedClusterName } from "./names";

/** See `AnchorInputs`. */
export interface Anchor extends pulumi.CustomResource {
  readonly generatedName: pulumi.Output<string>;
  readonly firstName: pulumi.Output<string>;
  readonly formerName: pulumi.Output<string>;
}

/** Declares the host and the first child. All others come after them, so none is registered unless the checks pass. */
export function declareAnchor(
  factory: ChildFactory,
  subscriptionId: pulumi.Input<string>,
  account?: ChildSpec<StorageAccountArgs>,
): Anchor {
  const { name, parent, checks } = factory;
  factory.host = new DynamicProvider(factory, { dependsOn: checks.pass(parent) });
  // As an `Output`, the component's URN would make this child depend on all children, itself included.
  const componentUrn = resolveInput(parent.urn).then(({ value }) => String(value));
  const generatedName = pulumi
    .all([componentUrn, pulumi.unsecret(pulumi.output(subscriptionId))])
    .apply(([urn, subscription]) => generatedClusterName(name, urn, subscription));
  // Read once the constructor has run the transforms of the later children too.
  const movedByReturn = Promise.resolve().then(() => factory.movedByReturn);
  const inputs = {
    generatedName,
    firstName: name,
    formerName: name,
    account: account && describe(account),
    movedByReturn,
  };
  return (factory.anchor = declareDynamic<AnchorInputs>(factory, "anchor", inputs) as Anchor);
}

function describe({ args, opts }: ChildSpec<StorageAccountArgs>): {
  identity: pulumi.Inputs;
  deleteOnDestroy: boolean;
} {
  const { accountName, kind, isHnsEnabled, location } = args;
  const resourceGroupName = lowerCase(args.resourceGroupName);
  return {
    identity: { accountName, resourceGroupName, location, kind, isHnsEnabled },
    deleteOnDestroy: !opts.retainOnDelete,
  };
}
