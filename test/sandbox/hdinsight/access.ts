import { sealKey, SHELL_DECRYPTION } from "../ambari/shipped";
import { currentProperties } from "../ambari/configs";
import { BLOB_DATA_OWNER, hasRole } from "../resources";
import { findAccount, findContainer, parseHost, readBlob, requireOpenNetwork, verifySas } from "../storage";
import { type Json, Refusal, refuse, type World } from "../world";
import { accountsOf, type Cluster } from "./model";

/** Whether the cluster's key or identity opens an attached account today. A key is the one in `core-site`. */
export function canRead(world: World, cluster: Cluster, entry: Json): boolean {
  const account = findAccount(world, parseHost(entry.name)?.account);
  if (!account) return false;
  if (entry.msiResourceId) return hasRole(world, entry.msiResourceId, BLOB_DATA_OWNER, account.id);
  const site = currentProperties(cluster.ambari, "core-site");
  const sealed = site[`fs.azure.account.keyprovider.${entry.name}`] === SHELL_DECRYPTION;
  const keys = world.state.storageKeys[account.name].map((key) => (sealed ? sealKey(key) : key));
  return account.allowSharedKeyAccess !== false && keys.includes(site[`fs.azure.account.key.${entry.name}`]);
}

/** Fetches a script as Azure does: from what a test has published or from the stand-in's storage, never by DNS. */
export function fetchScript(world: World, cluster: Cluster, uri: string): Buffer {
  try {
    return Object.hasOwn(world.state.published, uri)
      ? Buffer.from(world.state.published[uri])
      : fetchBlob(world, cluster, uri);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const reason = `${error.code}: ${error.detail}`;
    return refuse(400, "InvalidScriptLocation", `The script at ${uri.split("?")[0]} cannot be read (${reason})`);
  }
}

function fetchBlob(world: World, cluster: Cluster, uri: string): Buffer {
  const url = URL.canParse(uri) ? new URL(uri) : undefined;
  if (!url || !/^(https?|wasbs?):$/.test(url.protocol)) refuse(400, "UnsupportedScheme", "Use https or wasb.");
  const host = parseHost(url.hostname);
  const account = host?.service === "blob" && findAccount(world, host.account);
  if (!account) refuse(404, "NotFound", "It is neither published in the sandbox nor at one of its blob endpoints.");
  const [container, ...path] = decodeURIComponent(url.username + url.pathname)
    .replace(/^\//, "")
    .split("/");
  const blob = { account: account.name, container, name: path.join("/") };
  requireOpenNetwork(account);
  if (url.searchParams.has("sig")) {
    verifySas(world, account, blob, url.searchParams);
    return readBlob(world, blob);
  }
  const entry = accountsOf(cluster.request).find(({ name }) => name === url.hostname);
  const attached = entry && (entry.isDefault || !entry.msiResourceId) && canRead(world, cluster, entry);
  const access = findContainer(world, account, container)?.publicAccess;
  const isPublic = account.allowBlobPublicAccess === true && ["Blob", "Container"].includes(access);
  if (!attached && !isPublic)
    refuse(409, "PublicAccessNotPermitted", "The blob is private and the link is not signed.");
  return readBlob(world, blob);
}
