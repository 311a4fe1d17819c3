import type { Findings } from "../../diagnostics";
import type { StorageKind } from "../args/storage";
import { regionName } from "../../catalog/resource-id";

/** What Azure, or the arguments of an account that is about to be made, say about it. */
export interface AccountFacts {
  readonly location?: string;
  readonly isHnsEnabled?: boolean;
  readonly allowSharedKeyAccess?: boolean;
  readonly publicNetworkAccess?: string;
  readonly networkRuleSet?: { readonly defaultAction?: string };
}

/** What the cluster needs of an account. */
export interface AccountUse {
  readonly kind: StorageKind;
  /** The cluster's region, if the account must be in it. */
  readonly location?: string;
  /** The cluster signs in with the account's key. */
  readonly byKey: boolean;
  /** Libraries or scripts are uploaded to it. */
  readonly stages: boolean;
  /** The cluster is in a subnet, which a firewall can let through. */
  readonly hasNetwork: boolean;
}

const SEPARATE = "Set storage.separateStaging to keep them in an account of their own.";

export function checkAccount(path: string, facts: AccountFacts, use: AccountUse, findings: Findings): void {
  if (facts.location && use.location && regionName(facts.location) !== regionName(use.location)) {
    const message = `the account is in ${facts.location} and the cluster in ${use.location}. They must share a region.`;
    findings.refuse("storage-region", path, message);
  }
  const kind = facts.isHnsEnabled ? "gen2" : "blob";
  if (facts.location && kind !== use.kind) {
    const namespace = `${facts.isHnsEnabled ? "has a" : "has no"} hierarchical namespace`;
    findings.refuse("storage-kind", path, `the account ${namespace}, so its kind is "${kind}", not "${use.kind}".`);
  }
  if (facts.allowSharedKeyAccess === false) {
    const refuse = (why: string): void => findings.refuse("storage-shared-key", path, `shared keys are off, ${why}`);
    if (use.byKey)
      refuse(
        "and the cluster would sign in with one. Use Gen2, or for the default account set storage.identityResourceId.",
      );
    if (use.stages) refuse(`and azure-native uploads and signs libraries and scripts with one. ${SEPARATE}`);
  }
  if (facts.networkRuleSet?.defaultAction === "Deny" || facts.publicNetworkAccess === "Disabled") {
    const refuse = (why: string): void =>
      findings.refuse("storage-firewall", path, `the account has a firewall, ${why}`);
    if (!use.hasNetwork)
      refuse("which a cluster can only pass from a subnet. Set network.subnetResourceId and allow it.");
    if (use.stages) refuse(`and Azure fetches scripts from outside your network. ${SEPARATE}`);
  }
}
