import { getStorageAccount, type StorageAccountArgs } from "@pulumi/azure-native/storage";
import * as pulumi from "@pulumi/pulumi";
import type { StorageArgs, StorageKind } from "../args/storage";
import { type AccountFacts, type AccountUse, checkAccount } from "../checks/account";
import { DEFAULTS } from "../defaults";
import { settle } from "../inputs";
import { parseResourceId } from "../../catalog/resource-id";
import type { ClusterSpec } from "../spec";
import { storageSafeName } from "./names";
import type { Place } from "./place";
import type { Draft, Scope } from "./scope";

/** The accounts that the component makes. They are drafted first, so that they are checked before anything is declared. */
export interface AccountDrafts {
  readonly data?: Draft<StorageAccountArgs>;
  readonly staging?: Draft<StorageAccountArgs>;
}

export function draftAccounts(scope: Scope, place: Place, storage: StorageArgs = {}): AccountDrafts {
  const draft = (
    child: "storageAccount" | "stagingAccount",
    purpose: string,
    kind: StorageKind,
    retain: boolean,
  ): Draft<StorageAccountArgs> =>
    scope.draft(child, storageSafeName(scope.name, purpose), hardenedAccount(place, kind), {
      retainOnDelete: retain,
      replaceOnChanges: ["location", "isHnsEnabled"],
    });
  const { accountResourceId, kind = DEFAULTS.storageKind, deleteOnDestroy, separateStaging } = storage;
  return {
    data: accountResourceId === undefined ? draft("storageAccount", "data", kind, !deleteOnDestroy) : undefined,
    // Blob, because that can be attached to a cluster of either kind, and with no role to wait for.
    staging: separateStaging ? draft("stagingAccount", "stage", "blob", false) : undefined,
  };
}

function hardenedAccount({ resourceGroupName, location, tags }: Place, kind: StorageKind): StorageAccountArgs {
  return {
    resourceGroupName,
    location,
    tags,
    kind: "StorageV2",
    sku: { name: "Standard_LRS" },
    isHnsEnabled: kind === "gen2",
    minimumTlsVersion: "TLS1_2",
    enableHttpsTrafficOnly: true,
    allowBlobPublicAccess: false,
    allowCrossTenantReplication: false,
    // azure-native uploads blobs and signs links with the key.
    allowSharedKeyAccess: true,
  };
}

/** Whether the cluster signs in to its default account with the key, and not with an identity. */
export function usesKey({ kind, identityResourceId }: StorageArgs = {}): boolean {
  return kind === "blob" && identityResourceId === undefined;
}

function hasUploads({ libraries, scripts }: ClusterSpec): boolean {
  return libraries !== undefined || scripts.some(({ source }) => "upload" in source);
}

/** Holds each account against what the cluster needs of it. Azure is asked about the user's own. */
export function checkAccounts(scope: Scope, place: Place, spec: ClusterSpec, drafts: AccountDrafts): void {
  const { checks, args } = spec;
  const { storage = {} } = args;
  const kind = storage.kind ?? DEFAULTS.storageKind;
  const shared = { hasNetwork: args.network !== undefined, stages: false };

  const check = (path: string, facts: Promise<AccountFacts | undefined>, use: AccountUse, sameRegion: boolean): void =>
    checks.wait(
      Promise.all([facts, settle(place.location)]).then(([known, { value: location }]) => {
        if (known) checkAccount(path, known, { ...use, location: sameRegion ? location : undefined }, checks);
      }),
    );
  const lookUp = async (path: string, input: pulumi.Input<string>): Promise<AccountFacts | undefined> => {
    const id = parseResourceId(String((await settle(input)).value));
    if (id === undefined) return undefined;
    const { resourceGroupName, name: accountName } = id;
    return getStorageAccount({ resourceGroupName, accountName }, { parent: scope.parent }).catch((error: Error) => {
      const message = `the account could not be read. It must exist, in the cluster's subscription. ${error.message}`;
      if (/NotFound/.test(error.message)) checks.refuse("storage-not-found", path, message);
      else throw error;
      return undefined;
    });
  };

  const use = { ...shared, kind, byKey: usesKey(storage), stages: hasUploads(spec) && !drafts.staging };
  // Without a transform these are right as drafted, and every child would wait for the region to be looked up.
  if (drafts.data && args.transform?.storageAccount) check("transform.storageAccount", factsOf(drafts.data), use, true);
  const own = "storage.accountResourceId";
  if (storage.accountResourceId !== undefined) check(own, lookUp(own, storage.accountResourceId), use, true);
  if (drafts.staging && args.transform?.stagingAccount) {
    check(
      "transform.stagingAccount",
      factsOf(drafts.staging),
      { ...shared, kind: "blob", byKey: true, stages: true },
      true,
    );
  }
  storage.additional?.forEach(({ accountResourceId, kind: itsKind = kind }, index) => {
    const path = `storage.additional[${index}]`;
    check(path, lookUp(path, accountResourceId), { ...shared, kind: itsKind, byKey: itsKind === "blob" }, false);
  });
}

async function factsOf({ args }: Draft<StorageAccountArgs>): Promise<AccountFacts | undefined> {
  const { location, isHnsEnabled, allowSharedKeyAccess, publicNetworkAccess, networkRuleSet } = args;
  const defaultAction = pulumi.output(networkRuleSet).apply((rules) => rules?.defaultAction);
  const facts = {
    location,
    isHnsEnabled,
    allowSharedKeyAccess,
    publicNetworkAccess,
    networkRuleSet: { defaultAction },
  };
  return (await settle(facts)).value;
}
