import { RELEASES, type SparkVersion } from "../../catalog/versions";
import { groupBy } from "../../common/lists";
import { counted } from "../../common/words";
import type { Review } from "../review";
import { type Artifact, type Jar, ClassSet } from "./jar";
import type { StagedJar } from "./jar-checks";
import { type BrokenLink, SPARK } from "./linker";
import { shippedOwnerOf } from "./shipped";

/** What each jar needs of Spark's jars, and gets neither from those nor from the others. */
export function brokenLinks(jars: readonly Jar[]): BrokenLink[][] {
  const staged = new ClassSet(jars);
  return jars.map(({ links }) => links.filter(({ target }) => !staged.has(target)));
}

/** Warns of each jar that was compiled against another Spark, or against another version of a library in Spark. */
export function checkLinks(jars: readonly StagedJar[], sparkVersion: SparkVersion, review: Review): void {
  const broken = brokenLinks(jars.map(({ jar }) => jar));
  jars.forEach(({ library, jar }, index) => {
    const byOwner = groupBy(broken[index] ?? [], ({ target }) =>
      target.startsWith(SPARK) ? "spark" : shippedOwnerOf(target, sparkVersion),
    );
    for (const [owner, links] of byOwner) {
      const [example] = [...links].sort((a, b) => CERTAINTY.indexOf(a.error) - CERTAINTY.indexOf(b.error));
      if (!owner || !example) continue;
      const fields = { count: links.length, error: example.error, class: dotted(example.target) };
      const evidence = `${describe(example)}${links.length > 1 ? `, one of ${counted(links.length, "broken link")}` : ""}`;
      if (owner === "spark") {
        const fitting = jar.artifact && fittingRelease(jar.artifact, sparkVersion);
        const advice = `Use ${fitting ?? `its build for Spark ${sparkVersion}`}.`;
        const message = `${library.name} is not built for Spark ${sparkVersion}: ${evidence}. ${advice}`;
        review.warn("jar-spark-version", [library], message, { ...fields, ...(fitting && { use: fitting }) });
      } else if (!jar.optional.includes(owner.id)) {
        // Most jobs never reach the code for an optional dependency, such as Gson in SQL Server's driver.
        const message =
          `${library.name} is built for another ${owner.id} than the ${owner.version} that Spark ${sparkVersion} ships: ` +
          `${evidence}. Use a shaded build of the jar, or a version that goes with ${owner.id} ${owner.version}.`;
        review.warn("jar-library-version", [library], message, { ...fields, needs: owner.id });
      }
    }
  });
}

/** The error that is easiest to look up comes first. */
const CERTAINTY: BrokenLink["error"][] = [
  "NoClassDefFoundError",
  "NoSuchMethodError",
  "NoSuchFieldError",
  "IncompatibleClassChangeError",
  "AbstractMethodError",
];

function describe({ error, from, target, member }: BrokenLink): string {
  return `${dotted(from)} would throw ${error} for ${dotted(target)}${member === undefined ? "" : `.${member}`}`;
}

function dotted(className: string): string {
  return className.replaceAll("/", ".");
}

const DELTA: Record<SparkVersion, string> = { "3.3": "2.3.0", "3.1": "1.0.1", "2.4": "0.6.1" };

/** Advice only: whether a jar fits is never told from its name. */
function fittingRelease({ group, id, version }: Artifact, sparkVersion: SparkVersion): string | undefined {
  const { scala } = RELEASES[sparkVersion];
  if (/^delta-(core|spark)_/.test(id)) return `io.delta:delta-core_${scala}:${DELTA[sparkVersion]}`;
  if (group === "org.apache.spark") return `a ${sparkVersion}.x release of ${group}:${id}, if there is one`;
  // Iceberg, Hudi, Comet and Sedona name Spark in the artifact, and Deequ in the version.
  const renamed = (text: string): string => text.replace(/(spark[a-z-]*)[2-4]\.\d(?![.\d])/, `$1${sparkVersion}`);
  if (renamed(id) !== id) return `a release of ${renamed(id)}`;
  return renamed(version) === version ? undefined : `a release of ${id} that ends in "spark-${sparkVersion}"`;
}
