import type { StorageAccountArgs } from "@pulumi/azure-native/storage";
import * as pulumi from "@pulumi/pulumi";
import type { AnchorInputs } from "../../dynamic/inputs";
import { lowerCase, settle } from "../inputs";
import { declareDynamic, type DynamicProvider } from "./dynamic";
import { generatedClusterName } from "./names";
import type { Place } from "./place";
import type { Draft, Scope } from "./scope";

export interface Anchor extends pulumi.CustomResource {
  /** The first day's name, so that renaming a stack or moving the component does not replace the cluster. */
  readonly generatedName: pulumi.Output<string>;
}

/** Declares the first child. See `src/dynamic/anchor.ts`. */
export function declareAnchor(
  scope: Scope,
  provider: DynamicProvider,
  place: Place,
  account: Draft<StorageAccountArgs> | undefined,
): Anchor {
  // As an `Output`, the component's URN would make this child depend on all children, itself included.
  const componentUrn = settle(scope.parent.urn).then(({ value }) => String(value));
  const generatedName = pulumi
    .all([componentUrn, pulumi.unsecret(place.subscriptionId)])
    .apply(([urn, subscriptionId]) => generatedClusterName(scope.name, urn, subscriptionId));
  const inputs = { generatedName, account: account && describe(account) };
  return declareDynamic<AnchorInputs>(scope, "anchor", inputs, { provider }) as Anchor;
}

function describe({ args, opts }: Draft<StorageAccountArgs>): { identity: pulumi.Inputs; deleteOnDestroy: boolean } {
  const { accountName, kind, isHnsEnabled, location } = args;
  const resourceGroupName = lowerCase(args.resourceGroupName);
  return {
    identity: { accountName, resourceGroupName, location, kind, isHnsEnabled },
    deleteOnDestroy: !opts.retainOnDelete,
  };
}
