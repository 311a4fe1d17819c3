import { distance } from "fastest-levenshtein";
import { findRegistered } from "../../catalog/registered-keys";
import { findSparkKey, knownKeys, PLATFORM_KEYS, RENAMED_KEYS, type ValueType } from "../../catalog/spark-keys";
import { SPARK_VERSIONS, type SparkVersion } from "../../catalog/versions";
import { closest, type Findings } from "../../diagnostics";
import { DECIDING_KEYS } from "../sizing/keys";
import { looksLikeCredential } from "../../common/credentials";
import { type KnownSetting, refuseSetting, type Setting, warnOfSetting } from "./setting";
import { describeFault } from "./values";

/** Whom settings are for: every application, or one. */
export type Scope = "cluster" | "job";

/** Families whose keys are the user's or a connector's to name. */
const OPEN_FAMILIES = /^spark\.(hadoop|executorEnv|yarn\.appMasterEnv|sql\.catalog|metrics|ssl|hdi)\./;

/** Livy sets these itself for each notebook session. */
const SESSION_KEYS = new Set(["spark.jars", "spark.submit.pyFiles"]);

export function isRead(key: string, version: SparkVersion): boolean {
  return findSparkKey(key, version)?.versions?.includes(version) ?? true;
}

/** The known key that `key` is a slip of. Spark has many keys that differ by a short word, so two edits is the most. */
function nearKey(key: string, version: SparkVersion = SPARK_VERSIONS[0]): string | undefined {
  const isOpen = OPEN_FAMILIES.test(key);
  const match = closest(
    key,
    isOpen ? knownKeys(version).filter((each) => findRegistered(each, version)) : knownKeys(version),
  );
  return match !== undefined && distance(key.toLowerCase(), match.toLowerCase()) <= (isOpen ? 1 : 2)
    ? match
    : undefined;
}

/** A sentence for a key that does not start with `spark.`, with its leading space, or nothing. */
export function suggestKey(key: string): string {
  const hadoop = /^(fs|dfs|hadoop|hive|mapreduce|parquet|io)\.[\w.-]+$/.test(key) ? `spark.hadoop.${key}` : undefined;
  const match = nearKey(key) ?? nearKey(`spark.${key}`) ?? hadoop;
  return match === undefined ? "" : ` Did you mean "${match}"?`;
}

/** Warns of a key that will not do what it seems to. An unknown key passes: connectors have their own. */
export function checkKey(setting: Setting, version: SparkVersion, scope: Scope, findings: Findings): void {
  const { key } = setting;
  if (key.includes("/")) {
    const predicate = "has a slash, and Ambari drops such a key. Give it to the job that needs it, with job().";
    if (scope === "cluster") refuseSetting(setting, "invalid-setting-key", predicate, findings);
    return;
  }
  const known = findSparkKey(key, version);
  const newName = RENAMED_KEYS.get(key);
  if (known === undefined) {
    const match = nearKey(key, version);
    if (match === undefined) return;
    warnOfSetting(setting, "misspelt-setting", `is not a known key. Did you mean "${match}"?`, findings, {
      meant: match,
    });
  } else if (!isRead(key, version)) {
    const instead = known.instead === undefined ? "" : ` Use ${known.instead}.`;
    warnOfSetting(setting, "ignored-setting", `is ignored by Spark ${version}.${instead}`, findings);
  } else if (newName !== undefined) {
    warnOfSetting(setting, "renamed-setting", `is the old name of ${newName}, and counts as that.`, findings);
  } else if (scope === "cluster" && SESSION_KEYS.has(key)) {
    const predicate =
      "does not reach notebooks, whose sessions replace it. Use libraries, or job() for one application.";
    warnOfSetting(setting, "per-job-setting", predicate, findings);
  }
}

/** Refuses a value that stops Spark, and warns of one that misleads. Returns whether Spark accepts it. */
export function checkValue(
  setting: KnownSetting,
  context: { sparkVersion: SparkVersion; secret: boolean },
  findings: Findings,
): boolean {
  const { key, value } = setting;
  const known = isRead(key, context.sparkVersion) ? findSparkKey(key, context.sparkVersion) : undefined;
  // Spark fills in ${...} before it parses a value. The plan cannot, so its own keys must be written out.
  const filledIn = /\$\{[^}\s]{1,200}\}/.test(value) && !DECIDING_KEYS.has(RENAMED_KEYS.get(key) ?? key);
  const faultBy = (type: ValueType | undefined): string | undefined =>
    type === undefined || (filledIn && type.kind !== "javaOptions")
      ? undefined
      : describeFault(type, value, context.secret || looksLikeCredential(key, value));
  const fault = known?.isLazy ? undefined : faultBy(known?.type);
  if (fault !== undefined) {
    refuseSetting(setting, "invalid-setting", fault, findings);
    return false;
  }
  const later = known && faultBy(findRegistered(key, context.sparkVersion)?.type);
  if (later !== undefined) {
    warnOfSetting(setting, "unusable-setting", `${later} An application fails when Spark first reads it.`, findings);
  }

  checkPlatform(setting, findings);
  if (known?.type.kind === "classPath") checkClassPath(setting, findings);
  if (/\{\{ ?[\w./-]{1,200} ?\}\}/.test(value)) {
    warnOfSetting(setting, "literal-template", "holds a {{placeholder}}, which reaches Spark unfilled.", findings);
  }
  return true;
}

function checkPlatform(setting: KnownSetting, findings: Findings): void {
  const [platform, value] = [PLATFORM_KEYS.get(setting.key), setting.value.trim()];
  if (platform === undefined || platform.harmless?.test(value)) return;
  const predicate =
    setting.key === "spark.master" && /^yarn-(client|cluster)$/.test(value)
      ? `is "${value}", an old spelling of "yarn". Write "yarn", and choose the deploy mode for each application.`
      : `${platform.effect}. Leave it to HDInsight.`;
  warnOfSetting(setting, "platform-setting", predicate, findings);
}

/** A variable, other than Spark's own `${...}` and those that YARN sets in a container. */
const UNSET_VARIABLE =
  /\$\{?(?!PWD\b|(HADOOP|YARN|JAVA|SPARK|HDP)_|spark\.|(env|system|sparkconf):|hdp\.version)[A-Za-z_]/;

function checkClassPath(setting: KnownSetting, findings: Findings): void {
  const value = setting.value.trim();
  const rule = /:\/\/|\*[^:]|[^/:]\*/.test(value)
    ? 'Entries are paths on the node, and only a final "/*" expands.'
    : UNSET_VARIABLE.test(value) && "No shell reads this file, and your variables are not set on the nodes.";
  if (rule) warnOfSetting(setting, "class-path-entry", `has an entry that matches nothing. ${rule}`, findings);
}
