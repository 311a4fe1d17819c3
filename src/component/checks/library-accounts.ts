import type { Input } from "@pulumi/pulumi";
import { parseResourceId } from "../../catalog/resource-id";
import type { ClusterSpec } from "../spec";

/**
 * A node reads a library with the cluster's own access, so its account must be attached.
 * `madeAccount` is how the name of the account that the component makes begins.
 */
export function checkLibraryAccounts(
  { args, libraries, checks }: ClusterSpec,
  madeAccount: Input<string | undefined>,
): void {
  const ids = [
    args.storage?.accountResourceId,
    ...(args.storage?.additional ?? []).map((entry) => entry.accountResourceId),
  ];
  checks.when({ ids, made: madeAccount }, (accounts) => {
    const attached = accounts.ids.map((id) => parseResourceId(id ?? "")?.name.toLowerCase());
    for (const { path, uri } of libraries?.storageUris ?? []) {
      const account = /^\w+:\/\/[^/@]+@([^./]+)/.exec(uri)?.[1]?.toLowerCase();
      if (account === undefined || attached.includes(account)) continue;
      if (accounts.made !== undefined && account.startsWith(accounts.made)) continue;
      const message = `the account "${account}" is not attached to the cluster. Add it to storage.additional`;
      if (/^abfs/i.test(uri)) checks.refuse("storage-not-attached", path, `${message}.`);
      else checks.warn("storage-not-attached", `${path}: ${message}, unless the container is public.`);
    }
  });
}
