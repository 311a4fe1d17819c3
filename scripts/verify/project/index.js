/* eslint-disable @typescript-eslint/no-require-imports -- Pulumi runs this file as CommonJS. */
const { ResourceGroup } = require("@pulumi/azure-native/resources");
const { Blob, listStorageAccountServiceSASOutput } = require("@pulumi/azure-native/storage");
const pulumi = require("@pulumi/pulumi");
const { SparkCluster } = require("pulumi-hdinsight-spark");
const args = require("./cluster.json");

const { resourceGroupName, location } = args;
const group = new ResourceGroup("verify", { resourceGroupName, location });
const spark = new SparkCluster("verify", { ...args, resourceGroupName: group.name });

const { storageAccount: account, container } = spark.nodes;
const address = { resourceGroupName: group.name, accountName: account.name };

function upload(file) {
  const source = new pulumi.asset.FileAsset(file);
  new Blob(file, { ...address, containerName: container.name, blobName: file, source });
  return pulumi.interpolate`${container.name}/${file}`;
}

upload("job.py");
const probe = upload("probe.sh");
const { serviceSasToken } = listStorageAccountServiceSASOutput({
  ...address,
  canonicalizedResource: pulumi.interpolate`/blob/${account.name}/${probe}`,
  resource: "b",
  permissions: "r",
  protocols: "https",
  // The link ends with the account, within hours.
  sharedAccessExpiryTime: "2099-12-31T00:00:00Z",
});

exports.storageUri = spark.storageUri;
exports.probeLink = pulumi.secret(pulumi.interpolate`${account.primaryEndpoints.blob}${probe}?${serviceSasToken}`);
