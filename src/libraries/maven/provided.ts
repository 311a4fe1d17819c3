import type { SparkVersion } from "../../catalog/versions";
import type { Jar } from "../contents/jar";
import { overlapsWithSpark, shippedArtifacts } from "../contents/shipped";
import type { Coordinate } from "./coordinate";
import type { ResolvedJar } from "./mvn";

/** Gives nothing for a damaged jar, which the inspection reports. */
export type ReadJar = (jar: ResolvedJar) => Jar | undefined;

/** The dependencies that Maven need not follow. */
export function providedExclusions(sparkVersion: SparkVersion): string[] {
  const shipped = shippedArtifacts(sparkVersion).flatMap(({ group, id }) => (group ? [`${group}:${id}`] : []));
  return [...new Set([...PLATFORM, ...shipped])];
}

/** HDInsight puts its own build of all of Hadoop on the class path. */
const PLATFORM = ["org.apache.hadoop:*", "org.scala-lang:*"];

/** Of those, Spark itself, Scala and Hadoop: nobody expects them to be staged. */
export function platformExclusions(sparkVersion: SparkVersion): string[] {
  return providedExclusions(sparkVersion).filter(
    (each) => PLATFORM.includes(each) || each.startsWith("org.apache.spark:"),
  );
}

export function versionInSpark({ group, id }: Coordinate, sparkVersion: SparkVersion): string | undefined {
  return shippedArtifacts(sparkVersion).find((each) => each.id === id && (each.group ?? group) === group)?.version;
}

/**
 * Whether a jar is one of Spark's libraries that no exclusion names: some do not state their group, and some are
 * published under several names. A jar that only bundles one is kept, and gets a warning.
 */
export function isProvided({ id }: Coordinate, jar: Jar | undefined, sparkVersion: SparkVersion): boolean {
  if (!jar) return false;
  const classes = [...jar.classes.values()].reduce((sum, names) => sum + names.split("/").length, 0);
  return overlapsWithSpark(jar, sparkVersion).some(({ artifact, count }) => artifact.id === id || count >= classes);
}
