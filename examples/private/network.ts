import * as network from "@pulumi/azure-native/network";
import type * as pulumi from "@pulumi/pulumi";

/** A subnet as HDInsight needs it: a security group, its own way out, and room for private link services. */
export function clusterSubnet(resourceGroupName: pulumi.Input<string>): network.Subnet {
  const address = new network.PublicIPAddress("egress", {
    resourceGroupName,
    sku: { name: "Standard" },
    publicIPAllocationMethod: "Static",
  });
  const nat = new network.NatGateway("egress", {
    resourceGroupName,
    sku: { name: "Standard" },
    publicIpAddresses: [{ id: address.id }],
  });
  const rules = new network.NetworkSecurityGroup("spark", { resourceGroupName });
  const vnet = new network.VirtualNetwork("data", {
    resourceGroupName,
    addressSpace: { addressPrefixes: ["10.20.0.0/16"] },
  });
  return new network.Subnet("spark", {
    resourceGroupName,
    virtualNetworkName: vnet.name,
    addressPrefix: "10.20.1.0/24",
    natGateway: { id: nat.id },
    networkSecurityGroup: { id: rules.id },
    privateLinkServiceNetworkPolicies: "Disabled",
    serviceEndpoints: [{ service: "Microsoft.Sql" }, { service: "Microsoft.Storage" }],
  });
}
