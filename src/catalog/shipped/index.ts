import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { SparkVersion } from "../versions";

/**
 * The jars of one Spark distribution. A line `group:artifact:version` (the group is empty if the jar does not state
 * it) is followed by an indented line for each package: its folder, and a four-character mark for each of its classes.
 *
 * Each list is a third of a megabyte, so it is read only when a jar is checked against it.
 */
export function readShipped(sparkVersion: SparkVersion): string {
  return readFileSync(join(__dirname, `spark-${sparkVersion}.txt`), "utf8").replace(/^#.*\n/, "");
}

/** What those jars offer to link against. `src/libraries/contents/spark-api.ts` has the format. */
export function readShippedApi(sparkVersion: SparkVersion): Buffer {
  return readFileSync(join(__dirname, `api-${sparkVersion}.bin`));
}

/** The settings that a version of Spark knows. `src/catalog/registered-keys.ts` has the format. */
export function readShippedKeys(sparkVersion: SparkVersion): string {
  return readFileSync(join(__dirname, `keys-${sparkVersion}.txt`), "utf8").replace(/^#.*\n/, "");
}
