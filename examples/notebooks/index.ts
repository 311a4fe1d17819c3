import { ResourceGroup } from "@pulumi/azure-native/resources";
import * as pulumi from "@pulumi/pulumi";
import { SparkCluster } from "pulumi-hdinsight-spark";

const config = new pulumi.Config();
// Deleting the group would delete the data that the cluster leaves behind.
const group = new ResourceGroup("spark", { location: config.require("location") }, { retainOnDelete: true });

const spark = new SparkCluster("notebooks", {
  resourceGroupName: group.name,
  sparkVersion: "3.3",
  // Each notebook starts with what three workers guarantee it, and grows to its share of ten.
  workers: { vmSize: "Standard_E8ads_v5", autoscale: { min: 3, max: 10 } },
  workload: { concurrentApps: 6, python: true },
  sparkConf: { "spark.dynamicAllocation.executorIdleTimeout": "5min" },
  // A restart ends every open notebook, so it waits for a quiet hour.
  restart: "deferred",
  gateway: { password: config.requireSecret("gatewayPassword") },
  ssh: { publicKeys: [config.require("sshKey")] },
});

export const { jupyter, zeppelin } = spark.endpoints;

// The first cell of a notebook that needs larger executors.
export const largeSession = spark.job({ executorMemory: "16g" }).jupyter;
