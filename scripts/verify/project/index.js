/* eslint-disable @typescript-eslint/no-require-imports -- Pulumi runs this file as CommonJS. */
const { ResourceGroup } = require("@pulumi/azure-native/resources");
const { Blob, listStorageAccountServiceSASOutput } = require("@pulumi/azure-native/storage");
const pulumi = require("@pulumi/pulumi");
const { SparkCluster } = require("pulumi-hdinsight-spark");
const { withheld, args } = require("./cluster.json");

const { resourceGroupName, location } = args;
const group = new ResourceGroup("verify", { resourceGroupName, location });
const spark = new SparkCluster("verify", { ...args, resourceGroupName: group.name }, { transformations: [withhold] });

/** Keeps some keys out of the create request, so that HDInsight's own values show. The first update then adds ours. */
function withhold({ type, props, opts }) {
  if (type !== "azure-native:hdinsight:Cluster") return undefined;
  const { clusterDefinition } = props.properties;
  const without = (values) => Object.fromEntries(Object.entries(values).filter(([key]) => !withheld.includes(key)));
  const configurations = pulumi
    .output(clusterDefinition.configurations)
    .apply((types) => Object.fromEntries(Object.entries(types).map(([name, values]) => [name, without(values)])));
  const properties = { ...props.properties, clusterDefinition: { ...clusterDefinition, configurations } };
  return { props: { ...props, properties }, opts };
}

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
