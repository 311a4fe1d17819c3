import type { SparkVersion } from "../../catalog/versions";
import { listed } from "../../common/words";
import { LOCK_FILE } from "../lock";
import type { Review } from "../review";
import { type Coordinate, fileNameOf } from "./coordinate";
import {
  FAMILIES,
  HOLDS_NO_CLASS,
  isMember,
  newestRelease,
  releaseOf,
  shippedMembers,
  shippedVersion,
} from "./families";

const PATH = "libraries.maven";

/** Warns of each family that is staged in another version than Spark's. Returns the jars of those that are whole. */
export function checkFamilies(staged: readonly Coordinate[], sparkVersion: SparkVersion, review: Review): Coordinate[] {
  return FAMILIES.flatMap((family) => {
    const sparks = shippedVersion(family, sparkVersion);
    const members = staged.filter((each) => isMember(family, each));
    const others = members.filter(({ version }) => sparks !== undefined && releaseOf(version) !== releaseOf(sparks));
    const version = newestRelease(others);
    if (sparks === undefined || version === undefined) return [];
    const shipped = shippedMembers(family, sparkVersion);
    const behind = shipped.filter(({ id }) => !HOLDS_NO_CLASS.test(id) && !members.some((each) => each.id === id));
    const libraries = others.map((each) => ({ name: fileNameOf(each), path: PATH }));
    const fields = { family: family.name, staged: version, spark: sparks };
    if (behind.length === 0 && members.some((each) => shipped.some(({ id }) => id === each.id))) {
      const message =
        `${PATH} needs ${family.name} ${version}, and Spark ${sparkVersion} ships ${sparks}. All of ${family.name} is ` +
        "staged in the newer version, so every application runs on that. To keep Spark's, use a shaded or older library.";
      review.warn("maven-family-upgraded", libraries, message, fields);
      return staged.filter(({ group }) => shipped.some((each) => each.group === group));
    }
    const message =
      `${PATH} stages ${listed([...new Set(others.map(({ id }) => id))], 3)} from ${family.name} ${version}, beside the rest of it ` +
      `in Spark's ${sparks}. Delete this list's entry in ${LOCK_FILE} to resolve it afresh, or list those at ${sparks}.`;
    review.warn("maven-family-split", libraries, message, fields);
    return [];
  });
}
