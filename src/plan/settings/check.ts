import { distance } from "fastest-levenshtein";
import { findSparkKey, PLATFORM_KEYS, RENAMED_KEYS, SPARK_KEYS } from "../../catalog/spark-keys";
import type { SparkVersion } from "../../catalog/versions";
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
function nearKey(key: string): string | undefined {
  if (OPEN_FAMILIES.test(key)) return undefined;
  const match = closest(key, SPARK_KEYS.keys());
  return match !== undefined && distance(key.toLowerCase(), match.toLowerCase()) <= 2 ? match : undefined;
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
  const known = findSparkKey(key, version);
  const newName = RENAMED_KEYS.get(key);
  if (known === undefined) {
    const match = nearKey(key);
    if (match === undefined) return;
    warnOfSetting(setting, "misspelt-setting", `is not a known key. Did you mean "${match}"?`, findings);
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
  const type = isRead(key, context.sparkVersion) ? findSparkKey(key, context.sparkVersion)?.type : undefined;
  // Spark fills in ${...} before it parses a value. The plan cannot, so its own keys must be written out.
  const filledIn = /\$\{[^}\s]{1,200}\}/.test(value) && !DECIDING_KEYS.has(RENAMED_KEYS.get(key) ?? key);
  const checked = type !== undefined && (!filledIn || type.kind === "javaOptions");
  const fault = checked ? describeFault(type, value, context.secret || looksLikeCredential(key, value)) : undefined;
  if (fault !== undefined) {
    refuseSetting(setting, "invalid-setting", fault, findings);
    return false;
  }

  const platform = PLATFORM_KEYS.get(key);
  if (platform !== undefined && !platform.harmless?.test(value.trim())) {
    warnOfSetting(setting, "platform-setting", `${platform.effect}. Leave it to HDInsight.`, findings);
  }
  if (type?.kind === "classPath" && /:\/\/|\*[^:]|[^/:]\*/.test(value.trim())) {
    const predicate =
      'has an entry that matches nothing. Entries are paths on the node, and only a final "/*" expands.';
    warnOfSetting(setting, "class-path-entry", predicate, findings);
  }
  if (/\{\{ ?[\w.]{1,100} ?\}\}/.test(value)) {
    warnOfSetting(setting, "literal-template", "holds a {{placeholder}}, which reaches Spark unfilled.", findings);
  }
  return true;
}
