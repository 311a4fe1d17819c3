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

/** Whether these settings give an application jars of its own, which cannot be read from here. */
export function bringsJars(settings: Readonly<Record<string, unknown>>): boolean {
  return "spark.jars" in settings || "spark.jars.packages" in settings;
}

/** The classes in a setting's value that neither Spark nor a staged jar is known to hold. */
export function unheldClasses(value: string, { sparkVersion, staged }: ClassSources): string[] {
  const isHeld = (name: string): boolean =>
    HDINSIGHTS.test(name) || staged?.hasClass?.(name) === true || isShipped(name.replaceAll(".", "/"), sparkVersion);
  return value
    .split(",")
    .map((each) => each.trim())
    .filter((name) => /^[\w$]+(\.[\w$]+)+$/.test(name) && !isHeld(name));
}

/** Warns of each class that `settings` name and no jar holds. Says nothing if some jars cannot be read from here. */
export function checkClasses(
  settings: Readonly<Record<string, unknown>>,
  pathOf: (key: string) => string,
  sources: ClassSources,
  findings: Findings,
): void {
  const { sparkDefaults, staged } = sources;
  if (bringsJars(sparkDefaults) || bringsJars(settings) || (staged && staged.hasClass === undefined)) return;
  for (const [key, value] of Object.entries(settings)) {
    if (!NAMES_CLASSES.test(key) || typeof value !== "string") continue;
    for (const name of unheldClasses(value, sources)) {
      const message = `${key} names the class ${name}, which neither Spark nor a jar of libraries has.`;
      const fix = "Add its jar, or accept this if a script brings it.";
      findings.warn("class-not-found", `${message} ${fix}`, { path: pathOf(key) });
    }
  }
}
