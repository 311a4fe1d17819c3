// The Thrift servers (ODBC, JDBC) are started with a file of their own, which takes the place of `spark-defaults.conf`.
import { inFamily, THRIFT_CONF } from "../../../ambari-config/types";
import { definedEntries } from "../../../common/records";
import { formatPath } from "../../../diagnostics";
import { checkOtherSetting, encodeProperty } from "../../../plan/settings";
import type { AmbariSettings, UncheckedCluster } from "../../description";
import { mapInput } from "../../inputs";
import { bringsJars, unheldClasses } from "../named-classes";
import type { Settings } from ".";
import { CLASS_PATH_KEYS, joinPaths, render } from "./values";

/** What decides whether a table can be read, and how. Sizes stay HDInsight's, since the plan counts on those. */
const FOR_TABLES = new RegExp(
  String.raw`^spark\.(hadoop\.|serializer$|kryo\.|(databricks\.)?delta\.|sql\.(extensions$|catalog\.|defaultCatalog$|` +
    String.raw`session\.timeZone$|sources\.default$|(parquet|orc|avro|legacy)\.))`,
);

/** A server opens no session without the class that one of these names. */
const NEEDS_CLASS = /^spark\.(serializer|kryo\.registrator|sql\.(extensions|catalog\.[^.]+))$/;
const PICKS_CLASS = /^spark\.sql\.(defaultCatalog|sources\.default)$/;

/** Gives the servers the libraries, and the settings for tables. The user's own settings for them win. */
export function addThriftSettings(cluster: UncheckedCluster, { types, sparkDefaults }: AmbariSettings): void {
  const own = ownSettings(cluster);
  const needsJars = namesOtherClasses(cluster, own);
  // A server's sessions do not find a catalog in `spark.jars`, so passing that on would not help.
  const lacksJars = needsJars && bringsJars(sparkDefaults);
  for (const [key, value] of Object.entries(sparkDefaults)) {
    const isWithheld = lacksJars && (NEEDS_CLASS.test(key) || PICKS_CLASS.test(key));
    if (FOR_TABLES.test(key) && !own.has(key) && !isWithheld)
      types.set(THRIFT_CONF, key, render(key, value, encodeProperty), "sparkConf");
  }
  const staged = cluster.libraries?.classPath ?? [];
  for (const key of CLASS_PATH_KEYS) {
    const shared = needsJars && !lacksJars && !own.has(key) ? sparkDefaults[key] : undefined;
    if (staged.length === 0 && shared === undefined) continue;
    const paths = mapInput<unknown, string>(own.get(key) ?? shared ?? "", (first) => joinPaths(String(first), staged));
    types.set(THRIFT_CONF, key, paths, staged.length > 0 ? "libraries" : "sparkConf");
  }
}

/** Whether a setting for tables names a class that only the user's own jars or class path can hold. */
function namesOtherClasses({ plan, libraries }: UncheckedCluster, own: ReadonlyMap<string, unknown>): boolean {
  return (
    plan !== undefined &&
    Object.entries(plan.sparkDefaults).some(
      ([key, value]) =>
        NEEDS_CLASS.test(key) && !own.has(key) && unheldClasses(value, { ...plan, staged: libraries }).length > 0,
    )
  );
}

/** The entries of `configurations` that are the Thrift servers', under either family's name. */
export function thriftConfigurations({ configurations }: UncheckedCluster["args"]): [type: string, Settings][] {
  return definedEntries(configurations).filter(([type]) => inFamily(type, "spark2") === THRIFT_CONF);
}

/** Checks those of `configurations` as `sparkConf` is checked. */
function ownSettings({ args, plan, checks }: UncheckedCluster): Map<string, Settings[string]> {
  const types = thriftConfigurations(args);
  for (const [type, settings] of plan ? types : []) {
    for (const [key, value] of definedEntries(settings)) {
      const path = formatPath(["configurations", type, key]);
      checks.scalar(path, value, (text, secret) => {
        if (plan) checkOtherSetting(key, text, { sparkVersion: plan.sparkVersion, path, secret }, checks);
      });
    }
  }
  return new Map(types.flatMap(([, settings]) => definedEntries(settings)));
}
