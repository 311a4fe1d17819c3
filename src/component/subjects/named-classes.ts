import type { SparkVersion } from "../../catalog/versions";
import type { Findings } from "../../diagnostics";
import { isShipped, type Libraries } from "../../libraries";

const NAMES_CLASSES =
  /^spark\.(plugins|extraListeners|serializer|kryo\.registrator|sql\.(extensions|queryExecutionListeners|catalog\.[^.]+))$/;

/** Packages that HDInsight adds to Apache's Spark, of which there is no list. */
const HDINSIGHTS = /^(com\.microsoft\.(hdinsight|peregrine)|org\.apache\.(hadoop|spark\.(sql\.scheduler|listeners)))\./;

/** Where the classes of an application come from. */
export interface ClassSources {
  readonly sparkVersion: SparkVersion;
  readonly sparkDefaults: Readonly<Record<string, unknown>>;
  readonly staged?: Libraries;
}

/** Warns of each class that `settings` name and no jar holds. Says nothing if some jars cannot be read from here. */
export function checkClasses(
  settings: Readonly<Record<string, unknown>>,
  pathOf: (key: string) => string,
  { sparkVersion, sparkDefaults, staged }: ClassSources,
  findings: Findings,
): void {
  const bringsJars = ["spark.jars", "spark.jars.packages"].some((key) => key in sparkDefaults || key in settings);
  if (bringsJars || (staged && staged.hasClass === undefined)) return;
  const isHeld = (name: string): boolean =>
    HDINSIGHTS.test(name) || staged?.hasClass?.(name) === true || isShipped(name.replaceAll(".", "/"), sparkVersion);
  for (const [key, value] of Object.entries(settings)) {
    if (!NAMES_CLASSES.test(key) || typeof value !== "string") continue;
    for (const name of value.split(",").map((each) => each.trim())) {
      if (!/^[\w$]+(\.[\w$]+)+$/.test(name) || isHeld(name)) continue;
      const message = `${key} names the class ${name}, which neither Spark nor a jar of libraries has.`;
      const fix = "Add its jar, or accept this if a script brings it.";
      findings.warn("class-not-found", `${message} ${fix}`, { path: pathOf(key) });
    }
  }
}
