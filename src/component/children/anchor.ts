import type { StorageAccountArgs } from "@pulumi/azure-native/storage";
import * as pulumi from "@pulumi/pulumi";
import type { AnchorInputs } from "../../provider/inputs";
import { lowerCase, settle } from "../inputs";
import { type DynamicProvider, DynamicResource } from "./dynamic";
import { generatedClusterName } from "./names";
import type { Place } from "./place";
import type { Draft, Scope } from "./scope";

/** The first child. See `src/provider/anchor.ts`. */
export class Anchor extends DynamicResource<AnchorInputs> {
  /** The first day's name, so that renaming a stack or moving the component does not replace the cluster. */
  declare readonly generatedName: pulumi.Output<string>;

  constructor(scope: Scope, provider: DynamicProvider, place: Place, account: Draft<StorageAccountArgs> | undefined) {
    // As an `Output`, the component's URN would make this child depend on all children, itself included.
    const componentUrn = settle(scope.parent.urn).then(({ value }) => String(value));
    const generatedName = pulumi
      .all([componentUrn, pulumi.unsecret(place.subscriptionId)])
      .apply(([urn, subscriptionId]) => generatedClusterName(scope.name, urn, subscriptionId));
    super(scope, "anchor", { generatedName, account: account && describe(account) }, { provider });
  }
}

function describe({ args, opts }: Draft<StorageAccountArgs>): { identity: pulumi.Inputs; deleteOnDestroy: boolean } {
  const { accountName, kind, isHnsEnabled, location } = args;
  const resourceGroupName = lowerCase(args.resourceGroupName);
  return {
    identity: { accountName, resourceGroupName, location, kind, isHnsEnabled },
    deleteOnDestroy: !opts.retainOnDelete,
  };
}
