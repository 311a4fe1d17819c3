import { SSH_KEY } from "../../support/logins";
import { code, smallest } from "../../support/project";
import { ACCOUNT, IDENTITY, idOf, request, role, type Series } from "./edit";

const login = (cluster) => role(cluster, "workernode").osProfile.linuxOperatingSystemProfile;
const size = (name: string) => (cluster) => role(cluster, name).hardwareProfile.vmSize;
const accounts = (cluster) => request(cluster).storageProfile.storageaccounts;
const OTHER_KEY = SSH_KEY.replace("sandbox", "laptop");

export const cluster: Series = {
  title: "place, nodes and logins",
  scripts: "record",
  start(azure) {
    azure.addResourceGroup("other", "westeurope");
    return { args: smallest() };
  },
  edits: [
    {
      arguments: ["workers.vmSize"],
      effect: "replaces",
      to: "Standard_E16ads_v5",
      live: size("workernode"),
    },
    {
      arguments: ["head.vmSize"],
      effect: "replaces",
      to: "Standard_E8ads_v5",
      shows: ['"Standard_E4ads_v5" => "Standard_E8ads_v5"'],
      live: size("headnode"),
    },
    {
      arguments: ["zookeeper.vmSize"],
      effect: "replaces",
      to: "Standard_D4ads_v5",
      shows: ['"Standard_D2ads_v5" => "Standard_D4ads_v5"'],
      live: size("zookeepernode"),
    },
    {
      arguments: ["clusterName"],
      effect: "replaces",
      to: "lake-etl",
      shows: [/-etl-spark" => "lake-etl"/],
      live: (c) => c.name,
    },
    { arguments: ["resourceGroupName"], effect: "replaces", to: "other", live: (c) => c.resourceId.split("/")[4] },
    {
      arguments: ["location"],
      effect: "replaces",
      to: "North Europe",
      shows: ['"westeurope" => "northeurope"'],
      live: (c) => c.arm.location,
      becomes: "northeurope",
    },
    {
      arguments: ["gateway.username"],
      effect: "replaces",
      to: "lead",
      shows: ['"admin" => "lead"'],
      live: (c) => request(c).clusterDefinition.configurations.gateway["restAuthCredential.username"],
    },
    {
      arguments: ["ssh.username"],
      effect: "replaces",
      to: "ops",
      shows: ['"sshuser" => "ops"'],
      live: (c) => login(c).username,
    },
    {
      arguments: ["ssh.publicKeys"],
      effect: "replaces",
      to: [OTHER_KEY, SSH_KEY],
      shows: [/\+ \[\d\]: "ssh-rsa/],
      live: (c) => login(c).sshProfile.publicKeys.map((key) => key.certificateData),
    },
    {
      arguments: ["ssh.password"],
      after: "ssh.publicKeys",
      effect: "replaces",
      to: "Plain-hidden-77",
      with: { "ssh.publicKeys": undefined },
      shows: [/\+ ssh.password *: \[secret\]/],
      live: (c) => login(c).password,
    },
    {
      arguments: ["computeIsolation.hostSku"],
      effect: "replaces",
      to: "Easv4-Type1",
      shows: [/\+ computeIsolation.hostSku *: "Easv4-Type1"/],
      live: (c) => request(c).computeIsolationProperties,
      becomes: { enableComputeIsolation: true, hostSku: "Easv4-Type1" },
    },
    {
      arguments: ["transform.cluster"],
      effect: "replaces",
      to: code('(args) => { args.properties.tier = "Premium"; }'),
      shows: [/\+ transform.cluster: properties.tier *: "Premium"/],
      live: (c) => request(c).tier,
      becomes: "Premium",
    },
    {
      arguments: ["sparkVersion"],
      effect: "replaces",
      to: "3.1",
      live: (c) => request(c).clusterVersion,
      becomes: "5.0",
    },
  ],
};

export const storage: Series = {
  title: "storage",
  scripts: "record",
  start(azure) {
    const add = (name: string, isHnsEnabled: boolean) =>
      azure.addStorageAccount({ name, resourceGroup: "data", isHnsEnabled, containers: ["raw", "curated", "root"] }).id;
    const ownerOf = [add("lake", true), add("raw1", true), add("raw2", true), add("legacy", false)];
    azure.addIdentity({ name: "own", resourceGroup: "data", ownerOf });
    return { args: { ...smallest(), storage: { kind: "blob", deleteOnDestroy: true } } };
  },
  edits: [
    {
      // Nothing in Azure says what a destroy will do. The edit that follows is refused unless this one took effect.
      arguments: ["storage.deleteOnDestroy"],
      effect: "in place",
      through: "Pulumi's state alone",
      to: false,
    },
    {
      arguments: ["storage.sasExpirationDays"],
      effect: "that child",
      to: 7,
      shows: [/sasExpirationPeriod *: "7.00:00:00"/],
      live: (_, azure) =>
        azure.resources("storageAccounts").some(({ sasPolicy }) => sasPolicy?.expirationAction === "Block"),
      becomes: true,
    },
    {
      arguments: ["storage.kind"],
      after: "storage.deleteOnDestroy",
      effect: "replaces",
      to: "gen2",
      live: (c) => accounts(c)[0].name.split(".")[1],
      becomes: "dfs",
    },
    {
      arguments: ["storage.container"],
      after: "storage.deleteOnDestroy",
      effect: "replaces",
      to: "root",
      shows: [/containerName *: "etl-data-\w+" => "root"/],
      live: (c) => accounts(c)[0].fileSystem,
    },
    {
      arguments: ["storage.accountResourceId"],
      after: "storage.kind",
      effect: "replaces",
      to: idOf(ACCOUNT, "lake"),
      shows: [/~ storage.accountResourceId.*etldata.*lake/],
      live: (c) => accounts(c)[0].resourceId,
    },
    {
      arguments: ["storage.additional"],
      after: "storage.kind",
      effect: "replaces",
      to: [{ accountResourceId: idOf(ACCOUNT, "raw1"), container: "raw" }],
      shows: [/\+ storage.additional.*\s+.*gen2 raw of .*raw1/],
      live: (c) => accounts(c).length,
      becomes: 2,
    },
    {
      arguments: ["storage.additional[].accountResourceId"],
      after: "storage.additional",
      effect: "replaces",
      to: idOf(ACCOUNT, "raw2"),
      shows: [/raw1.*raw2/],
      live: (c) => accounts(c)[1].resourceId,
    },
    {
      arguments: ["storage.additional[].container"],
      after: "storage.additional",
      effect: "replaces",
      to: "curated",
      shows: [/gen2 raw of.*gen2 curated of/],
      live: (c) => accounts(c)[1].fileSystem,
    },
    {
      arguments: ["storage.additional[].kind"],
      after: "storage.additional[].container",
      effect: "replaces",
      to: "blob",
      with: { "storage.additional[].accountResourceId": idOf(ACCOUNT, "legacy") },
      shows: [/gen2 curated.*blob curated/],
      live: (c) => accounts(c)[1].name,
      becomes: "legacy.blob.core.windows.net",
    },
    {
      arguments: ["storage.identityResourceId"],
      after: "storage.accountResourceId",
      effect: "replaces",
      to: idOf(IDENTITY, "own"),
      shows: [/~ storage.identityResourceId.*etl-ident.*own/],
      live: (c) => accounts(c)[0].msiResourceId,
    },
    {
      arguments: ["storage.separateStaging"],
      after: "storage.additional",
      effect: "replaces",
      to: true,
      shows: [/\+ storage.separateStaging/],
      live: (c) => accounts(c).length,
      becomes: 3,
    },
  ],
};
