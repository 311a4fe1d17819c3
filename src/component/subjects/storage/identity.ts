import { RoleAssignment } from "@pulumi/azure-native/authorization";
import { getUserAssignedIdentityOutput, UserAssignedIdentity } from "@pulumi/azure-native/managedidentity";
import * as pulumi from "@pulumi/pulumi";
import { partsOf } from "../../../catalog/resource-id";
import { type GrantsInputs, REPLACED_FOR } from "../../../dynamic/inputs";
import type { AzureContext } from "../../children/azure-context";
import { declareDynamic } from "../../children/dynamic";
import type { ChildFactory } from "../../children/factory";
import { storageSafeName } from "../../children/names";
import { lowerCase, resolveInput } from "../../inputs";

/** Creating a cluster fails with the Contributor role, whatever older pages say. */
const STORAGE_BLOB_DATA_OWNER = "b7e6dc6d-f1e8-4753-8033-0f276bb0955b";

/** The identity with which the cluster reaches its storage. */
export interface StorageIdentity {
  readonly id: pulumi.Input<string>;
  /** Set when the component made the identity. */
  readonly resource?: UserAssignedIdentity;
  readonly assignments: readonly RoleAssignment[];
}

/** A new identity that owns the data of the default account and of the others. */
export function makeIdentity(
  factory: ChildFactory,
  azure: AzureContext,
  root: pulumi.Input<string>,
  others: readonly pulumi.Input<string>[],
): StorageIdentity {
  // Sorted, so that the order of the arguments is no edit. Their number is known even when the ids are not.
  const sorted = pulumi.all(others.map(lowerCase)).apply((ids) => ids.toSorted());
  const accounts = [root, ...others.map((_, index) => sorted.apply((ids) => ids[index] ?? ""))];
  const granted = { accounts: accounts.map(lowerCase) };
  const grants = declareDynamic<GrantsInputs>(factory, "grants", granted, { replaceOnChanges: [REPLACED_FOR] });

  const { resourceGroupName, location, tags } = azure;
  const name = storageSafeName(factory.name, "-identity");
  const opts = { replaceWith: [grants], replaceOnChanges: ["location"] };
  const spec = factory.spec("identity", name, { resourceGroupName, location, tags }, opts);
  const resource = factory.declare(UserAssignedIdentity, spec, {
    aliases: factory.earlierNames("-identity"),
    dependsOn: [grants],
    // Two of one name cannot exist together.
    ...(spec.args.resourceName !== undefined && { deleteBeforeReplace: true }),
  });
  const principalId = principalOfMade(factory, resource);
  return {
    id: resource.id,
    resource,
    assignments: accounts.map((id, index) => allow(factory, azure, principalId, id, index)),
  };
}

/** The user's identity. It gets its role on an account that the component made; on their own, that is theirs to give. */
export function ownIdentity(
  factory: ChildFactory,
  azure: AzureContext,
  id: pulumi.Input<string>,
  madeAccount: pulumi.Input<string> | undefined,
): StorageIdentity {
  if (madeAccount === undefined) return { id, assignments: [] };
  return { id, assignments: [allow(factory, azure, lookUpPrincipal(factory, factory.checked(id)), madeAccount, 0)] };
}

/** The principal is unknown in every preview that edits a tag, where it would show a replacement that never comes. */
function principalOfMade(factory: ChildFactory, { id, principalId }: UserAssignedIdentity): pulumi.Output<string> {
  return id.apply(
    async (known) => (await resolveInput(principalId)).value ?? lookUpPrincipal(factory, known),
  ) as pulumi.Output<string>;
}

function lookUpPrincipal({ parent }: ChildFactory, id: pulumi.Input<string>): pulumi.Output<string> {
  const { resourceGroupName, name } = pulumi.output(id).apply(partsOf);
  return getUserAssignedIdentityOutput({ resourceGroupName, resourceName: name }, { parent }).principalId;
}

function allow(
  factory: ChildFactory,
  { subscriptionId }: AzureContext,
  principalId: pulumi.Input<string>,
  accountId: pulumi.Input<string>,
  index: number,
): RoleAssignment {
  const args = {
    scope: accountId,
    principalId,
    // With the default, "User", Azure looks for a principal that may not have reached its directory yet.
    principalType: "ServicePrincipal",
    roleDefinitionId: pulumi.interpolate`/subscriptions/${subscriptionId}/providers/Microsoft.Authorization/roleDefinitions/${STORAGE_BLOB_DATA_OWNER}`,
  };
  const name = `${factory.name}-${index === 0 ? "storage" : `additional-${index}`}`;
  return factory.declare(
    RoleAssignment,
    factory.spec("roleAssignment", name, args, { replaceOnChanges: ["principalId"] }),
  );
}
