import { ResourceGroup } from "@pulumi/azure-native/resources";
import * as pulumi from "@pulumi/pulumi";
import { SparkCluster } from "pulumi-hdinsight-spark";
import { logs } from "./logs";
import { Metastore } from "./metastore";
import { clusterSubnet } from "./network";

const config = new pulumi.Config();
// Deleting the group would delete the data that the cluster leaves behind.
const group = new ResourceGroup("spark", { location: config.require("location") }, { retainOnDelete: true });
const subnet = clusterSubnet(group.name);
const metastore = new Metastore("metastore", {
  resourceGroupName: group.name,
  subnetId: subnet.id,
  password: config.requireSecret("sqlPassword"),
});

const spark = new SparkCluster(
  "private",
  {
    resourceGroupName: group.name,
    sparkVersion: "3.3",
    workers: { vmSize: "Standard_E8ads_v5", count: 3 },
    network: { subnetResourceId: subnet.id, privateLink: true },
    metastores: { hive: metastore.connection },
    encryption: { atHost: true, inTransit: true },
    monitoring: logs(group.name),
    // Creating the cluster needs no route to it. Changing a setting does: set gatewayUrl, or run inside the network.
    gateway: { password: config.requireSecret("gatewayPassword"), url: config.get("gatewayUrl") },
    ssh: { publicKeys: [config.require("sshKey")] },
  },
  // The database's firewall rule is in no argument, and the cluster cannot start without it.
  { dependsOn: [metastore] },
);

export const { clusterName, endpoints } = spark;
