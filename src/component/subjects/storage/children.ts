import {
  BlobContainer,
  listStorageAccountKeysOutput,
  StorageAccount,
  type StorageAccountArgs,
} from "@pulumi/azure-native/storage";
import * as pulumi from "@pulumi/pulumi";
import { partsOf } from "../../../catalog/resource-id";
import type { AzureContext } from "../../children/azure-context";
import type { ChildFactory, ChildSpec } from "../../children/factory";
import { mapInput } from "../../inputs";
import type { StorageArgs, StorageKind } from ".";
import { type AccountSpecs, DEFAULT_KIND, usesKey } from "./accounts";
import { makeIdentity, ownIdentity, type StorageIdentity } from "./identity";

/** Azure asks for a container of each account, makes it if it is missing, and grants the whole account. */
const ANY_CONTAINER = "hdinsight";

export interface Account {
  readonly id: pulumi.Input<string>;
  readonly name: pulumi.Output<string>;
  readonly resourceGroupName: pulumi.Input<string>;
  readonly kind: pulumi.Input<StorageKind>;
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

export function declareStorage(
  factory: ChildFactory,
  azure: AzureContext,
  specs: AccountSpecs,
  args: StorageArgs = {},
): Storage {
  const kind = args.kind ?? DEFAULT_KIND;
  const attach = (account: Account, container: pulumi.Input<string>, byKey: boolean): Attachment => ({
    account,
    container,
    key: byKey ? keyOf(factory, account) : undefined,
  });

  const account = specs.data
    ? makeAccount(factory, specs.data, "data", kind)
    : ownAccount(factory, args.accountResourceId ?? "", kind);
  const container =
    account.resource || args.container === undefined ? makeContainer(factory, account, args) : undefined;
  const root = attach(account, container ? nameOf(container) : (args.container ?? ""), usesKey(args));
  const additional = (args.additional ?? []).map(({ accountResourceId, container, kind: itsKind = kind }) =>
    attach(ownAccount(factory, accountResourceId, itsKind), container ?? ANY_CONTAINER, itsKind === "blob"),
  );
  const separate = specs.stage && attach(makeAccount(factory, specs.stage, "stage", "blob"), ANY_CONTAINER, true);
  if (usesKey(args)) return { root, additional, separate, container };

  const byIdentity = additional.filter(({ key }) => key === undefined).map((entry) => entry.account.id);
  const identity =
    args.identityResourceId === undefined
      ? makeIdentity(factory, azure, account.id, byIdentity)
      : ownIdentity(factory, azure, args.identityResourceId, account.resource?.id);
  return { root, additional, separate, container, identity };
}

export function attachments({ root, additional, separate }: Storage): Attachment[] {
  return [root, ...additional, ...(separate ? [separate] : [])];
}

function makeAccount(
  factory: ChildFactory,
  spec: ChildSpec<StorageAccountArgs>,
  purpose: keyof AccountSpecs,
  kind: StorageKind,
): Account {
  const resource = factory.declare(StorageAccount, spec, { aliases: factory.earlierNames(purpose) });
  // Mocks that echo their inputs give no name.
  const name = resource.name.apply((given?: string) => given ?? spec.name);
  return { id: resource.id, name, resourceGroupName: spec.args.resourceGroupName, kind, resource };
}

export function ownAccount(factory: ChildFactory, id: pulumi.Input<string>, kind: StorageKind): Account {
  const { name, resourceGroupName } = factory.checked(id).apply(partsOf);
  return { id, name, resourceGroupName, kind };
}

function makeContainer(factory: ChildFactory, account: Account, { container }: StorageArgs): BlobContainer {
  const args = {
    resourceGroupName: account.resourceGroupName,
    accountName: account.name,
    containerName: container ?? factory.containerName("data"),
    publicAccess: "None",
  } as const;
  // Always kept: `deleteOnDestroy` takes it with its account, and nothing else may.
  const spec = factory.spec("container", `${factory.name}-data`, args, { retainOnDelete: true });
  return factory.declare(BlobContainer, spec);
}

/** Mocks that echo their inputs give no `name`. */
export function nameOf(container: BlobContainer): pulumi.Output<string> {
  return container.name.apply((name?: string) => name ?? "container");
}

function keyOf({ parent }: ChildFactory, { name, resourceGroupName }: Account): pulumi.Output<string> {
  const { keys } = listStorageAccountKeysOutput({ accountName: name, resourceGroupName }, { parent });
  // Mocks that echo their inputs give no keys.
  return pulumi.secret(keys.apply((all) => all?.[0]?.value ?? ""));
}

export function hostOf(
  azure: Pick<AzureContext, "storageSuffix">,
  account: Account,
  service = mapInput<StorageKind, string>(account.kind, (kind) => (kind === "gen2" ? "dfs" : "blob")),
): pulumi.Output<string> {
  return pulumi.interpolate`${account.name}.${service}.${azure.storageSuffix}`;
}

/** A container as Hadoop addresses it. */
export function hadoopUri(
  azure: Pick<AzureContext, "storageSuffix">,
  account: Account,
  container: pulumi.Input<string>,
): pulumi.Output<string> {
  const scheme = mapInput<StorageKind, string>(account.kind, (kind) => (kind === "gen2" ? "abfss" : "wasbs"));
  return pulumi.interpolate`${scheme}://${container}@${hostOf(azure, account)}`;
}
