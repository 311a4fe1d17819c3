import { ResourceGroup } from "@pulumi/azure-native/resources";
import * as pulumi from "@pulumi/pulumi";
import { SparkCluster } from "pulumi-hdinsight-spark";

const config = new pulumi.Config();
// Deleting the group would delete the data that the cluster leaves behind.
const group = new ResourceGroup("spark", { location: config.require("location") }, { retainOnDelete: true });

const spark = new SparkCluster("small", {
  resourceGroupName: group.name,
  sparkVersion: "3.3",
  workers: { vmSize: "Standard_E4ads_v5", count: 1 },
  workload: { concurrentApps: 1 },
  gateway: { password: config.requireSecret("gatewayPassword") },
  ssh: { publicKeys: [config.require("sshKey")] },
});

export const jupyter = spark.endpoints.jupyter;
