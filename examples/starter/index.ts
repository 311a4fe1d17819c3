// The program of the Pulumi project at the top of the repository.
import { ResourceGroup } from "@pulumi/azure-native/resources";
import * as pulumi from "@pulumi/pulumi";
import { SparkCluster } from "pulumi-hdinsight-spark";

const config = new pulumi.Config();
// Deleting the group would delete the data that the cluster leaves behind.
const group = new ResourceGroup("spark", { location: config.require("location") }, { retainOnDelete: true });

const spark = new SparkCluster("etl", {
  resourceGroupName: group.name,
  sparkVersion: "3.3",
  workers: { vmSize: config.require("workerSize"), count: config.requireNumber("workerCount") },
  workload: { concurrentApps: config.requireNumber("concurrentApps") },
  sparkConf: { "spark.sql.shuffle.partitions": config.requireNumber("shufflePartitions") },
  libraries: { jars: config.requireObject<string[]>("jars"), python: config.requireObject<string[]>("python") },
  gateway: { password: config.requireSecret("gatewayPassword") },
  ssh: { publicKeys: [config.require("sshKey")] },
});

export const { clusterName, endpoints, storageUri } = spark;
export const executorsPerApp = spark.plan.executorsPerApp;
