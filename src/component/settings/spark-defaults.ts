import { definedEntries } from "../../common/records";
import { formatPath, isDeferred } from "../../diagnostics";
import type { Libraries } from "../../libraries";
import type { SparkPlan } from "../../plan";
import { checkSetting } from "../../plan/settings";
import type { Settings, SparkClusterArgs } from "../args/cluster";
import type { Checks } from "../checks/checks";
import { map } from "../inputs";

export const SPARK_DEFAULTS = "spark2-defaults";

const CLASS_PATH_KEYS = ["spark.driver.extraClassPath", "spark.executor.extraClassPath"];
const PYTHON_PATH_KEYS = ["spark.yarn.appMasterEnv.PYTHONPATH", "spark.executorEnv.PYTHONPATH"];

const INTERPRETER_KEYS = [
  "spark.pyspark.python",
  "spark.yarn.appMasterEnv.PYSPARK_PYTHON",
  "spark.yarn.appMasterEnv.PYSPARK_DRIVER_PYTHON",
];

/** The final `spark-defaults.conf`: the plan, the values that it could not wait for, and what the other arguments imply. */
export function sparkDefaultsOf(
  args: Partial<SparkClusterArgs>,
  plan: SparkPlan,
  libraries: Libraries | undefined,
  checks: Checks,
): Settings {
  const defaults: Record<string, Settings[string]> = { ...plan.sparkDefaults };
  for (const [key, input] of definedEntries(args.sparkConf).filter(([, value]) => isDeferred(value))) {
    defaults[key] = input;
    const path = formatPath(["sparkConf", key]);
    checks.scalar(path, input, (text, secret) => {
      checkSetting(key, text, { sparkVersion: plan.sparkVersion, path, secret }, checks);
    });
  }

  const appendPath = (keys: readonly string[], entries: readonly string[] = []): void => {
    if (entries.length === 0) return;
    for (const key of keys)
      defaults[key] = map<unknown, string>(defaults[key] ?? "", (own) => joinPaths(String(own), entries));
  };
  appendPath(CLASS_PATH_KEYS, libraries?.classPath);
  appendPath(PYTHON_PATH_KEYS, libraries?.pythonPath);

  const interpreter = libraries?.interpreter;
  if (interpreter !== undefined) for (const key of INTERPRETER_KEYS) defaults[key] ??= interpreter;
  if (args.monitoring !== undefined) defaults["spark.hdi.ama.enabled"] ??= "true";
  return defaults;
}

/** The user's own entries come first. */
export function joinPaths(own: string, staged: readonly string[]): string {
  return [...new Set([...own.split(":"), ...staged])].filter((entry) => entry !== "").join(":");
}
