import { RoleAssignment } from "@pulumi/azure-native/authorization";
import { getUserAssignedIdentityOutput, UserAssignedIdentity } from "@pulumi/azure-native/managedidentity";
import * as pulumi from "@pulumi/pulumi";
import { partsOf } from "../resource-id";
import { storageSafeName } from "./names";
import type { Place } from "./place";
import type { Scope } from "./scope";

/** Creating a cluster fails with the Contributor role, whatever older pages say. */
const STORAGE_BLOB_DATA_OWNER = "b7e6dc6d-f1e8-4753-8033-0f276bb0955b";

/** The identity with which the cluster reaches its storage. */
export class StorageIdentity {
  readonly id: pulumi.Input<string>;
  /** Set when the component made the identity. */
  readonly resource?: UserAssignedIdentity;
  readonly assignments: RoleAssignment[] = [];

  constructor(
    private readonly scope: Scope,
    private readonly place: Place,
    own: pulumi.Input<string> | undefined,
  ) {
    if (own !== undefined) {
      this.id = own;
      return;
    }
    const { resourceGroupName, location, tags } = place;
    const name = storageSafeName(scope.name, "-identity");
    const draft = scope.draft(
      "identity",
      name,
      { resourceGroupName, location, tags },
      { replaceOnChanges: ["location"] },
    );
    this.resource = scope.declare(UserAssignedIdentity, draft);
    this.id = this.resource.id;
  }

  /** Gives the identity its role on an account. Between the user's own identity and own account that is theirs to do. */
  allow(label: string, account: { readonly id: pulumi.Input<string>; readonly isMade: boolean }): void {
    if (this.resource === undefined && !account.isMade) return;
    const args = {
      scope: account.id,
      principalId: this.principalId(),
      // With the default, "User", Azure looks for a principal that may not have reached its directory yet.
      principalType: "ServicePrincipal",
      roleDefinitionId: pulumi.interpolate`/subscriptions/${this.place.subscriptionId}/providers/Microsoft.Authorization/roleDefinitions/${STORAGE_BLOB_DATA_OWNER}`,
    };
    // The principal is unknown in every preview that edits a tag, and would show a replacement that never comes.
    const opts = {
      ignoreChanges: ["principalId"],
      replacementTrigger: pulumi.output(this.id).apply((id) => id.toLowerCase()),
    };
    const draft = this.scope.draft("roleAssignment", `${this.scope.name}-${label}`, args, opts);
    this.assignments.push(this.scope.declare(RoleAssignment, draft));
  }

  private principalId(): pulumi.Output<string> {
    if (this.resource !== undefined) return this.resource.principalId;
    const { resourceGroupName, name } = this.scope.checked(this.id).apply(partsOf);
    return getUserAssignedIdentityOutput({ resourceGroupName, resourceName: name }, { parent: this.scope.parent })
      .principalId;
  }
}
