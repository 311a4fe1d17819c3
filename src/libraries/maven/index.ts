import { copyFileSync, existsSync } from "node:fs";
import { join } from "node:path";
import { RELEASES, type SparkVersion } from "../../catalog/versions";
import { byText } from "../../common/lists";
import { type Findings, formatPath } from "../../diagnostics";
import type { LibrariesArgs } from "../args";
import { holdsCredential } from "../../common/credentials";
import { generatedFolder, type LocalFile, replaceFile, sha256OfFile } from "../files";
import { scalaSuffixOf } from "../inspect/jar";
import { type Coordinate, fileNameOf, formatCoordinate, isMoving, parseCoordinate } from "./coordinate";
import { addToLock, keyOf, LOCK_FILE, readLock, type Resolution } from "./lock";
import { type MavenQuery, type ResolvedJar, runMaven } from "./mvn";
import { isProvided, providedExclusions } from "./provided";

const PATH = "libraries.maven";

interface Project {
  readonly root: string;
  readonly sparkVersion: SparkVersion;
}

interface LockedJar {
  readonly coordinate: Coordinate;
  readonly sha256: string;
}

/** The jars for `libraries.maven`, inside the project. Maven runs only for what is not recorded, or is not there. */
export function resolveMaven(args: LibrariesArgs, project: Project, findings: Findings): LocalFile[] {
  const query = readQuery(args, project.sparkVersion, findings);
  const lock = query && readLock(project.root, findings);
  if (!query || !lock) return [];
  const request = {
    sparkVersion: project.sparkVersion,
    coordinates: query.coordinates.map(formatCoordinate),
    exclusions: [...query.exclusions],
  };
  const recorded = lock.find((resolution) => keyOf(resolution) === keyOf(request));
  const jars = recorded ? restore(recorded, query, project, findings) : resolve(query, lock, project, findings);
  if (!jars) return [];
  if (!recorded) {
    const hashes = jars.map(({ coordinate, sha256 }) => [formatCoordinate(coordinate), sha256] as const);
    addToLock(project.root, { ...request, jars: Object.fromEntries(hashes) }, findings);
  }
  return jars.map((jar) => {
    const name = fileNameOf(jar.coordinate);
    const isShared = jars.some((other) => other !== jar && fileNameOf(other.coordinate) === name);
    return {
      kind: "jars",
      name: isShared ? `${jar.coordinate.group}_${name}` : name,
      file: copyOf(jar, project),
      path: PATH,
    };
  });
}

function readQuery(args: LibrariesArgs, sparkVersion: SparkVersion, findings: Findings): MavenQuery | undefined {
  const problemsBefore = findings.problems.length;
  const coordinates = new Map<string, Coordinate>();
  (args.maven ?? []).forEach((text, index) => {
    const refuse = (message: string): void => findings.refuse("maven-coordinate", `${PATH}[${index}]`, message);
    const coordinate = parseCoordinate(text.trim());
    if (!coordinate || isMoving(coordinate.version)) {
      const given = text.includes("://") ? "a URL" : JSON.stringify(text);
      return refuse(
        `must be "group:artifact:version" with one released version, and ":classifier" if any, not ${given}.`,
      );
    }
    const { scala } = RELEASES[sparkVersion];
    const builtFor = scalaSuffixOf(coordinate.id) ?? scala;
    if (builtFor !== scala) {
      const right = text.replace(`_${builtFor}`, `_${scala}`);
      return refuse(`"${text}" is for Scala ${builtFor}, and Spark ${sparkVersion} runs on ${scala}. Use "${right}".`);
    }
    const key = formatCoordinate({ ...coordinate, version: "" });
    const other = coordinates.get(key)?.version ?? coordinate.version;
    if (other !== coordinate.version) refuse(`"${text}" is also listed with version ${other}. Keep one.`);
    coordinates.set(key, coordinate);
  });
  const repositories = args.mavenRepositories ?? {};
  for (const [id, url] of Object.entries(repositories)) {
    const path = formatPath(["libraries", "mavenRepositories", id]);
    if (holdsCredential(url)) {
      findings.refuse(
        "library-credential",
        path,
        "holds a credential. Put it in settings.xml, as a server of this id.",
      );
    } else if (!/^\w[\w.-]*$/.test(id) || !/^(https?|file):\/\/[^\s$]+$/.test(url)) {
      findings.refuse(
        "maven-coordinate",
        path,
        "must have an id of letters, digits and hyphens, and an https or file URL.",
      );
    }
  }
  if (coordinates.size === 0 || findings.problems.length > problemsBefore) return undefined;
  // Maven settles a tie between versions by order. Sorted, the order of the list is no edit.
  const sorted = [...coordinates.values()].sort(byText(formatCoordinate));
  return { coordinates: sorted, exclusions: [...new Set(args.mavenExclusions)].sort(), repositories };
}

function resolve(query: MavenQuery, lock: Resolution[], project: Project, findings: Findings): LockedJar[] | undefined {
  const exclusions = [...providedExclusions(project.sparkVersion), ...query.exclusions];
  const named = new Set(query.coordinates.map(formatCoordinate));
  const resolved = fetchJars({ ...query, exclusions }, project, findings)?.filter(
    (jar) => named.has(formatCoordinate(jar.coordinate)) || !isProvided(jar, project.sparkVersion),
  );
  const moving = resolved?.find(({ coordinate }) => isMoving(coordinate.version));
  if (moving) {
    const message = `depends on ${formatCoordinate(moving.coordinate)}, which can change. List a release of it, or exclude it.`;
    findings.refuse("maven-coordinate", PATH, message);
    return undefined;
  }
  const known = new Map(lock.flatMap(({ jars }) => Object.entries(jars)));
  return resolved && keep(resolved, known, project, findings);
}

function restore(
  recorded: Resolution,
  query: MavenQuery,
  project: Project,
  findings: Findings,
): LockedJar[] | undefined {
  const jars = Object.entries(recorded.jars).flatMap(([text, sha256]) => {
    const coordinate = parseCoordinate(text);
    return coordinate ? [{ coordinate, sha256 }] : [];
  });
  const isMissing = (jar: LockedJar): boolean => {
    const file = copyOf(jar, project);
    return !existsSync(file) || sha256OfFile(file) !== jar.sha256;
  };
  const coordinates = jars.filter(isMissing).map(({ coordinate }) => coordinate);
  if (coordinates.length === 0) return jars;
  const fetched = fetchJars({ ...query, coordinates, exclusions: ["*:*"] }, project, findings);
  return fetched && keep(fetched, new Map(Object.entries(recorded.jars)), project, findings) && jars;
}

function fetchJars(query: MavenQuery, { root }: Project, findings: Findings): ResolvedJar[] | undefined {
  const result = runMaven(query, root);
  if (typeof result !== "string") return result.sort(byText(({ coordinate }) => formatCoordinate(coordinate)));
  findings.refuse("maven-failed", PATH, result);
  return undefined;
}

/** Copies jars into the project, if each has the bytes that are on record for it. */
function keep(
  resolved: ResolvedJar[],
  known: Map<string, string>,
  project: Project,
  findings: Findings,
): LockedJar[] | undefined {
  const jars = resolved.flatMap(({ coordinate, file }) => {
    const jar = { coordinate, sha256: sha256OfFile(file) };
    const expected = known.get(formatCoordinate(coordinate)) ?? jar.sha256;
    if (expected !== jar.sha256) {
      const message = `${formatCoordinate(coordinate)} has SHA-256 ${jar.sha256}, and ${LOCK_FILE} records ${expected}.`;
      findings.refuse(
        "maven-checksum",
        PATH,
        `${message} A release should never change: check ${file} and its source.`,
      );
      return [];
    }
    replaceFile(copyOf(jar, project), (temporary) => copyFileSync(file, temporary));
    return [jar];
  });
  return jars.length === resolved.length ? jars : undefined;
}

function copyOf({ coordinate }: LockedJar, { root }: Project): string {
  return join(generatedFolder(root, "maven", coordinate.group), fileNameOf(coordinate));
}
