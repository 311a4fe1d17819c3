import { jar } from "../../support/archives";
import { code, secret, smallest } from "../../support/project";
import { type Edit, GATEWAY_URL, IDENTITY, idOf, request, role, type Series, setting } from "./edit";

const subnet = (name: string) => idOf("Microsoft.Network/virtualNetworks", `net/subnets/${name}`);
const WORKSPACE = "Microsoft.OperationalInsights/workspaces";
const RULE = "Microsoft.Insights/dataCollectionRules";
const LINKS = "network.privateLinkConfigurations";
const ADDRESSES = `${LINKS}[].ipConfigurations`;
const link = (cluster) => request(cluster).privateLinkConfigurations?.[0];
const disks = (cluster) => cluster.arm.properties.diskEncryptionProperties;
const database = (name: string) => ({
  server: "one.database.windows.net",
  database: name,
  username: "first",
  password: "plain-hidden-sql",
});
const ambari = (key: string) => (cluster) => request(cluster).clusterDefinition.configurations["ambari-conf"][key];

export const network: Series = {
  title: "network and encryption",
  scripts: "record",
  start(azure) {
    for (const name of ["keys1", "keys2"]) azure.addIdentity({ name, resourceGroup: "data" });
    const key = {
      vaultUri: "https://one.vault.azure.net",
      name: "disks",
      version: "v1",
      identityResourceId: idOf(IDENTITY, "keys1"),
    };
    const { gateway, ...args } = smallest();
    return {
      args: {
        ...args,
        gateway: { ...gateway, url: GATEWAY_URL },
        network: { subnetResourceId: subnet("a") },
        encryption: { key },
      },
    };
  },
  edits: [
    {
      arguments: ["network.subnetResourceId"],
      effect: "replaces",
      to: subnet("b"),
      shows: [/subnets\/a.*subnets\/b/],
      live: (c) => role(c, "headnode").virtualNetworkProfile.subnet,
    },
    {
      arguments: ["network.connection"],
      effect: "replaces",
      to: "outbound",
      shows: ['"inbound" => "outbound"'],
      live: (c) => request(c).networkProperties.resourceProviderConnection,
      becomes: "Outbound",
    },
    {
      arguments: ["network.privateLink"],
      after: "network.connection",
      effect: "replaces",
      to: true,
      shows: [/\+ network.privateLink *: true/],
      live: (c) => request(c).networkProperties.privateLink,
      becomes: "Enabled",
    },
    {
      arguments: [LINKS, ADDRESSES],
      after: "network.connection",
      with: { "network.privateLink": true },
      effect: "replaces",
      to: [{ name: "web", groupId: "headnode", ipConfigurations: [{ name: "main" }] }],
      shows: [/\+ groupId *: "headnode"/],
      live: (c) => link(c)?.name,
      becomes: "web",
    },
    { arguments: [`${LINKS}[].name`], after: LINKS, effect: "replaces", to: "front", live: (c) => link(c).name },
    {
      arguments: [`${LINKS}[].groupId`],
      after: LINKS,
      effect: "replaces",
      to: "gateway",
      live: (c) => link(c).groupId,
    },
    {
      arguments: [`${ADDRESSES}[].name`],
      after: LINKS,
      effect: "replaces",
      to: "first",
      live: (c) => link(c).ipConfigurations[0].name,
    },
    {
      arguments: [`${ADDRESSES}[].privateIpAddress`],
      after: LINKS,
      effect: "replaces",
      to: "10.0.0.9",
      shows: [/\+ privateIpAddress: "10.0.0.9"/],
      live: (c) => link(c).ipConfigurations[0].privateIPAddress,
    },
    {
      arguments: [`${ADDRESSES}[].subnetResourceId`],
      after: LINKS,
      effect: "replaces",
      to: subnet("c"),
      shows: [/\+ subnetResourceId.*subnets\/c/],
      live: (c) => link(c).ipConfigurations[0].subnet.id,
    },
    {
      arguments: ["encryption.atHost"],
      effect: "replaces",
      to: true,
      shows: [/\+ encryption.atHost *: true/],
      live: (c) => disks(c).encryptionAtHost,
    },
    {
      arguments: ["encryption.inTransit"],
      effect: "replaces",
      to: true,
      shows: [/\+ encryption.inTransit *: true/],
      live: (c) => request(c).encryptionInTransitProperties?.isEncryptionInTransitEnabled,
    },
    {
      arguments: ["encryption.key.version"],
      effect: "in place",
      through: "ARM",
      to: "v2",
      live: (c) => disks(c).keyVersion,
    },
    {
      arguments: ["encryption.key.name"],
      effect: "in place",
      through: "ARM",
      to: "newer",
      live: (c) => disks(c).keyName,
    },
    {
      arguments: ["encryption.key.vaultUri"],
      effect: "replaces",
      to: "https://two.vault.azure.net",
      live: (c) => disks(c).vaultUri,
    },
    {
      arguments: ["encryption.key.identityResourceId"],
      effect: "replaces",
      to: idOf(IDENTITY, "keys2"),
      shows: [/keys1.*keys2/],
      live: (c) => disks(c).msiResourceId,
    },
    {
      arguments: ["encryption.key.algorithm"],
      effect: "replaces",
      to: "RSA-OAEP-256",
      shows: ['"RSA-OAEP" => "RSA-OAEP-256"'],
      live: (c) => disks(c).encryptionAlgorithm,
    },
  ],
};

function metastore(service: "hive" | "oozie", keys: { user: string; password: string }): Edit[] {
  const path = `metastores.${service}`;
  const environment = (key: string) => setting(`${service}-env`, `${service}_${key}`);
  return [
    {
      arguments: [`${path}.server`],
      effect: "replaces",
      to: "two.database.windows.net",
      live: environment("hostname"),
    },
    { arguments: [`${path}.database`], effect: "replaces", to: `${service}2`, live: environment("database_name") },
    { arguments: [`${path}.username`], effect: "replaces", to: "second", live: setting(`${service}-site`, keys.user) },
    {
      arguments: [`${path}.password`],
      after: "zone",
      effect: "in place",
      through: "Ambari",
      to: secret("rotated-hidden-sql"),
      shows: ["[secret] => [secret]"],
      live: setting(`${service}-site`, keys.password),
      becomes: "rotated-hidden-sql",
    },
  ];
}

export const databases: Series = {
  title: "databases and zone",
  scripts: "record",
  start: () => ({
    args: {
      ...smallest(),
      network: { subnetResourceId: subnet("a") },
      metastores: { hive: database("hive"), oozie: database("oozie") },
    },
  }),
  edits: [
    ...metastore("hive", {
      user: "javax.jdo.option.ConnectionUserName",
      password: "javax.jdo.option.ConnectionPassword",
    }),
    ...metastore("oozie", {
      user: "oozie.service.JPAService.jdbc.username",
      password: "oozie.service.JPAService.jdbc.password",
    }),
    {
      arguments: ["zone"],
      effect: "replaces",
      to: "2",
      with: { "metastores.ambari": database("ambari1") },
      shows: [/\+ zone *: "2"/],
      live: (c) => c.createRequest.zones,
      becomes: ["2"],
    },
    {
      arguments: ["metastores.ambari.database"],
      after: "zone",
      effect: "replaces",
      to: "ambari2",
      live: ambari("database-name"),
    },
    {
      arguments: ["metastores.ambari.server"],
      after: "zone",
      effect: "replaces",
      to: "two.database.windows.net",
      live: ambari("database-server"),
    },
    {
      arguments: ["metastores.ambari.username"],
      after: "zone",
      effect: "replaces",
      to: "second",
      with: { "metastores.ambari.database": "ambari2" },
      live: ambari("database-user-name"),
    },
    {
      arguments: ["metastores.ambari.password"],
      after: "zone",
      effect: "in place",
      through: "you, as the warning says",
      to: "rotated-hidden-sql",
      shows: ["ambariPassword: [secret] => [secret]", "[ambari-password-rotated]"],
    },
  ],
};

const CHILDREN = {
  storageAccount: "args.accessTier = 'Cool'",
  stagingAccount: "args.accessTier = 'Cool'",
  container: "args.metadata = { owner: 'lake' }",
  stagingContainer: "args.metadata = { owner: 'lake' }",
  identity: "args.tags = { owner: 'lake' }",
  roleAssignment: "args.description = 'lake'",
  blob: "args.contentType = 'text/lake'",
  monitorAgent: "args.selectedConfigurations = { configurationVersion: 'lake' }",
  ruleAssociation: "args.description = 'lake'",
};
const callbacks = Object.entries(CHILDREN).map(
  ([child, change]) => [`transform.${child}`, code(`(args) => { ${change}; }`)] as const,
);

export const monitoring: Series = {
  title: "monitoring and children",
  scripts: "record",
  start(azure) {
    azure.addResource("data", WORKSPACE, "logs");
    return {
      args: { ...smallest(), storage: { separateStaging: true }, libraries: { jars: ["a.jar"] } },
      files: { "a.jar": jar("A") },
    };
  },
  edits: [
    {
      arguments: ["monitoring.workspaceResourceId"],
      effect: "in place",
      through: "ARM and Ambari",
      to: idOf(WORKSPACE, "logs"),
      shows: [/\+ monitoring *: \{/, /\+ spark.hdi.ama.enabled *: "true"/],
      live: (c, azure) => [
        c.monitoring?.workspaceId === azure.resources(WORKSPACE)[0].customerId,
        c.arm.identity.type,
        Object.keys(c.arm.identity.userAssignedIdentities).length,
      ],
      becomes: [true, "SystemAssigned,UserAssigned", 1],
    },
    {
      arguments: ["monitoring.dataCollectionRuleResourceId"],
      after: "monitoring.workspaceResourceId",
      effect: "in place",
      through: "ARM",
      to: idOf(RULE, "spark"),
      shows: [/dataCollectionRuleId.*dataCollectionRules\/spark/],
      live: (_, azure) => azure.resources("dataCollectionRuleAssociations")[0]?.dataCollectionRuleId,
    },
    {
      arguments: callbacks.map(([path]) => path),
      after: "monitoring.dataCollectionRuleResourceId",
      effect: "that child",
      to: callbacks[0][1],
      with: Object.fromEntries(callbacks),
      shows: [/\+ accessTier *: "Cool"/, /contentType *: .*"text\/lake"/, /\+ configurationVersion: "lake"/],
      live: (_, azure) => azure.resources().filter((resource) => /"(lake|Cool)"/.test(JSON.stringify(resource))).length,
      // All but the blobs and the agent are resources of ARM.
      becomes: 7,
    },
  ],
};
