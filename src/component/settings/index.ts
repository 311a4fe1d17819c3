import * as pulumi from "@pulumi/pulumi";
import { mapValues } from "../../common/records";
import type { Libraries } from "../../libraries";
import { ADDED_AT_CREATE } from "../../live";
import type { SparkPlan } from "../../plan";
import { encodeProperty } from "../../plan/settings";
import type { SparkClusterArgs } from "../args/cluster";
import type { Checks } from "../checks/checks";
import { type ByType, ClusterSettings, type Text } from "./cluster-settings";
import { addConfigurations } from "./configurations";
import { metastoreSettings, PASSWORD_KEYS } from "./metastores";
import { SPARK_DEFAULTS, sparkDefaultsOf } from "./spark-defaults";
import { addEnvironment, addLogLevels, addMetrics } from "./spark-files";
import { render } from "./values";

export interface ResolvedSettings extends Pick<ClusterSettings, "settings" | "additions"> {
  /** All that goes into a create request. */
  readonly atCreate: ByType<Text>;
  /** Spark's properties as Spark reads them, without the escapes that they need on the way. */
  readonly sparkDefaults: Readonly<Record<string, Text>>;
}

/** Checks and gathers everything that the arguments set in Ambari. Without a plan it only checks. */
export function resolveSettings(
  args: Partial<SparkClusterArgs>,
  plan: SparkPlan | undefined,
  libraries: Libraries | undefined,
  checks: Checks,
): ResolvedSettings {
  const all = new ClusterSettings();
  const createOnly: ByType<Text> = {};
  const owners: ByType<string> = {};
  const own = (type: string, key: string, argument: string): void => void ((owners[type] ??= {})[key] = argument);

  const defaults = plan ? sparkDefaultsOf(args, plan, libraries, checks) : {};
  for (const [key, value] of Object.entries(defaults)) {
    const text = render(key, value, encodeProperty);
    all.set(SPARK_DEFAULTS, key, text);
    if (ADDED_AT_CREATE.includes(key)) (createOnly[SPARK_DEFAULTS] ??= {})[key] = text;
  }
  for (const [key, value] of Object.entries(plan?.yarnSite ?? {})) {
    all.set("yarn-site", key, value);
    own("yarn-site", key, "the plan, from workers.vmSize, workers.cores and workers.yarnMemoryMiB");
  }
  for (const [argument, types] of Object.entries(metastoreSettings(args.metastores))) {
    Object.assign(createOnly, types);
    for (const [type, values] of Object.entries(types)) for (const key of Object.keys(values)) own(type, key, argument);
  }
  for (const service of ["hive", "oozie"] as const) {
    const { type, key } = PASSWORD_KEYS[service];
    const database = args.metastores?.[service];
    if (database === undefined) continue;
    all.set(type, key, pulumi.secret(database.password));
    own(type, key, `metastores.${service}.password`);
  }
  addEnvironment(args, libraries, all, checks);
  addLogLevels(args, all, checks);
  addMetrics(args, all, checks);
  addConfigurations(args, owners, all, checks);

  const { settings, additions } = all;
  return {
    settings,
    additions,
    atCreate: mapValues({ ...settings, ...createOnly }, (_, type) => ({ ...settings[type], ...createOnly[type] })),
    sparkDefaults: mapValues(defaults, (value, key) => render(key, value, (text) => text)),
  };
}
