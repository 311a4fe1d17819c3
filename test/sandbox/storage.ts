import { createHash, createHmac } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { type Json, refuse, type Resource, type Strings, type World } from "./world";

export const ACCOUNT = "Microsoft.Storage/storageAccounts";
export const CONTAINER = "Microsoft.Storage/storageAccounts/blobServices/containers";
export const STORAGE_SUFFIX = "core.windows.net";

export interface BlobAddress {
  account: string;
  container: string;
  name: string;
}

export function endpointsOf(account: string): Strings {
  const services = ["blob", "dfs", "file", "queue", "table"];
  return Object.fromEntries(services.map((service) => [service, `https://${account}.${service}.${STORAGE_SUFFIX}/`]));
}

/** The account and service that a host name stands for, if it is one of Azure Storage. */
export function parseHost(host: string): { account: string; service: string } | undefined {
  const [account, service, ...suffix] = host.split(".");
  return suffix.join(".") === STORAGE_SUFFIX ? { account, service } : undefined;
}

export function findAccount(world: World, name?: string): Resource | undefined {
  return Object.values(world.state.resources).find((resource) => resource.type === ACCOUNT && resource.name === name);
}

export const containerId = (account: Resource, name: string) => `${account.id}/blobServices/default/containers/${name}`;

export function findContainer(world: World, account: Resource, name: string): Resource | undefined {
  return world.state.resources[containerId(account, name).toLowerCase()];
}

export function rotateKeys(world: World, account: string): string[] {
  const newKey = () => createHash("sha512").update(`${account} ${++world.state.serial}`).digest("base64");
  return (world.state.storageKeys[account] = [newKey(), newKey()]);
}

export function listKeys(world: World, account: Resource): Json {
  const keys = world.state.storageKeys[account.name];
  return { keys: keys.map((value, index) => ({ keyName: `key${index + 1}`, permissions: "FULL", value })) };
}

/** Refuses what an account's firewall keeps out. */
export function requireOpenNetwork(account: Resource): void {
  if (account.publicNetworkAccess === "Disabled" || account.networkRuleSet?.defaultAction === "Deny") {
    refuse(403, "AuthorizationFailure", "This request is not authorized to perform this operation.");
  }
}

export function requireSharedKeys(account: Resource): void {
  if (account.allowSharedKeyAccess === false) {
    refuse(403, "KeyBasedAuthenticationNotPermitted", "Key based authentication is not permitted on this account.");
  }
}

export function storagePath(world: World, account = "", container = "", name = ""): string {
  if ([account, container, ...name.split("/")].includes("..")) refuse(400, "InvalidUri", `'${name}' is not valid.`);
  return join(world.root, "storage", account, container, name);
}

const blobPath = (world: World, blob: BlobAddress) => storagePath(world, blob.account, blob.container, blob.name);

export function hasBlob(world: World, blob: BlobAddress): boolean {
  return statSync(blobPath(world, blob), { throwIfNoEntry: false })?.isFile() ?? false;
}

export function readBlob(world: World, blob: BlobAddress): Buffer {
  if (!hasBlob(world, blob)) refuse(404, "BlobNotFound", "The specified blob does not exist.");
  return readFileSync(blobPath(world, blob));
}

export function writeBlob(world: World, blob: BlobAddress, content: Uint8Array | string): void {
  mkdirSync(dirname(blobPath(world, blob)), { recursive: true });
  writeFileSync(blobPath(world, blob), content);
}

export function deleteBlob(world: World, blob: BlobAddress): void {
  rmSync(blobPath(world, blob), { force: true });
}

export function listBlobs(world: World): BlobAddress[] {
  const root = storagePath(world);
  const paths = existsSync(root) ? readdirSync(root, { recursive: true, encoding: "utf8" }) : [];
  return paths
    .sort()
    .map((path) => path.split("/"))
    .map(([account, container, ...name]) => ({ account, container, name: name.join("/") }))
    .filter((blob) => hasBlob(world, blob));
}

export function blobUrl({ account, container, name }: BlobAddress): string {
  return `${endpointsOf(account).blob}${container}/${name.split("/").map(encodeURIComponent).join("/")}`;
}

function signature(key: string, resource: string, query: URLSearchParams): string {
  const fields = ["sp", "st", "se", "si", "sip", "spr", "sv", "sr"].map((field) => query.get(field) ?? "");
  return createHmac("sha256", Buffer.from(key, "base64"))
    .update([resource, ...fields].join("\n"))
    .digest("base64");
}

/** A service SAS, from the arguments of ARM's `ListServiceSas`. The same arguments give the same token. */
export function signServiceSas(world: World, account: Resource, args: Json): string {
  if (!args.canonicalizedResource?.startsWith(`/blob/${account.name}/`)) {
    refuse(
      400,
      "InvalidValuesForRequestParameters",
      "Values for request parameters are invalid: canonicalizedResource.",
    );
  }
  if (!args.identifier && (!args.permissions || Number.isNaN(Date.parse(args.sharedAccessExpiryTime)))) {
    refuse(400, "InvalidValuesForRequestParameters", "A SAS needs signedPermission and signedExpiry.");
  }
  const fields = {
    sv: "2015-04-05",
    sr: args.resource,
    si: args.identifier,
    sip: args.iPAddressOrRange,
    spr: args.protocols,
    st: args.sharedAccessStartTime,
    se: args.sharedAccessExpiryTime,
    sp: args.permissions,
  };
  const query = new URLSearchParams(Object.entries(fields).filter(([, value]) => value));
  const key = world.state.storageKeys[account.name][args.keyToSign === "key2" ? 1 : 0];
  query.set("sig", signature(key, args.canonicalizedResource, query));
  return query.toString();
}

/** Refuses a SAS that does not allow reading this blob now. */
export function verifySas(world: World, account: Resource, blob: BlobAddress, query: URLSearchParams): void {
  requireSharedKeys(account);
  const resource = `/blob/${blob.account}/${blob.container}${query.get("sr") === "c" ? "" : `/${blob.name}`}`;
  const signed = world.state.storageKeys[blob.account].some(
    (key) => signature(key, resource, query) === query.get("sig"),
  );
  if (!signed || !query.has("sr")) refuse(403, "AuthenticationFailed", "Signature did not match.");
  if (!(Date.parse(query.get("se") ?? "") > Date.now()) || Date.parse(query.get("st") ?? "") > Date.now()) {
    refuse(403, "AuthenticationFailed", "Signature not valid in the specified time frame.");
  }
  if (account.sasPolicy?.expirationAction === "Block") {
    const [days, hours, minutes, seconds] = account.sasPolicy.sasExpirationPeriod.split(/[.:]/).map(Number);
    const longest = (((days * 24 + hours) * 60 + minutes) * 60 + seconds) * 1000;
    if (!(Date.parse(query.get("se")!) - Date.parse(query.get("st") ?? "") <= longest))
      refuse(403, "AuthorizationFailure", "The SAS is outside the account's expiration policy.");
  }
  if (!query.get("sp")?.includes("r"))
    refuse(403, "AuthorizationPermissionMismatch", "The SAS does not allow reading.");
}
