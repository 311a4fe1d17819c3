import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { byText } from "../../common/lists";
import { generatedFolder } from "../files";
import { type Coordinate, formatCoordinate } from "./coordinate";

const PLUGIN = "org.apache.maven.plugins:maven-dependency-plugin:3.6.1";
const TIMEOUT_MINUTES = 30;

export interface MavenQuery {
  readonly coordinates: readonly Coordinate[];
  /** As `group:artifact`, where either may be `*`. */
  readonly exclusions: readonly string[];
  readonly repositories: Readonly<Record<string, string>>;
  /** The versions that dependencies must take. */
  readonly pins?: readonly Coordinate[];
  /** Bills of materials that set more versions, as `group:artifact:version`. */
  readonly boms?: readonly string[];
  /** More dependencies, as `group:artifact`, whose versions those set. */
  readonly managed?: readonly string[];
}

export interface ResolvedJar {
  readonly coordinate: Coordinate;
  /** In Maven's own cache. */
  readonly file: string;
}

/** Has `mvn` fetch the jars that a query needs at run time, or says why it could not. */
export function runMaven(query: MavenQuery, root: string): ResolvedJar[] | string {
  const options = ["includeScope=runtime", "outputAbsoluteArtifactFilename"];
  const result = runGoal("list", options, query, root);
  return typeof result === "string"
    ? result
    : parseList(result.output).sort(byText(({ coordinate }) => formatCoordinate(coordinate)));
}

/** What a query depends on, from the POMs alone. It is only for the record, so a failure gives nothing. */
export function listDependencies(query: MavenQuery, root: string): Coordinate[] {
  const result = runGoal("tree", [], query, root);
  const line = /- ([^:\s]+):([^:\s]+):[^:\s]+:(?:([^:\s]+):)?([^:\s]+):(?:compile|runtime)\b/g;
  return [...(typeof result === "string" ? "" : result.output).matchAll(line)].map(
    ([, group = "", id = "", classifier, version = ""]) => ({ group, id, version, classifier }),
  );
}

function runGoal(goal: string, options: string[], query: MavenQuery, root: string): { output: string } | string {
  // Inside the project, where Maven also finds the project's own `.mvn` folder.
  const folder = mkdtempSync(join(generatedFolder(root, "maven"), "resolve-"));
  try {
    writeFileSync(join(folder, "pom.xml"), writePom(query));
    const properties = [...options, "outputFile=output", "outputEncoding=UTF-8"].map((option) => `-D${option}`);
    const args = ["--batch-mode", "--quiet", "--strict-checksums", ...properties, `${PLUGIN}:${goal}`];
    const { error, status, stdout, stderr } = spawnSync("mvn", args, {
      cwd: folder,
      encoding: "utf8",
      timeout: TIMEOUT_MINUTES * 60_000,
      maxBuffer: 64 * 2 ** 20,
      // There `mvn` is a batch file. No argument holds anything of the user's.
      shell: process.platform === "win32",
    });
    if (error && "code" in error && error.code === "ENOENT") {
      return "needs mvn on PATH, to fetch jars that are not in .hdinsight-spark yet. Install Apache Maven.";
    }
    if (error) return `mvn did not finish within ${TIMEOUT_MINUTES} minutes, or could not run: ${error.message}.`;
    if (status !== 0) return `Maven could not resolve them: ${reasonIn(stdout + stderr)}`;
    return { output: readFileSync(join(folder, "output"), "utf8") };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function writePom({ coordinates, exclusions, repositories, pins = [], boms = [], managed = [] }: MavenQuery): string {
  const element = (name: string, ...content: string[]): string => `<${name}>${content.join("")}</${name}>`;
  const names = (group = "", id = ""): string => element("groupId", group) + element("artifactId", id);
  const excluded = element("exclusions", ...exclusions.map((each) => element("exclusion", names(...each.split(":")))));
  const dependency = ({ group, id, version, classifier }: Coordinate, ...more: string[]): string =>
    element(
      "dependency",
      names(group, id),
      element("version", version),
      element("classifier", classifier ?? ""),
      ...more,
    );
  const dependencies = [
    ...coordinates.map((coordinate) => dependency(coordinate, excluded)),
    ...managed.map((each) => element("dependency", names(...each.split(":")), excluded)),
  ];
  const imports = boms.map((bom) => {
    const [group = "", id = "", version = ""] = bom.split(":");
    return dependency({ group, id, version }, element("type", "pom"), element("scope", "import"));
  });
  const escape = (url: string): string => url.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
  const sources = Object.entries(repositories).map(([id, url]) =>
    element("repository", element("id", id), element("url", escape(url))),
  );
  return element(
    "project",
    element("modelVersion", "4.0.0"),
    names("pulumi-hdinsight-spark", "libraries"),
    element("version", "0"),
    element("packaging", "pom"),
    element("repositories", ...sources),
    element("dependencyManagement", element("dependencies", ...pins.map((pin) => dependency(pin)), ...imports)),
    element("dependencies", ...dependencies),
  );
}

/** A line is `group:artifact:type[:classifier]:version:scope:file`, with remarks after the file. */
function parseList(text: string): ResolvedJar[] {
  const line = /^\s+([^:\s]+):([^:\s]+):[^:\s]+:(?:([^:\s]+):)?([^:\s]+):(?:compile|runtime):(.*\.jar)(?: .*)?$/;
  return stripVTControlCharacters(text)
    .split(/\r?\n/)
    .flatMap((each) => {
      const [, group, id, classifier, version, file] = line.exec(each.split(" -- module ")[0] ?? "") ?? [];
      return group && id && version && file ? [{ coordinate: { group, id, version, classifier }, file }] : [];
    });
}

function reasonIn(output: string): string {
  const lines = stripVTControlCharacters(output).trim().split(/\r?\n/);
  const errors = lines.filter((line) => line.startsWith("[ERROR]"));
  const advice = errors.findIndex((line) => line.trim() === "[ERROR]");
  return (errors.length > 0 ? errors.slice(0, advice > 0 ? advice : undefined) : lines)
    .join(" ")
    .replace(/\[ERROR\] |Failed to execute goal on project libraries: | -> \[Help \d\]/g, "")
    .replace(/Could not resolve dependencies for project \S+ /, "")
    .replace(/:\/\/[^/\s]*@/g, "://****@")
    .slice(0, 1000);
}
