import { RELEASES, type SparkVersion } from "../../catalog/versions";
import { append } from "../../common/lists";
import type { LocalFile } from "../files";
import type { Review } from "../review";
import { type Jar, scalaSuffixOf } from "./jar";
import { type Overlap, overlapsWithSpark } from "./shipped";

export interface StagedJar {
  readonly library: LocalFile;
  readonly jar: Jar;
}

const MAX_NAMED = 3;
/** Libraries of Spark's that only tools read, so that another version changes nothing in a job. */
const ANNOTATIONS_ONLY = new Set(["annotations", "audience-annotations", "jsr305"]);

export function checkJar(staged: StagedJar, sparkVersion: SparkVersion, review: Review): void {
  checkJava(staged, sparkVersion, review);
  checkScala(staged, sparkVersion, review);
  if (!staged.library.replacesSparks) checkShadowing(staged, sparkVersion, review);
}

function checkJava({ library, jar }: StagedJar, sparkVersion: SparkVersion, review: Review): void {
  const { java } = RELEASES[sparkVersion];
  const newer = [...jar.javaVersions].filter(([version]) => version > java).sort(([a], [b]) => b - a);
  if (!newer[0]) return;
  const [needed, { example }] = newer[0];
  const count = newer.reduce((sum, [, tally]) => sum + tally.count, 0);
  const advice =
    library.path === "libraries.maven"
      ? "List an older version of it, or name it in libraries.mavenExclusions if it is optional."
      : `Compile it with --release ${java}, or use an older version of it.`;
  review.refuse(
    "jar-java-version",
    library,
    `${library.name} needs Java ${needed} (${sample(count, example)}), and Spark ${sparkVersion} runs on Java ${java}. ` +
      advice,
  );
}

function checkScala({ library, jar }: StagedJar, sparkVersion: SparkVersion, review: Review): void {
  const { scala } = RELEASES[sparkVersion];
  const only = jar.bundled.length === 1 ? jar.bundled[0] : undefined;
  const named = scalaSuffixOf(library.name) ?? scalaSuffixOf(only?.id ?? "");
  const other = [named, jar.scala].find((version) => version !== undefined && version !== scala);
  if (other === undefined) return;
  review.refuse(
    "jar-scala-version",
    library,
    `${library.name} is built for Scala ${other}, and Spark ${sparkVersion} runs on Scala ${scala}. Use its _${scala} build.`,
  );
}

function checkShadowing({ library, jar }: StagedJar, sparkVersion: SparkVersion, review: Review): void {
  const versionIn = ({ artifact }: Overlap): string | undefined =>
    [jar.artifact, ...jar.bundled].find((each) => each?.id === artifact.id)?.version;
  // Spark's own version hides nothing.
  const isSparks = (each: Overlap): boolean => versionIn(each) === each.artifact.version;
  const overlaps = overlapsWithSpark(jar, sparkVersion);
  if (overlaps.some((each) => isSparks(each) && each.artifact.id === jar.artifact?.id)) return;
  const clashes = overlaps.filter((each) => !isSparks(each) && !ANNOTATIONS_ONLY.has(each.artifact.id));
  if (clashes.length === 0) return;
  const named = clashes.slice(0, MAX_NAMED).map((clash) => {
    const { id, version } = clash.artifact;
    const own = versionIn(clash);
    return `${own ? `${id} ${own}` : `its own version of ${id}`} (${sample(clash.count, clash.example)}), where Spark ${sparkVersion} ships ${version}`;
  });
  if (clashes.length > MAX_NAMED) named.push(`and ${clashes.length - MAX_NAMED} more of Spark's libraries`);
  review.warn(
    "jar-shadows-spark",
    [library],
    `${library.name} holds ${named.join("; ")}. A staged jar comes ahead of Spark's own in every application. ` +
      "Shade those classes, or pass the jar to the one job that needs it.",
    { artifacts: clashes.map(({ artifact }) => artifact.id) },
  );
}

/** Warns of classes that two jars hold. Each jar is compared with the first to hold a class, so cost stays linear. */
export function checkJarsTogether(jars: readonly StagedJar[], review: Review): void {
  const holders = new Map<string, StagedJar[]>();
  for (const staged of jars) {
    for (const folder of staged.jar.classes.keys()) append(holders, folder, staged);
  }
  const shared = new Map(jars.map((staged) => [staged, new Map<StagedJar, { count: number; example: string }>()]));
  for (const [folder, group] of holders) {
    if (group.length < 2) continue;
    const owners = new Map<string, StagedJar>();
    for (const staged of group) {
      for (const name of staged.jar.classes.get(folder)?.split("/") ?? []) {
        const owner = owners.get(name) ?? staged;
        owners.set(name, owner);
        if (owner === staged) continue;
        const tally = shared.get(staged)?.get(owner) ?? { count: 0, example: folder + name };
        shared.get(staged)?.set(owner, tally);
        tally.count++;
      }
    }
  }

  const versions = new Map<string, StagedJar[]>();
  for (const staged of jars) {
    const id = staged.jar.artifact?.id;
    const twin = id === undefined ? undefined : versions.get(id)?.find((other) => areVersions(other, staged));
    if (id !== undefined) append(versions, id, staged);
    if (twin) {
      const names = [twin.library.name, staged.library.name];
      review.warn(
        "jar-duplicate-artifact",
        [twin.library, staged.library],
        `${names.join(" and ")} are two versions of ${id}. ${KEEP_ONE}`,
      );
    }
    for (const [owner, { count, example }] of shared.get(staged) ?? []) {
      if (owner === twin) continue;
      const names = [owner.library.name, staged.library.name];
      review.warn(
        "jar-duplicate-class",
        [owner.library, staged.library],
        `${names.join(" and ")} both hold ${sample(count, example)}. ${KEEP_ONE}`,
      );
    }
  }
}

const KEEP_ONE = "The JVM takes a folder's jars in no set order, so nodes may differ. Keep one.";

/** Names such as `annotations` belong to many artifacts, so one name is not enough: there must be a package in common. */
function areVersions({ jar: a }: StagedJar, { jar: b }: StagedJar): boolean {
  if (a.artifact?.version === b.artifact?.version) return false;
  if (a.artifact?.group && b.artifact?.group) return a.artifact.group === b.artifact.group;
  return [...a.classes.keys()].some((folder) => b.classes.has(folder));
}

function sample(count: number, path: string): string {
  const name = path.replace(/\.class$/, "").replaceAll("/", ".");
  return count === 1 ? `the class ${name}` : `${count} classes, such as ${name}`;
}
