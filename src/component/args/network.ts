import type { Input } from "@pulumi/pulumi";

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
