import { isIP } from "node:net";
import type { hdinsight } from "@pulumi/azure-native/types/input";
import * as pulumi from "@pulumi/pulumi";
import type { Input } from "@pulumi/pulumi";
import * as z from "zod";
import { HOST_PREFIX_LENGTH } from "../../catalog/naming";
import { networkOf, RESOURCE_TYPES } from "../../catalog/resource-id";
import type { SparkClusterArgs } from "../args";
import type { Checks } from "../checks";
import { forEachRole, type Share, type Subject } from "../description";
import { lowerCase } from "../inputs";
import { flag, group, optionalText, plainText, text } from "../schema";

/** The cluster's place in your virtual network. */
export interface NetworkArgs {
  /**
   * The subnet of all nodes. It needs a network security group and its own way out, such as a NAT gateway.
   * An edit replaces the cluster.
   */
  subnetResourceId: Input<string>;
  /**
   * Whether Azure's management service connects to the cluster, or the cluster to it. An edit replaces the cluster.
   * @default "outbound" with `privateLink`, else "inbound"
   */
  connection?: "inbound" | "outbound";
  /**
   * Gives the gateway and SSH private addresses only. The machine that runs Pulumi then needs a route to the gateway
   * to change settings. An edit replaces the cluster.
   * @default false
   */
  privateLink?: boolean;
  /**
   * The addresses of the private link services. An edit replaces the cluster.
   * @default chosen by Azure
   */
  privateLinkConfigurations?: readonly PrivateLinkConfigurationArgs[];
}

/** One private link service of the cluster. */
export interface PrivateLinkConfigurationArgs {
  /** Its name. An edit replaces the cluster. */
  name: string;
  /** What it leads to, such as `"headnode"` or `"gateway"`. An edit replaces the cluster. */
  groupId: string;
  /** Its addresses. The first is the primary one. An edit replaces the cluster. */
  ipConfigurations: readonly PrivateLinkAddressArgs[];
}

/** One address of a private link service. */
export interface PrivateLinkAddressArgs {
  /** Its name. An edit replaces the cluster. */
  name: string;
  /**
   * A static address. An edit replaces the cluster.
   * @default a dynamic one
   */
  privateIpAddress?: Input<string>;
  /**
   * The subnet that it is taken from. An edit replaces the cluster.
   * @default the cluster's subnet
   */
  subnetResourceId?: Input<string>;
}

const address = group<PrivateLinkAddressArgs>({
  name: plainText,
  privateIpAddress: optionalText,
  subnetResourceId: optionalText,
});

const privateLinkService = group<PrivateLinkConfigurationArgs>({
  name: plainText,
  groupId: plainText,
  ipConfigurations: z.array(address).min(1),
});

export const network: Subject<"network" | "zone"> = {
  schema: {
    network: z.optional(
      group<NetworkArgs>({
        subnetResourceId: text,
        connection: z.optional(z.enum(["inbound", "outbound"])),
        privateLink: flag,
        privateLinkConfigurations: z.optional(z.array(privateLinkService)),
      }),
    ),
    zone: z.optional(z.enum(["1", "2", "3"])),
  },

  check({ args, checks }) {
    if (args.network !== undefined) checkNetwork(args.network, checks);
    if (args.zone !== undefined) checkZone(args, checks);
  },

  claims({ network, clusterName }) {
    if (network === undefined || clusterName === undefined) return [];
    return [
      {
        code: "shared-name-prefix",
        path: "clusterName",
        values: [network.subnetResourceId, clusterName],
        parts: [networkOf, (name) => name.slice(0, HOST_PREFIX_LENGTH)],
        clash: `is in the same network, and its name starts with the same ${HOST_PREFIX_LENGTH} characters, so their host names would clash.`,
      },
    ];
  },

  describe: ({ args }) => (args.network ? describeNetwork(args.network, args.zone) : {}),
};

function describeNetwork(given: NetworkArgs, zone: string | undefined): Share {
  const { subnetResourceId: subnet, privateLink, privateLinkConfigurations: services } = given;
  const connection = given.connection === "outbound" || privateLink ? "Outbound" : "Inbound";
  const virtualNetworkProfile = { id: pulumi.output(subnet).apply(networkOf), subnet };
  return {
    request: {
      zones: zone === undefined ? undefined : [zone],
      properties: {
        networkProperties: {
          resourceProviderConnection: connection,
          privateLink: privateLink ? "Enabled" : "Disabled",
        },
        privateLinkConfigurations: services?.map((service) => inRequest(service, subnet)),
      },
    },
    roles: forEachRole(() => ({ virtualNetworkProfile })),
    createOnly: {
      "network.subnetResourceId": lowerCase(subnet),
      "network.connection": connection.toLowerCase(),
      "network.privateLink": privateLink || undefined,
      "network.privateLinkConfigurations": services?.length ? pulumi.output(services.map(inOneSpelling)) : undefined,
      zone,
    },
  };
}

function inRequest(
  service: PrivateLinkConfigurationArgs,
  subnet: Input<string>,
): hdinsight.PrivateLinkConfigurationArgs {
  const ipConfigurations = service.ipConfigurations.map(({ name, privateIpAddress, subnetResourceId }, index) => ({
    name,
    primary: index === 0,
    privateIPAddress: privateIpAddress,
    privateIPAllocationMethod: privateIpAddress === undefined ? "dynamic" : "static",
    subnet: { id: subnetResourceId ?? subnet },
  }));
  return { name: service.name, groupId: service.groupId, ipConfigurations };
}

function inOneSpelling(service: PrivateLinkConfigurationArgs): PrivateLinkConfigurationArgs {
  const ipConfigurations = service.ipConfigurations.map(({ subnetResourceId, ...rest }) =>
    subnetResourceId === undefined ? rest : { ...rest, subnetResourceId: lowerCase(subnetResourceId) },
  );
  return { ...service, ipConfigurations };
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
