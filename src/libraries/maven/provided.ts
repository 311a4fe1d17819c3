import type { SparkVersion } from "../../catalog/versions";
import { withFile } from "../files";
import { Archive, FileFault } from "../inspect/archive";
import { readJar } from "../inspect/jar";
import { overlapsWithSpark, shippedArtifacts } from "../inspect/shipped";
import { fileNameOf } from "./coordinate";
import type { ResolvedJar } from "./mvn";

/** The dependencies that Maven need not follow. HDInsight puts its own build of all of Hadoop on the class path. */
export function providedExclusions(sparkVersion: SparkVersion): string[] {
  const shipped = shippedArtifacts(sparkVersion).flatMap(({ group, id }) => (group ? [`${group}:${id}`] : []));
  return [...new Set(["org.apache.hadoop:*", "org.scala-lang:*", ...shipped])];
}

/**
 * Whether a jar is one of Spark's libraries that no exclusion names: some do not state their group, and some are
 * published under several names. A jar that only bundles one is kept, and gets a warning.
 */
export function isProvided({ coordinate, file }: ResolvedJar, sparkVersion: SparkVersion): boolean {
  try {
    const jar = withFile(file, (fd) => readJar(new Archive(fd), fileNameOf(coordinate)));
    const classes = [...jar.classes.values()].reduce((sum, names) => sum + names.split("/").length, 0);
    return overlapsWithSpark(jar, sparkVersion).some(
      ({ artifact, count }) => artifact.id === coordinate.id || count >= classes,
    );
  } catch (error) {
    // The inspection reports it.
    if (error instanceof FileFault) return false;
    throw error;
  }
}
