import { getStorageAccount, type StorageAccountArgs } from "@pulumi/azure-native/storage";
import * as pulumi from "@pulumi/pulumi";
import { parseResourceId, regionName } from "../../../catalog/resource-id";
import type { Findings } from "../../../diagnostics";
import type { Checks } from "../../checks";
import type { AzureContext } from "../../children/azure-context";
import type { ChildFactory, ChildSpec } from "../../children/factory";
import { hasUploads } from "../../children/staging";
import type { ResolvedCluster } from "../../description";
import { resolveInput } from "../../inputs";
import type { StorageKind } from ".";
import { type AccountSpecs, DEFAULT_KIND, usesKey } from "./accounts";

/** What Azure, or the arguments of an account that is about to be made, say about it. */
export interface AccountFacts {
  readonly location?: string;
  readonly isHnsEnabled?: boolean;
  readonly allowSharedKeyAccess?: boolean;
  readonly publicNetworkAccess?: string;
  readonly networkRuleSet?: { readonly defaultAction?: string };
  readonly sasPolicy?: { readonly expirationAction?: string };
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
  /** How to send uploads elsewhere, where that is not `storage.separateStaging`. */
  readonly otherAccount?: string;
}

const SEPARATE = "Set storage.separateStaging to keep them in an account of their own.";

export function checkAccount(path: string, facts: AccountFacts, use: AccountUse, findings: Findings): void {
  const { otherAccount = SEPARATE } = use;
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
    if (use.stages) refuse(`and azure-native uploads and signs libraries and scripts with one. ${otherAccount}`);
  }
  if (facts.sasPolicy?.expirationAction === "Block" && use.stages && !use.byKey) {
    const message =
      "the account blocks signed links that last long, and Azure needs one to fetch scripts for new workers.";
    findings.refuse("storage-sas-policy", path, `${message} ${otherAccount}`);
  }
  if (facts.networkRuleSet?.defaultAction === "Deny" || facts.publicNetworkAccess === "Disabled") {
    const refuse = (why: string): void =>
      findings.refuse("storage-firewall", path, `the account has a firewall, ${why}`);
    if (!use.hasNetwork)
      refuse("which a cluster can only pass from a subnet. Set network.subnetResourceId and allow it.");
    if (use.stages) refuse(`and Azure fetches scripts from outside your network. ${otherAccount}`);
  }
}

/** Holds each account against what the cluster needs of it. Azure is asked about the user's own. */
export function checkAccounts(
  { parent }: ChildFactory,
  azure: AzureContext,
  cluster: ResolvedCluster,
  specs: AccountSpecs,
): void {
  const { checks, args } = cluster;
  const { storage = {}, transform = {} } = args;
  const kind = storage.kind ?? DEFAULT_KIND;
  const shared = { hasNetwork: args.network !== undefined, stages: false };

  const check = (path: string, facts: Promise<AccountFacts | undefined>, use: AccountUse, sameRegion = true): void =>
    checks.wait(
      Promise.all([facts, resolveInput(azure.location)]).then(([known, { value: location }]) => {
        if (known) checkAccount(path, known, { ...use, location: sameRegion ? location : undefined }, checks);
      }),
    );

  const use = { ...shared, kind, byKey: usesKey(storage), stages: hasUploads(cluster) && !specs.stage };
  // Otherwise these are right as specified, and every child would wait for the region to be looked up.
  if (specs.data && (transform.storageAccount || storage.sasExpirationDays)) {
    check(
      transform.storageAccount ? "transform.storageAccount" : "storage.sasExpirationDays",
      factsOf(specs.data),
      use,
    );
  }
  if (specs.stage && transform.stagingAccount) {
    check("transform.stagingAccount", factsOf(specs.stage), { ...shared, kind: "blob", byKey: true, stages: true });
  }
  const own = "storage.accountResourceId";
  if (storage.accountResourceId !== undefined)
    check(own, lookUpAccount(own, storage.accountResourceId, parent, checks), use);
  storage.additional?.forEach(({ accountResourceId, kind: itsKind = kind }, index) => {
    const path = `storage.additional[${index}]`;
    const facts = lookUpAccount(path, accountResourceId, parent, checks);
    check(path, facts, { ...shared, kind: itsKind, byKey: itsKind === "blob" }, false);
  });
  checkLibraryAccounts(cluster, specs.data);
}

export async function lookUpAccount(
  path: string,
  input: pulumi.Input<string>,
  parent: pulumi.Resource,
  checks: Checks,
): Promise<AccountFacts | undefined> {
  const id = parseResourceId(String((await resolveInput(input)).value));
  if (id === undefined) return undefined;
  const { resourceGroupName, name: accountName } = id;
  return getStorageAccount({ resourceGroupName, accountName }, { parent }).catch((error: Error) => {
    // The provider passes Azure's error code on in no other way.
    if (!/NotFound/.test(error.message)) throw error;
    const message = `the account could not be read. It must exist, in the cluster's subscription. ${error.message}`;
    checks.refuse("storage-not-found", path, message);
    return undefined;
  });
}

async function factsOf({ args }: ChildSpec<StorageAccountArgs>): Promise<AccountFacts | undefined> {
  const { location, isHnsEnabled, allowSharedKeyAccess, publicNetworkAccess, networkRuleSet, sasPolicy } = args;
  const defaultAction = pulumi.output(networkRuleSet).apply((rules) => rules?.defaultAction);
  const facts = { location, isHnsEnabled, allowSharedKeyAccess, publicNetworkAccess, sasPolicy };
  return (await resolveInput({ ...facts, networkRuleSet: { defaultAction } })).value;
}

/** A node reads a library with the cluster's own access, so its account must be attached. */
function checkLibraryAccounts(
  { args, libraries, checks }: ResolvedCluster,
  made?: ChildSpec<StorageAccountArgs>,
): void {
  const ids = [
    args.storage?.accountResourceId,
    ...(args.storage?.additional ?? []).map((each) => each.accountResourceId),
  ];
  // The provider adds random characters to the child's name.
  checks.when({ ids, made: made?.args.accountName ?? made?.name }, (accounts) => {
    const attached = accounts.ids.map((id) => parseResourceId(id ?? "")?.name.toLowerCase());
    for (const { path, uri } of libraries?.storageUris ?? []) {
      const account = /^\w+:\/\/[^/@]+@([^./]+)/.exec(uri)?.[1]?.toLowerCase();
      if (account === undefined || attached.includes(account)) continue;
      if (accounts.made !== undefined && account.startsWith(accounts.made)) continue;
      const message = `the account "${account}" is not attached to the cluster. Add it to storage.additional`;
      const unless =
        made && /data[0-9a-f]{8}$/.test(account)
          ? "it is this cluster's own, from before a rename"
          : /^wasb/i.test(uri) && "the container is public";
      if (unless) checks.warn("storage-not-attached", `${path}: ${message}, unless ${unless}.`, { path });
      else checks.refuse("storage-not-attached", path, `${message}.`);
    }
  });
}
