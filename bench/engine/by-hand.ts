// The component's Azure resources as people write them, for the same cluster with one jar.
// It imports azure-native by module, as the README's program does: the root module is slower to load.
import * as authorization from "@pulumi/azure-native/authorization";
import * as hdinsight from "@pulumi/azure-native/hdinsight";
import * as managedidentity from "@pulumi/azure-native/managedidentity";
import * as storage from "@pulumi/azure-native/storage";
import * as pulumi from "@pulumi/pulumi";

const config = new pulumi.Config();
const resourceGroupName = "data";

const account = new storage.StorageAccount("data", {
  resourceGroupName,
  kind: "StorageV2",
  sku: { name: "Standard_LRS" },
  isHnsEnabled: true,
});
const inAccount = { resourceGroupName, accountName: account.name };
const root = new storage.BlobContainer("root", inAccount);
const staging = new storage.BlobContainer("staging", inAccount);
const identity = new managedidentity.UserAssignedIdentity("spark", { resourceGroupName });
const role = new authorization.RoleAssignment("owner", {
  scope: account.id,
  principalId: identity.principalId,
  principalType: "ServicePrincipal",
  roleDefinitionId: "/providers/Microsoft.Authorization/roleDefinitions/b7e6dc6d-f1e8-4753-8033-0f276bb0955b",
});

const sources = {
  "a.jar": new pulumi.asset.FileAsset("a.jar"),
  "list.txt": new pulumi.asset.StringAsset("a.jar"),
  "stage.sh": new pulumi.asset.StringAsset("true"),
};
const blobs = Object.entries(sources).map(
  ([name, source]) => new storage.Blob(name, { ...inAccount, containerName: staging.name, source }),
);
const { serviceSasToken } = storage.listStorageAccountServiceSASOutput({
  ...inAccount,
  canonicalizedResource: pulumi.interpolate`/blob/${account.name}/${staging.name}/stage.sh`,
  resource: "b",
  permissions: "r",
  sharedAccessExpiryTime: "2099-12-31T00:00:00Z",
});
const uri = pulumi.interpolate`https://${account.name}.blob.core.windows.net/${staging.name}/stage.sh?${serviceSasToken}`;

const node = (name: string, vmSize: string, targetInstanceCount: number) => ({
  name,
  targetInstanceCount,
  hardwareProfile: { vmSize },
  osProfile: {
    linuxOperatingSystemProfile: {
      username: "sshuser",
      sshProfile: { publicKeys: [{ certificateData: config.require("sshKey") }] },
    },
  },
  scriptActions: name === "zookeepernode" ? [] : [{ name: "stage", uri, parameters: "" }],
});
const gateway = {
  "restAuthCredential.isEnabled": "true",
  "restAuthCredential.username": "admin",
  "restAuthCredential.password": config.requireSecret("password"),
};
const defaultStorage = {
  name: pulumi.interpolate`${account.name}.dfs.core.windows.net`,
  isDefault: true,
  fileSystem: root.name,
  resourceId: account.id,
  msiResourceId: identity.id,
};

new hdinsight.Cluster(
  "by-hand",
  {
    resourceGroupName,
    identity: { type: "UserAssigned", userAssignedIdentities: identity.id.apply((id) => ({ [id]: {} })) },
    properties: {
      clusterVersion: "5.1",
      osType: "Linux",
      clusterDefinition: {
        kind: "Spark",
        configurations: { gateway, "spark2-defaults": { "spark.executor.memory": "6g" } },
      },
      computeProfile: {
        roles: [
          node("headnode", "Standard_E4ads_v5", 2),
          node("workernode", "Standard_E8ads_v5", 2),
          node("zookeepernode", "Standard_D2ads_v5", 3),
        ],
      },
      storageProfile: { storageaccounts: [defaultStorage] },
    },
  },
  { dependsOn: [role, ...blobs] },
);
