// The Thrift servers (ODBC, JDBC) are started with a file of their own, which takes the place of `spark-defaults.conf`.
import { inFamily, THRIFT_CONF } from "../../../ambari-config/types";
import { definedEntries } from "../../../common/records";
import { formatPath } from "../../../diagnostics";
import { checkOtherSetting, encodeProperty } from "../../../plan/settings";
import type { AmbariSettings, UncheckedCluster } from "../../description";
import { mapInput } from "../../inputs";
import type { Settings } from ".";
import { CLASS_PATH_KEYS, joinPaths, render } from "./values";

/** What decides whether a table can be read, and how. Sizes stay HDInsight's, since the plan counts on those. */
const FOR_TABLES = new RegExp(
  String.raw`^spark\.(hadoop\.|serializer$|kryo\.|(databricks\.)?delta\.|sql\.(extensions$|catalog\.|defaultCatalog$|` +
    String.raw`session\.timeZone$|sources\.default$|(parquet|orc|avro|legacy)\.))`,
);

/** A server does not start without the class that one of these names, so it must get the jars that applications get. */
const NEEDS_CLASS = /^spark\.(kryo\.registrator|sql\.(extensions|catalog\.[^.]+))$/;
const BRINGS_JARS = /^spark\.jars($|\.)/;

/** Gives the servers the libraries, and the settings for tables. The user's own settings for them win. */
export function addThriftSettings(cluster: UncheckedCluster, { types, sparkDefaults }: AmbariSettings): void {
  const own = ownSettings(cluster);
  const needsJars = Object.keys(sparkDefaults).some((key) => NEEDS_CLASS.test(key) && !own.has(key));
  for (const [key, value] of Object.entries(sparkDefaults)) {
    if ((FOR_TABLES.test(key) || (needsJars && BRINGS_JARS.test(key))) && !own.has(key))
      types.set(THRIFT_CONF, key, render(key, value, encodeProperty), "sparkConf");
  }
  const staged = cluster.libraries?.classPath ?? [];
  for (const key of CLASS_PATH_KEYS) {
    const shared = needsJars && !own.has(key) ? sparkDefaults[key] : undefined;
    if (staged.length === 0 && shared === undefined) continue;
    const paths = mapInput<unknown, string>(own.get(key) ?? shared ?? "", (first) => joinPaths(String(first), staged));
    types.set(THRIFT_CONF, key, paths, staged.length > 0 ? "libraries" : "sparkConf");
  }
}

/** Checks those of `configurations` as `sparkConf` is checked. */
function ownSettings({ args, plan, checks }: UncheckedCluster): Map<string, Settings[string]> {
  const types = definedEntries(args.configurations).filter(([type]) => inFamily(type, "spark2") === THRIFT_CONF);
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
