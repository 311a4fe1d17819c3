import type { StorageAccountArgs } from "@pulumi/azure-native/storage";
import type { AzureContext } from "../../children/azure-context";
import type { ChildFactory, ChildSpec } from "../../children/factory";
import { storageSafeName } from "../../children/names";
import type { StorageArgs, StorageKind } from ".";

export const DEFAULT_KIND = "gen2";

/** The accounts that the component makes. They are specified first, so that they are checked before anything is declared. */
export interface AccountSpecs {
  readonly data?: ChildSpec<StorageAccountArgs>;
  readonly stage?: ChildSpec<StorageAccountArgs>;
}

export function specifyAccounts(factory: ChildFactory, azure: AzureContext, storage: StorageArgs = {}): AccountSpecs {
  const { accountResourceId, kind = DEFAULT_KIND, deleteOnDestroy, separateStaging, sasExpirationDays } = storage;
  const specify = (
    child: "storageAccount" | "stagingAccount",
    purpose: keyof AccountSpecs,
    itsKind: StorageKind,
    retainOnDelete: boolean,
  ): ChildSpec<StorageAccountArgs> =>
    factory.spec(child, storageSafeName(factory.name, purpose), hardenedAccount(azure, itsKind, sasExpirationDays), {
      retainOnDelete,
      replaceOnChanges: ["location", "isHnsEnabled"],
    });
  return {
    data: accountResourceId === undefined ? specify("storageAccount", "data", kind, !deleteOnDestroy) : undefined,
    // Blob, because that can be attached to a cluster of either kind, and with no role to wait for.
    stage: separateStaging ? specify("stagingAccount", "stage", "blob", false) : undefined,
  };
}

function hardenedAccount(azure: AzureContext, kind: StorageKind, sasDays: number | undefined): StorageAccountArgs {
  return {
    resourceGroupName: azure.resourceGroupName,
    location: azure.location,
    tags: azure.tags,
    kind: "StorageV2",
    sku: { name: "Standard_LRS" },
    isHnsEnabled: kind === "gen2",
    minimumTlsVersion: "TLS1_2",
    enableHttpsTrafficOnly: true,
    allowBlobPublicAccess: false,
    allowCrossTenantReplication: false,
    // azure-native uploads blobs and signs links with the key.
    allowSharedKeyAccess: true,
    ...(sasDays && { sasPolicy: { sasExpirationPeriod: `${sasDays}.00:00:00`, expirationAction: "Block" } }),
  };
}

/** Whether the cluster signs in to its default account with the key, and not with an identity. */
export function usesKey({ kind, identityResourceId }: StorageArgs = {}): boolean {
  return kind === "blob" && identityResourceId === undefined;
}
