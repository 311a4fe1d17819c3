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
import { partsOf } from "../../catalog/resource-id";
import { type AccountDrafts, usesKey } from "./accounts";
import { makeIdentity, ownIdentity, type StorageIdentity } from "./identity";
import type { Place } from "./place";
import type { Draft, Scope } from "./scope";

/** Azure asks for a container of each account, makes it if it is missing, and grants the whole account. */
const ANY_CONTAINER = "hdinsight";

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
  readonly account: Account;
  readonly container: pulumi.Input<string>;
  /** Without a key, the cluster signs in with its identity. */
  readonly key?: pulumi.Output<string>;
}

export interface Storage {
  readonly root: Attachment;
  readonly additional: readonly Attachment[];
  /** The account of `separateStaging`. Without it, uploads go to the default account. */
  readonly separate?: Attachment;
  readonly identity?: StorageIdentity;
  /** The default container, when the component made it. */
  readonly container?: BlobContainer;
}

export function declareStorage(scope: Scope, place: Place, drafts: AccountDrafts, args: StorageArgs = {}): Storage {
  const kind = args.kind ?? DEFAULTS.storageKind;
  const attach = (account: Account, container: pulumi.Input<string>, byKey: boolean): Attachment => ({
    account,
    container,
    key: byKey ? keyOf(scope, account) : undefined,
  });

  const account = drafts.data
    ? makeAccount(scope, drafts.data, kind)
    : ownAccount(scope, args.accountResourceId ?? "", kind);
  const container = account.resource || args.container === undefined ? makeContainer(scope, account, args) : undefined;
  const root = attach(account, container?.name ?? args.container ?? "", usesKey(args));
  const additional = (args.additional ?? []).map(({ accountResourceId, container, kind: itsKind = kind }) =>
    attach(ownAccount(scope, accountResourceId, itsKind), container ?? ANY_CONTAINER, itsKind === "blob"),
  );
  const separate = drafts.staging && attach(makeAccount(scope, drafts.staging, "blob"), ANY_CONTAINER, true);
  if (usesKey(args)) return { root, additional, separate, container };

  const byIdentity = additional.filter(({ key }) => key === undefined).map((entry) => entry.account.id);
  const identity =
    args.identityResourceId === undefined
      ? makeIdentity(scope, place, account.id, byIdentity)
      : ownIdentity(scope, place, args.identityResourceId, account.resource?.id);
  return { root, additional, separate, container, identity };
}

export function attachments({ root, additional, separate }: Storage): Attachment[] {
  return [root, ...additional, ...(separate ? [separate] : [])];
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

export function storageProfile(place: Place, storage: Storage): hdinsight.StorageProfileArgs {
  const { root, identity } = storage;
  const storageaccounts = attachments(storage).map((attachment) => ({
    name: hostOf(place, attachment.account),
    resourceId: attachment.account.id,
    isDefault: attachment === root,
    [attachment.account.kind === "gen2" ? "fileSystem" : "container"]: attachment.container,
    ...(attachment.key ? { key: attachment.key } : { msiResourceId: identity?.id }),
    enableSecureChannel: true,
  }));
  return { storageaccounts };
}
