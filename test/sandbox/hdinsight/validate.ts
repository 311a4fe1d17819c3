import { BLOB_DATA_OWNER, findResource, hasRole } from "../resources";
import { findAccount, parseHost, requireSharedKeys } from "../storage";
import { type Json, refuse, sameText, type World } from "../world";
import {
  accountsOf,
  configurationsOf,
  defaultAccountOf,
  networkOf,
  type Role,
  roleOf,
  rolesOf,
  versionOf,
  VERSIONS,
} from "./model";
import { coresOf, encryptsAtHost, mayFill } from "./sizes";

const RESERVED_USERS =
  /^(hadoop|users|oozie|hive|mapred|ambari-qa|zookeeper|tez|hdfs|sqoop|yarn|hcat|ams|hbase|spark|administrator|admin[12]?|user[1-5]?|test[1-3]?|1|123|a|actuser|adm|aspnet|backup|console|david|guest|john|owner|root|server|sql|support|support_388945a0|sys)$/;

export function demand(condition: unknown, message: string, code = "BadRequest"): asserts condition {
  if (!condition) refuse(400, code, message);
}

/** Refuses a create request that Azure is known to refuse. */
export function validateCreate(world: World, name: string, request: Json): void {
  demand(/^[a-z0-9][a-z0-9-]{1,57}[a-z0-9]$/i.test(name) && name !== "apps", `The cluster name '${name}' is invalid.`);
  demand(request?.location, "The location property is required for this definition.", "LocationRequired");
  checkTags(request.tags);
  checkDefinition(request);
  checkRoles(request);
  checkLogins(request);
  checkStorage(world, request);
  checkNetwork(world, name, request);
  const database = ambariDatabaseOf(request);
  const used = database && world.state.usedAmbariDatabases.includes(database);
  demand(!used, `The Ambari database '${database}' is not empty. Each cluster needs a new one.`);
}

export function checkTags(tags: Json): void {
  const count = Object.keys(tags ?? {}).length;
  demand(count <= 50, `The request has ${count} tags, and a resource may have 50.`);
}

export function ambariDatabaseOf(request: Json): string | undefined {
  const conf = configurationsOf(request)["ambari-conf"];
  return conf && `${conf["database-server"]}/${conf["database-name"]}`.toLowerCase();
}

function checkDefinition(request: Json): void {
  const { clusterDefinition, minSupportedTlsVersion, osType, clusterVersion } = request.properties ?? {};
  demand(sameText(clusterDefinition?.kind, "spark"), "The sandbox creates only clusters of the kind Spark.");
  demand(osType === "Linux", "The osType must be Linux.");
  const version = VERSIONS[versionOf(request)];
  demand(version, `The cluster version '${clusterVersion}' is not supported.`);
  for (const component of Object.values(clusterDefinition.componentVersion ?? {})) {
    demand(component === version.spark, `Spark ${component} is not supported on HDInsight ${clusterVersion}.`);
  }
  demand((minSupportedTlsVersion ?? "1.2") === "1.2", "The minSupportedTlsVersion must be 1.2.");
}

function checkRoles(request: Json): void {
  const workers = roleOf(request, "workernode");
  const heads = roleOf(request, "headnode");
  demand(heads?.targetInstanceCount === 2, "The role headnode must have 2 instances.");
  demand((roleOf(request, "zookeepernode")?.targetInstanceCount ?? 3) === 3, "ZooKeeper must have 3 instances.");
  checkWorkerCount(workers?.targetInstanceCount);
  const disks = request.properties.diskEncryptionProperties ?? {};
  for (const role of rolesOf(request)) {
    const size = role.hardwareProfile?.vmSize ?? "";
    demand(["headnode", "workernode", "zookeepernode"].includes(role.name), `The role '${role.name}' is unknown.`);
    demand(mayFill(size, role.name as Role), `The VM size '${size}' is not valid for the role ${role.name}.`);
    demand(!disks.encryptionAtHost || encryptsAtHost(size), `The VM size '${size}' lacks encryption at host.`);
  }
  const key = [disks.vaultUri, disks.keyName, disks.keyVersion].filter(Boolean);
  demand(key.length % 3 === 0, "Disk encryption needs all of vaultUri, keyName and keyVersion, or none.");
  demand(key.length === 0 || hasIdentity(request, disks.msiResourceId), "The key's identity is not on the cluster.");
  const largeHeads = coresOf(heads.hardwareProfile.vmSize) >= 8;
  demand(workers.targetInstanceCount <= 32 || largeHeads, "Over 32 workers need heads with at least 8 cores.");
  checkAutoscale(workers.autoscale);
  const { minInstanceCount = 0, maxInstanceCount = Infinity } = workers.autoscale?.capacity ?? {};
  const inRange = minInstanceCount <= workers.targetInstanceCount && workers.targetInstanceCount <= maxInstanceCount;
  demand(inRange, "The initial worker count must lie between the autoscale minimum and maximum.");
}

export function checkWorkerCount(count: Json): void {
  demand(Number.isInteger(count) && count >= 1, "The role workernode must have at least 1 instance.");
}

export function checkAutoscale(autoscale: Json): void {
  const { capacity, recurrence } = autoscale ?? {};
  demand(!(capacity && recurrence), "Autoscale takes capacity or recurrence, not both.");
  if (capacity) {
    checkWorkerCount(capacity.minInstanceCount);
    demand(capacity.minInstanceCount <= capacity.maxInstanceCount, "The autoscale minimum exceeds the maximum.");
  }
  if (!recurrence) return;
  demand(recurrence.timeZone && !recurrence.timeZone.includes("/"), "The time zone must have its Windows name.");
  demand(recurrence.schedule?.length, "The autoscale schedule is empty.");
  for (const { days, timeAndCapacity: step } of recurrence.schedule) {
    const isDay = (day: string) => /^(Mon|Tues|Wednes|Thurs|Fri|Satur|Sun)day$/.test(day);
    demand(days?.length && days.every(isDay), `The days '${days}' are not valid.`);
    demand(/^([01]\d|2[0-3]):[0-5]\d$/.test(step?.time), `The time '${step?.time}' is not of the form HH:mm.`);
    checkWorkerCount(step.minInstanceCount);
    demand(step.minInstanceCount === step.maxInstanceCount, "A schedule's minimum and maximum must be equal.");
  }
}

export function readGateway(settings: Json): { username: string; password: string } {
  const [enabled, username, password] = ["isEnabled", "username", "password"].map(
    (key) => settings?.[`restAuthCredential.${key}`],
  );
  demand(String(enabled) === "true" && username && password, "The gateway configuration with its login is required.");
  demand(/^.{2,20}$/.test(username), "The gateway user name must have 2 to 20 characters.");
  const strong = [/.{10}/, /\d/, /[a-z]/, /[A-Z]/, /[^a-zA-Z0-9]/].every((rule) => rule.test(password));
  demand(strong && !/["'\\]/.test(password), "The gateway password does not meet the requirements.");
  demand(!sharesThree(password, username), "The gateway password holds three consecutive characters of a user name.");
  return { username, password };
}

function sharesThree(password: string, username: string): boolean {
  return [...username].some(
    (_, start) => start + 3 <= username.length && password.includes(username.slice(start, start + 3)),
  );
}

function checkLogins(request: Json): void {
  const gateway = readGateway(configurationsOf(request).gateway);
  for (const role of rolesOf(request)) {
    const { username = "", password, sshProfile } = role.osProfile?.linuxOperatingSystemProfile ?? {};
    const allowed = /^.{2,64}$/.test(username) && !RESERVED_USERS.test(username) && username !== gateway.username;
    demand(allowed, `The SSH user name '${username}' is not allowed.`);
    demand(!sharesThree(gateway.password, username), "The gateway password holds part of the SSH user name.");
    demand(!password !== !sshProfile?.publicKeys?.length, "SSH needs a password or public keys, and not both.");
    const strong = [/^.{6,72}$/, /\d/, /[a-z]/, /[A-Z]/].every((rule) => rule.test(password));
    demand(!password || strong, "The SSH password does not meet the requirements.");
  }
}

function hasIdentity(request: Json, id: string): boolean {
  return Object.keys(request.identity?.userAssignedIdentities ?? {}).some((each) => sameText(each, id));
}

function checkStorage(world: World, request: Json): void {
  const entries = accountsOf(request);
  demand(entries.filter((entry) => entry.isDefault).length === 1, "Exactly one storage account must be the default.");
  const main = defaultAccountOf(request);
  const gen2 = entries.filter((entry) => parseHost(entry.name ?? "")?.service === "dfs");
  demand(main.fileSystem ?? main.container, "The default storage account needs a container or a file system.");
  demand(gen2.length === 0 || gen2.includes(main), "A Blob default account allows no Gen2 account beside it.");
  const identities = new Set(gen2.map((entry) => entry.msiResourceId?.toLowerCase()));
  demand(identities.size <= 1, "All Gen2 accounts must use one identity.");
  for (const entry of entries) checkAccount(world, request, entry, gen2.includes(entry));
  const place = (entry: Json) => `${parseHost(entry.name)!.account}/${entry.fileSystem ?? entry.container}`;
  for (const other of Object.values(world.state.clusters)) {
    const shared = place(defaultAccountOf(other.request)) === place(main);
    demand(!shared, `The container ${place(main)} is the default container of the cluster ${other.name}.`);
  }
}

function checkAccount(world: World, request: Json, entry: Json, isGen2: boolean): void {
  const account = findAccount(world, parseHost(entry.name ?? "")?.account);
  demand(account, `The storage account '${entry.name}' does not exist.`);
  demand(sameText(account.location, request.location.replaceAll(" ", "")), `${entry.name} is in another region.`);
  demand(sameText(entry.resourceId ?? account.id, account.id), `The resourceId is not that of ${entry.name}.`);
  demand(isGen2 === Boolean(account.isHnsEnabled), `${entry.name} is the wrong endpoint for this kind of account.`);
  if (isGen2) {
    const complete = entry.fileSystem && entry.resourceId && entry.msiResourceId && !entry.key && !entry.container;
    demand(complete, "A Gen2 account needs fileSystem, resourceId and msiResourceId, and no key or container.");
  }
  if (!entry.msiResourceId) {
    requireSharedKeys(account);
    demand(world.state.storageKeys[account.name].includes(entry.key), `The key of ${entry.name} is not valid.`);
    return;
  }
  demand(findResource(world, entry.msiResourceId), `The identity '${entry.msiResourceId}' does not exist.`);
  demand(hasIdentity(request, entry.msiResourceId), "The storage identity is missing from the cluster's identity.");
  const granted = hasRole(world, entry.msiResourceId, BLOB_DATA_OWNER, account.id);
  demand(granted, ROLE_MISSING.message, ROLE_MISSING.code);
}

export const ROLE_MISSING = {
  code: "StoragePermissionsBlockedForMsi",
  message: "The managed identity lacks the role Storage Blob Data Owner on the storage account.",
};

function checkNetwork(world: World, name: string, request: Json): void {
  const network = networkOf(request);
  for (const { virtualNetworkProfile: profile } of rolesOf(request)) {
    demand(sameText(profile?.id, network), "All roles must be in one virtual network.");
    const inside = !network || profile.subnet?.toLowerCase().startsWith(`${network.toLowerCase()}/subnets/`);
    demand(inside, "The subnet must be the full id of a subnet of the virtual network.");
  }
  const { privateLink, resourceProviderConnection } = request.properties.networkProperties ?? {};
  if (privateLink === "Enabled") {
    demand(resourceProviderConnection === "Outbound", "Private link needs an Outbound resourceProviderConnection.");
    demand(network, "Private link needs a virtual network.");
  }
  if (request.zones?.length) {
    const configurations = configurationsOf(request);
    const external = configurations["ambari-conf"] && configurations["hive-site"]?.["javax.jdo.option.ConnectionURL"];
    demand(request.zones.length === 1, "A cluster can be in one availability zone only.");
    demand(network && external, "An availability zone needs a virtual network and external databases.");
  }
  for (const other of Object.values(world.state.clusters)) {
    const clash =
      network && sameText(networkOf(other.request), network) && sameText(other.name.slice(0, 6), name.slice(0, 6));
    demand(!clash, `The first six characters of '${name}' are those of '${other.name}' in the same virtual network.`);
  }
}
