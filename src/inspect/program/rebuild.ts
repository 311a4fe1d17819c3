import { SPARK_DEFAULTS } from "../../ambari-config/types";
import { isAdditive } from "../../ambari-config/additive";
import { MAX_USER_TAGS, SCRIPT_NAME, TAG_NAME } from "../../catalog/naming";
import { partsOf, regionName } from "../../catalog/resource-id";
import { findVmSize, type NodeKind } from "../../catalog/vm-sizes";
import { getOwn } from "../../common/records";
import { isSecret } from "../../live/existing/secrets";
import type { Survey } from "../../live/existing/survey";
import { roleOf, rolesOf } from "../facts";
import { fitPlan } from "../fit";
import { linkWithoutSecrets } from "../scripts";
import { addedText, asSparkReads, type CustomSetting } from "../settings";
import { bulleted, type Draft, gatewayArguments, planArguments, type Source } from "./draft";
import { encryptionOf, metastoresOf, networkOf, storageOf } from "./infrastructure";
import { type Arguments, ConfigValue, unlessEmpty, type Value } from "./model";
import { describeUnlisted, isMetastoreKey, type Listed, obstacle, settingArguments, unlisted } from "./settings";

const ROLES = ["headnode", "workernode", "zookeepernode"];

/** The `SparkCluster` that would take a cluster's place, on the same storage and metastores. */
export function rebuildProgram(source: Source): Draft {
  const { survey, facts, settings } = source;
  const leftOut: string[] = [];
  const custom = (settings?.custom ?? []).filter((setting) => !isMetastoreKey(setting));
  let listed = custom.flatMap((setting, index) => carry(setting, index, leftOut));

  const sparkConf = listed.flatMap(({ type, key, value }) =>
    type === SPARK_DEFAULTS && typeof value === "string" ? [[key, value] as const] : [],
  );
  const yarnMemory = listed.find(({ key }) => key === "yarn.nodemanager.resource.memory-mb")?.value;
  const workers = { ...source.hardware.workers, yarnMemoryMiB: yarnMemory ? Number(yarnMemory) : undefined };
  const fit = fitPlan({ ...source.hardware, workers }, source.concurrentApps, Object.fromEntries(sparkConf));
  if ("problems" in fit) return fit;
  listed = listed.filter(({ type, key, value }) => {
    const isRefused = type === SPARK_DEFAULTS && fit.refused.has(key);
    const planned = type === "yarn-site" ? getOwn(fit.plan.yarnSite, key) : undefined;
    const reason = isRefused ? "a program would be refused this value" : `the plan sets ${planned}`;
    if (isRefused || (planned !== undefined && planned !== value))
      leftOut.push(describeUnlisted({ type, key, reason, value: typeof value === "string" ? value : undefined }));
    return !isRefused && planned === undefined;
  });

  const { cluster } = survey;
  const { computeIsolationProperties: isolation, securityProfile } = cluster.properties ?? {};
  const sshUser = roleOf(survey, "headnode")?.osProfile?.linuxOperatingSystemProfile?.username;
  const metastores = metastoresOf(source, leftOut);
  const args = {
    resourceGroupName: partsOf(facts.resourceId).resourceGroupName,
    location: facts.location && regionName(facts.location),
    clusterName: facts.name,
    ...planArguments(fit),
    head: nodeOf("head", facts.head, leftOut),
    zookeeper: nodeOf("zookeeper", facts.zookeeper, leftOut),
    gateway: gatewayArguments(source),
    ssh: {
      username: sshUser === "sshuser" ? undefined : sshUser,
      publicKeys: [new ConfigValue("sshPublicKey", "the text of a .pub file", false)],
    },
    storage: storageOf(survey, leftOut),
    network: networkOf(survey),
    zone: cluster.zones?.[0],
    metastores,
    encryption: encryptionOf(survey),
    computeIsolation: isolation?.enableComputeIsolation ? { hostSku: isolation.hostSku ?? undefined } : undefined,
    ...settingArguments(listed),
    scriptActions: unlessEmpty(scriptsOf(survey, leftOut)),
    tags: unlessEmpty(tagsOf(survey, leftOut)),
  };

  const otherRoles = rolesOf(survey).filter(({ name = "" }) => !ROLES.includes(name.toLowerCase()));
  leftOut.push(
    ...(settings ? [] : ["Every setting, since Ambari could not be read."]),
    ...(survey.requested ? [] : ["The settings and metastores of the create request, which could not be read."]),
    ...(survey.scripts ? [] : ["The persisted scripts, which could not be read."]),
    ...(settings?.groups ?? []).map((group) => `The configuration group "${group}".`),
    ...otherRoles.map(({ name }) => `The role "${name}".`),
    ...(securityProfile?.domain ? ["The Enterprise Security Package, which is retired."] : []),
    ...(metastores?.hive ? [] : ["The tables in the built-in Hive metastore, which is deleted with the cluster."]),
    "The SSH keys or password, which Azure does not give back.",
    "Monitoring, installed applications, and role assignments and locks on the cluster.",
    "Scripts that were not persisted, and whatever was installed on the nodes by hand.",
  );
  const notes = [
    "This has the old cluster's name and default container, so delete the old cluster first.",
    ...bulleted("Not carried over:", leftOut),
  ];
  return {
    program: { component: "SparkCluster", name: facts.name, args, notes },
    fit,
    leftOut,
    overwrites: [],
  };
}

/** Of a list or a file, a program gives only what is to be added to HDInsight's. */
function carry(setting: CustomSetting, index: number, leftOut: string[]): Listed[] {
  const { type, key, value } = setting;
  const text = isAdditive(type, key) ? addedText(setting) : value;
  const reason =
    text === undefined
      ? value === undefined
        ? "removed"
        : "HDInsight's own part was edited"
      : obstacle(setting, text);
  if (text === undefined || reason !== undefined) {
    leftOut.push(describeUnlisted(unlisted({ ...setting, value: text }, reason ?? "")));
    return [];
  }
  if (setting.isSecret) return [{ type, key, value: new ConfigValue(`setting${index + 1}`, `${key} in ${type}`) }];
  return [{ type, key, value: type === SPARK_DEFAULTS ? asSparkReads(text) : text }];
}

function nodeOf(role: NodeKind, node: { vmSize: string } | undefined, leftOut: string[]): Arguments | undefined {
  if (node === undefined || findVmSize(node.vmSize)?.roles.includes(role)) return node;
  leftOut.push(`The size ${node.vmSize} of the ${role} nodes, which is not offered for them.`);
  return undefined;
}

/** Parameters are free text in which a password looks like any other word, so none is printed. */
function scriptsOf({ scripts }: Survey, leftOut: string[]): Arguments[] {
  const names = new Set(["stage-libraries"]);
  return [...(scripts ?? [])].flatMap(([given, { uri, parameters, roles }], index) => {
    const known = ROLES.filter((role) => roles.some((each) => each.toLowerCase() === role));
    const script = `the script "${given}"`;
    if (given === "stage-libraries" || known.length === 0 || !/^(https|wasbs?):\/\/\S+$/i.test(uri)) {
      leftOut.push(`The script "${given}" at ${linkWithoutSecrets(uri)}, which a program cannot name.`);
      return [];
    }
    const isUsable = SCRIPT_NAME.every((rule) => rule.holds(given)) && !names.has(given.toLowerCase());
    const name = isUsable
      ? given
      : `${
          given
            .replace(/[^a-z\d]+/gi, "-")
            .replace(/^-/, "")
            .slice(0, 20) || "script"
        }-${index + 1}`;
    names.add(name.toLowerCase());
    const ask = (field: string, what: string): ConfigValue =>
      new ConfigValue(`script${index + 1}${field}`, `the ${what} of ${script}`);
    return {
      name,
      uri: linkWithoutSecrets(uri) === uri ? uri : ask("Uri", "signed link"),
      parameters: parameters === "" ? undefined : ask("Parameters", "parameters"),
      roles: known.map((role) => role.replace(/node$/, "")),
    };
  });
}

function tagsOf({ cluster, secrets }: Survey, leftOut: string[]): Map<string, Value> {
  const tags = new Map<string, Value>();
  for (const [name, value] of Object.entries(cluster.tags ?? {}).filter(([each]) => !/^hidden-/i.test(each))) {
    // Pulumi YAML takes a key `fn::x` for a call, and JavaScript takes `__proto__` for no key at all.
    const isPlain = TAG_NAME.every((rule) => rule.holds(name)) && !/^(fn::|__)/i.test(name);
    if (isPlain && tags.size < MAX_USER_TAGS && !isSecret(name, value, secrets)) tags.set(name, value);
    else leftOut.push(`The tag "${name}".`);
  }
  return tags;
}
