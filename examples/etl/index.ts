import { ResourceGroup } from "@pulumi/azure-native/resources";
import * as pulumi from "@pulumi/pulumi";
import { SparkCluster } from "pulumi-hdinsight-spark";

const config = new pulumi.Config();
// Deleting the group would delete the data that the cluster leaves behind.
const group = new ResourceGroup("spark", { location: config.require("location") }, { retainOnDelete: true });

const spark = new SparkCluster("etl", {
  resourceGroupName: group.name,
  sparkVersion: "3.3",
  workers: { vmSize: "Standard_E16ads_v5", count: 4 },
  workload: { concurrentApps: 2, profile: "memory", python: true, skewedJoins: true },
  sparkConfFiles: ["conf/large-files.conf"],
  logLevels: { "org.apache.parquet": "WARN" },
  libraries: { jars: ["lib/*.jar"], python: ["python/cleaning"] },
  scriptActions: [{ name: "open-files", path: "scripts/open-files.sh", parameters: ["65536"] }],
  gateway: { password: config.requireSecret("gatewayPassword") },
  ssh: { publicKeys: [config.require("sshKey")] },
  tags: { purpose: "etl" },
});

export const livy = spark.endpoints.livy;

// Add `file` to this and post it to `${livy}/batches`.
export const backfill = spark.job({ executorMemory: "3072M", executorCores: 4, numExecutors: 10 }).livy;
