import { isIP } from "node:net";
import * as naming from "../../catalog/naming";
import { definedEntries } from "../../common/records";
import { formatPath } from "../../diagnostics";
import type { SparkClusterArgs } from "../args/cluster";
import type { NetworkArgs } from "../args/network";
import { RESOURCE_TYPES } from "../../catalog/resource-id";
import type { Checks } from "./checks";

/** Where the cluster lives, and what it is called and tagged there. */
export function checkPlacement(args: Partial<SparkClusterArgs>, checks: Checks): void {
  const { CLUSTER_NAME, CLUSTER_NAME_IN_NETWORK } = naming;
  checks.name("resourceGroupName", args.resourceGroupName, naming.RESOURCE_GROUP_NAME);
  checks.name(
    "clusterName",
    args.clusterName,
    args.network ? [...CLUSTER_NAME, CLUSTER_NAME_IN_NETWORK] : CLUSTER_NAME,
  );
  checks.text("location", args.location, (location, shown) => {
    if (/^[a-z][a-z0-9 ]+$/i.test(location)) return;
    checks.refuse("invalid-name", "location", `${shown} is not an Azure region, such as "westeurope".`);
  });
  if (args.network !== undefined) checkNetwork(args.network, checks);
  if (args.zone !== undefined) checkZone(args, checks);
  if (args.tags !== undefined) checks.when(args.tags, (tags, isSecret) => checkTags(tags, isSecret, checks));
}

function checkNetwork(network: NetworkArgs, checks: Checks): void {
  checks.resourceId("network.subnetResourceId", network.subnetResourceId, RESOURCE_TYPES.subnet);
  if (network.privateLink && network.connection === "inbound") {
    const message = 'must be "outbound" with privateLink, not "inbound": Azure has no public address to connect to.';
    checks.refuse("private-link-needs-outbound", "network.connection", message);
  }
  const configurations = network.privateLinkConfigurations ?? [];
  if (!network.privateLink && configurations.length > 0) {
    checks.refuse("invalid-argument", "network.privateLinkConfigurations", "needs network.privateLink: true.");
  }
  configurations.forEach(({ ipConfigurations }, outer) =>
    ipConfigurations.forEach(({ privateIpAddress, subnetResourceId }, inner) => {
      const path = `network.privateLinkConfigurations[${outer}].ipConfigurations[${inner}]`;
      checks.resourceId(`${path}.subnetResourceId`, subnetResourceId, RESOURCE_TYPES.subnet);
      checks.text(`${path}.privateIpAddress`, privateIpAddress, (address, shown) => {
        if (isIP(address) === 4) return;
        checks.refuse("invalid-argument", `${path}.privateIpAddress`, `${shown} is not an IPv4 address.`);
      });
    }),
  );
}

function checkZone(args: Partial<SparkClusterArgs>, checks: Checks): void {
  if (checks.isMalformed("network") || checks.isMalformed("metastores")) return;
  const needed = {
    network: args.network,
    "metastores.hive": args.metastores?.hive,
    "metastores.oozie": args.metastores?.oozie,
    "metastores.ambari": args.metastores?.ambari,
  };
  const missing = Object.entries(needed).flatMap(([path, value]) => (value === undefined ? [path] : []));
  if (missing.length === 0) return;
  const message = `needs your own network and databases. Set ${missing.join(", ")}, or leave zone out.`;
  checks.refuse("zone-needs-more", "zone", message);
}

function checkTags(tags: Readonly<Record<string, string>>, isSecret: boolean, checks: Checks): void {
  const entries = definedEntries(tags);
  if (entries.length > naming.MAX_USER_TAGS) {
    const reason = `Azure allows ${naming.MAX_TAGS}, and an update needs room for its own`;
    const message = `has ${entries.length} entries, and the most is ${naming.MAX_USER_TAGS}: ${reason}. Take some out.`;
    checks.refuse("too-many-tags", "tags", message);
  }
  for (const [name, value] of entries) {
    const path = formatPath(["tags", name]);
    checks.name(path, name, naming.TAG_NAME);
    if (typeof value === "string" && value.length <= naming.MAX_TAG_LENGTH) continue;
    const given = isSecret || typeof value === "string" ? "" : `, not ${JSON.stringify(value)}`;
    checks.refuse("invalid-argument", path, `must be text of at most ${naming.MAX_TAG_LENGTH} characters${given}.`);
  }
}
