import { CONTAINER_NAME } from "../../catalog/naming";
import type { Findings } from "../../diagnostics";
import type { StorageArgs } from "../args/storage";
import { DEFAULTS } from "../defaults";
import { RESOURCE_TYPES } from "../../catalog/resource-id";
import type { Checks } from "./checks";

const GEN1 = /^(adl:|adls?$|gen ?1$|adls ?gen ?1$)|\/Microsoft\.DataLakeStore\//i;

/** Refuses Data Lake Storage Gen1, however it is named. Returns whether it did. */
export function refuseGen1(path: string, value: unknown, findings: Findings): boolean {
  if (typeof value !== "string" || !GEN1.test(value)) return false;
  const message = 'Data Lake Storage Gen1 (adl://) is retired. Move the data to Gen2 (storage.kind "gen2", abfs://).';
  findings.refuse("gen1-retired", path, message);
  return true;
}

/** The rules that need no look at the accounts themselves. */
export function checkStorage(storage: StorageArgs, checks: Checks): void {
  const checkAccount = (path: string, id: StorageArgs["accountResourceId"]): void =>
    checks.text(path, id, (value) => {
      if (!refuseGen1(path, value, checks)) checks.resourceId(path, value, RESOURCE_TYPES.storageAccount);
    });
  checkAccount("storage.accountResourceId", storage.accountResourceId);
  checks.name("storage.container", storage.container, CONTAINER_NAME);
  checks.resourceId("storage.identityResourceId", storage.identityResourceId, RESOURCE_TYPES.identity);
  if (storage.deleteOnDestroy && storage.accountResourceId !== undefined) {
    const message = "applies to an account that the component makes. Your own account is never deleted: take it out.";
    checks.refuse("invalid-argument", "storage.deleteOnDestroy", message);
  }

  const additional = storage.additional ?? [];
  additional.forEach((account, index) => {
    const path = `storage.additional[${index}]`;
    checkAccount(`${path}.accountResourceId`, account.accountResourceId);
    checks.name(`${path}.container`, account.container, CONTAINER_NAME);
    if (account.kind === "gen2" && (storage.kind ?? DEFAULTS.storageKind) === "blob") {
      const message = 'cannot be "gen2" when the default storage is Blob. Make storage.kind "gen2".';
      checks.refuse("storage-kind", `${path}.kind`, message);
    }
    const earlier = additional.slice(0, index);
    const ids = [
      account.accountResourceId,
      storage.accountResourceId,
      ...earlier.map((other) => other.accountResourceId),
    ];
    checks.when(ids, (values) => {
      const [id, ...others] = values.map((value) => String(value).toLowerCase());
      if (!others.some((other) => other === id)) return;
      const message = "is attached already, and with it all of its containers. Take this entry out.";
      checks.refuse("invalid-argument", `${path}.accountResourceId`, message);
    });
  });
}
