import { RoleAssignment } from "@pulumi/azure-native/authorization";
import { getUserAssignedIdentityOutput, UserAssignedIdentity } from "@pulumi/azure-native/managedidentity";
import * as pulumi from "@pulumi/pulumi";
import { lowerCase } from "../inputs";
import { partsOf } from "../../catalog/resource-id";
import { fingerprint } from "./fingerprint";
import { storageSafeName } from "./names";
import type { Place } from "./place";
import type { Scope } from "./scope";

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
  scope: Scope,
  place: Place,
  root: pulumi.Input<string>,
  others: readonly pulumi.Input<string>[],
): StorageIdentity {
  // Sorted, so that the order of the arguments is no edit. Their number is known even when the ids are not.
  const sorted = pulumi.all(others.map(lowerCase)).apply((ids) => ids.toSorted());
  const accounts = [root, ...others.map((_, index) => sorted.apply((ids) => ids[index] ?? ""))];

  // Azure refuses the same role twice, so an account cannot move from one assignment to another under one principal.
  const opts = { replacementTrigger: fingerprint(accounts.map(lowerCase), "ids"), replaceOnChanges: ["location"] };
  const { resourceGroupName, location, tags } = place;
  const draft = scope.draft(
    "identity",
    storageSafeName(scope.name, "-identity"),
    { resourceGroupName, location, tags },
    opts,
  );
  const resource = scope.declare(UserAssignedIdentity, draft);
  return {
    id: resource.id,
    resource,
    assignments: accounts.map((id, index) => allow(scope, place, resource, id, index)),
  };
}

/** The user's identity. It gets its role on an account that the component made; on their own, that is theirs to give. */
export function ownIdentity(
  scope: Scope,
  place: Place,
  id: pulumi.Input<string>,
  madeAccount: pulumi.Input<string> | undefined,
): StorageIdentity {
  if (madeAccount === undefined) return { id, assignments: [] };
  const { resourceGroupName, name } = scope.checked(id).apply(partsOf);
  const { principalId } = getUserAssignedIdentityOutput(
    { resourceGroupName, resourceName: name },
    { parent: scope.parent },
  );
  return { id, assignments: [allow(scope, place, { id, principalId }, madeAccount, 0)] };
}

function allow(
  scope: Scope,
  { subscriptionId }: Place,
  identity: Record<"id" | "principalId", pulumi.Input<string>>,
  accountId: pulumi.Input<string>,
  index: number,
): RoleAssignment {
  const args = {
    scope: accountId,
    principalId: identity.principalId,
    // With the default, "User", Azure looks for a principal that may not have reached its directory yet.
    principalType: "ServicePrincipal",
    roleDefinitionId: pulumi.interpolate`/subscriptions/${subscriptionId}/providers/Microsoft.Authorization/roleDefinitions/${STORAGE_BLOB_DATA_OWNER}`,
  };
  // The principal is unknown in every preview that edits a tag, and would show a replacement that never comes.
  const opts = { ignoreChanges: ["principalId"], replacementTrigger: fingerprint(lowerCase(identity.id), "ids") };
  const name = `${scope.name}-${index === 0 ? "storage" : `additional-${index}`}`;
  return scope.declare(RoleAssignment, scope.draft("roleAssignment", name, args, opts));
}
