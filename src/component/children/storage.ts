import {
  BlobContainer,
  listStorageAccountKeysOutput,
  StorageAccount,
  type StorageAccountArgs,
} from "@pulumi/azure-native/storage";
import type { hdinsight } from "@pulumi/azure-native/types/input";
import * as pulumi from "@pulumi/pulumi";
import type { StorageArgs, StorageKind } from "../args/storage";
import { DEFAULTS } from "../defaults";
import { partsOf } from "../resource-id";
import { type AccountDrafts, usesKey } from "./accounts";
import { StorageIdentity } from "./identity";
import type { Place } from "./place";
import type { Draft, Scope } from "./scope";

export interface Account {
  readonly id: pulumi.Input<string>;
  readonly name: pulumi.Output<string>;
  readonly resourceGroupName: pulumi.Input<string>;
  readonly kind: StorageKind;
  /** Set when the component made the account. */
  readonly resource?: StorageAccount;
}

/** An account as the cluster is told of it. */
export interface Attachment {
  /** The argument that it comes from, such as `storage` or `storage.additional.raw`. */
  readonly argument: string;
  readonly account: Account;
  readonly container: pulumi.Input<string>;
  /** Without a key, the cluster signs in with its identity. */
  readonly key?: pulumi.Output<string>;
}

export interface Storage {
  readonly root: Attachment;
  /** The other accounts, in an order that does not depend on that of the arguments. */
  readonly others: readonly Attachment[];
  /** Where uploads go. */
  readonly stagingAccount: Account;
  readonly identity?: StorageIdentity;
  /** The default container, when the component made it. */
  readonly container?: BlobContainer;
}

export function declareStorage(scope: Scope, place: Place, drafts: AccountDrafts, args: StorageArgs = {}): Storage {
  const kind = args.kind ?? DEFAULTS.storageKind;
  const identity = usesKey(args) ? undefined : new StorageIdentity(scope, place, args.identityResourceId);
  const attach = (argument: string, account: Account, container: pulumi.Input<string>, byKey: boolean): Attachment => {
    if (byKey) return { argument, account, container, key: keyOf(scope, account) };
    identity?.allow(argument, { id: account.id, isMade: account.resource !== undefined });
    return { argument, account, container };
  };

  const account = drafts.data
    ? makeAccount(scope, drafts.data, kind)
    : ownAccount(scope, args.accountResourceId ?? "", kind);
  const container = account.resource || args.container === undefined ? makeContainer(scope, account, args) : undefined;
  const root = attach("storage", account, container?.name ?? args.container ?? "", usesKey(args));

  const others = (args.additional ?? [])
    .map(({ accountResourceId, container, kind: itsKind = kind, name = container }) =>
      attach(
        `storage.additional.${name}`,
        ownAccount(scope, accountResourceId, itsKind),
        container,
        itsKind === "blob",
      ),
    )
    .sort((one, other) => (one.argument < other.argument ? -1 : 1));
  const separate = drafts.staging && makeAccount(scope, drafts.staging, "blob");
  // Azure wants a container's name and grants the whole account, so the one for uploads may come and go.
  if (separate) others.push(attach("storage.separateStaging", separate, "attached", true));

  return { root, others, stagingAccount: separate ?? account, identity, container };
}

function makeAccount(scope: Scope, draft: Draft<StorageAccountArgs>, kind: StorageKind): Account {
  const resource = scope.declare(StorageAccount, draft);
  return { id: resource.id, name: resource.name, resourceGroupName: draft.args.resourceGroupName, kind, resource };
}

function ownAccount(scope: Scope, id: pulumi.Input<string>, kind: StorageKind): Account {
  const { name, resourceGroupName } = scope.checked(id).apply(partsOf);
  return { id, name, resourceGroupName, kind };
}

function makeContainer(scope: Scope, account: Account, { container }: StorageArgs): BlobContainer {
  const args = {
    resourceGroupName: account.resourceGroupName,
    accountName: account.name,
    containerName: container ?? scope.containerName("data"),
    publicAccess: "None",
  } as const;
  // Always kept: `deleteOnDestroy` takes it with its account, and nothing else may.
  const draft = scope.draft("container", `${scope.name}-data`, args, { retainOnDelete: true });
  return scope.declare(BlobContainer, draft);
}

function keyOf({ parent }: Scope, { name, resourceGroupName }: Account): pulumi.Output<string> {
  const { keys } = listStorageAccountKeysOutput({ accountName: name, resourceGroupName }, { parent });
  return pulumi.secret(keys.apply((all) => all[0]?.value ?? ""));
}

export function hostOf(
  place: Place,
  account: Account,
  service = account.kind === "gen2" ? "dfs" : "blob",
): pulumi.Output<string> {
  return pulumi.interpolate`${account.name}.${service}.${place.storageSuffix}`;
}

/** A container as Hadoop addresses it. */
export function hadoopUri(place: Place, account: Account, container: pulumi.Input<string>): pulumi.Output<string> {
  return pulumi.interpolate`${account.kind === "gen2" ? "abfss" : "wasbs"}://${container}@${hostOf(place, account)}`;
}

export function storageProfile(place: Place, { root, others, identity }: Storage): hdinsight.StorageProfileArgs {
  const storageaccounts = [root, ...others].map((attachment) => ({
    name: hostOf(place, attachment.account),
    resourceId: attachment.account.id,
    isDefault: attachment === root,
    [attachment.account.kind === "gen2" ? "fileSystem" : "container"]: attachment.container,
    ...(attachment.key ? { key: attachment.key } : { msiResourceId: identity?.id }),
    enableSecureChannel: true,
  }));
  return { storageaccounts };
}
