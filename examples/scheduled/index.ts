// The storage is always there. The cluster is there while `running` is set, and grows during office hours.
import { ResourceGroup } from "@pulumi/azure-native/resources";
import { BlobContainer, StorageAccount } from "@pulumi/azure-native/storage";
import * as pulumi from "@pulumi/pulumi";
import { SparkCluster } from "pulumi-hdinsight-spark";

const config = new pulumi.Config();
const kept = { retainOnDelete: true };
const group = new ResourceGroup("spark", { location: config.require("location") }, kept);
const lake = new StorageAccount(
  "lake",
  {
    resourceGroupName: group.name,
    kind: "StorageV2",
    sku: { name: "Standard_ZRS" },
    isHnsEnabled: true,
    minimumTlsVersion: "TLS1_2",
  },
  kept,
);
const root = new BlobContainer("spark", { resourceGroupName: group.name, accountName: lake.name }, kept);

const days = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday"] as const;
const schedule = [
  { days, time: "08:00", count: 8 },
  { days, time: "18:00", count: 3 },
];

const spark = config.requireBoolean("running")
  ? new SparkCluster("daytime", {
      resourceGroupName: group.name,
      sparkVersion: "3.3",
      workers: { vmSize: "Standard_E8ads_v5", autoscale: { timeZone: "W. Europe Standard Time", schedule } },
      storage: { accountResourceId: lake.id, container: root.name },
      gateway: { password: config.requireSecret("gatewayPassword") },
      ssh: { publicKeys: [config.require("sshKey")] },
    })
  : undefined;

export const storageUri = spark?.storageUri;
