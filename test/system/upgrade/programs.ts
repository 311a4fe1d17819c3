import type { Azure } from "../../sandbox";
import type { Json } from "../../sandbox/world";
import { jar } from "../../support/archives";
import { code, secret, smallest } from "../../support/project";
import { ACCOUNT, IDENTITY, idOf, type Start } from "../edits/edit";

const SUBNET = idOf("Microsoft.Network/virtualNetworks", "Net/subnets/Spark");
const WORKSPACE = "Microsoft.OperationalInsights/workspaces";

const database = (name: string) => ({
  server: "Sql.database.windows.net",
  database: name,
  username: "owner",
  password: secret("hidden-sql"),
});

interface Recorded extends Start {
  /** The arguments of a second update, which fails halfway. */
  interrupted?: Json;
}

/** Programs that are deployed for each release, beside the examples. A fixture holds its own copy of the arguments. */
export const PROGRAMS: Record<string, (azure: Azure) => Recorded> = {
  transforms: (azure) => ({
    args: {
      ...smallest(),
      clusterName: "Lake-ETL",
      ssh: { password: secret("Pw-hidden-77") },
      storage: { deleteOnDestroy: true },
      libraries: { jars: ["a.jar"] },
      transform: {
        cluster: code(`(args) => {
          args.properties.tier = "Premium";
          const uri = "${azure.publish("https://scripts.example/agent.sh", "true")}";
          args.properties.computeProfile.roles[0].scriptActions.push({ name: "agent", uri, parameters: "" });
        }`),
        storageAccount: code('(args) => { args.sku = { name: "Standard_ZRS" }; }'),
        identity: code('(args) => { args.resourceName = "id-etl"; }'),
      },
    },
    files: { "a.jar": jar("acme/A") },
  }),

  "private-links": () => {
    const address = { name: "main", subnetResourceId: SUBNET.replace("resourceGroups/data", "resourcegroups/DATA") };
    const privateLinkConfigurations = [{ name: "Web", groupId: "headnode", ipConfigurations: [address] }];
    return {
      args: {
        ...smallest(),
        network: { subnetResourceId: SUBNET, privateLink: true, privateLinkConfigurations },
        metastores: { hive: database("Hive"), oozie: database("Oozie"), ambari: database("Ambari") },
        encryption: { atHost: true, inTransit: true },
      },
    };
  },

  "own-identity": (azure) => {
    azure.addIdentity({ name: "own", resourceGroup: "data" });
    azure.addResource("data", WORKSPACE, "logs");
    azure.addStorageAccount({ name: "legacy", resourceGroup: "data", containers: ["raw"] });
    return {
      args: {
        ...smallest(),
        ssh: { password: "Pw-hidden-77" },
        storage: {
          identityResourceId: idOf(IDENTITY, "own"),
          additional: [{ accountResourceId: idOf(ACCOUNT, "legacy"), kind: "blob", container: "raw" }],
        },
        monitoring: { workspaceResourceId: idOf(WORKSPACE, "logs") },
      },
    };
  },

  interrupted: () => ({
    args: { ...smallest(), logLevels: { "org.apache.spark": "INFO" }, tags: { team: "red" } },
    interrupted: { ...smallest(), logLevels: { "org.apache.spark": "WARN" }, sparkEnv: { TEAM: "blue" } },
  }),
};

/** Programs that are recorded under mocks alone, beside the table of edits. Each is an edit of the smallest cluster. */
export const ODDITIES: Record<string, Json> = {
  "a transform that returns the cluster": {
    transform: { cluster: code('(args) => ({ ...args, properties: { ...args.properties, tier: "Premium" } })') },
  },
  "a transform that returns the account": {
    transform: { storageAccount: code('(args) => ({ ...args, accountName: "otherlake" })') },
  },
  "a transform that sets a Spark setting": {
    transform: {
      cluster: code(`(args) => {
        args.properties.clusterDefinition.configurations["spark2-defaults"]["spark.executor.memory"] = "3g";
      }`),
    },
  },
  "a transform that names the cluster": { transform: { cluster: code('(args) => { args.clusterName = "Named"; }') } },
  "a transform that adds a role": {
    transform: {
      cluster: code(`(args) => {
        const { roles } = args.properties.computeProfile;
        roles.push({ ...roles[0], name: "edgenode", targetInstanceCount: 1 });
      }`),
    },
  },
  "a transform that removes a value and sets a secret": {
    transform: {
      cluster: code(`(args) => {
        delete args.properties.minSupportedTlsVersion;
        args.properties.securityProfile = { domain: "corp.example", domainUserPassword: pulumi.secret("hidden") };
      }`),
    },
  },
  "a transform that sets a value inside a role": {
    transform: {
      cluster: code("(args) => { args.properties.computeProfile.roles[1].dataDisksGroups = [{ disksPerNode: 2 }]; }"),
    },
  },
};
