import { copyFileSync, existsSync } from "node:fs";
import { join } from "node:path";
import { RELEASES, type SparkVersion } from "../../catalog/versions";
import { byText } from "../../common/lists";
import { type Findings, formatPath } from "../../diagnostics";
import type { LibrariesArgs } from "../args";
import type { FileCache } from "../cache";
import { holdsCredential } from "../../common/credentials";
import { generatedFolder, type LocalFile, replaceFile } from "../files";
import { FileFault } from "../contents/archive";
import { scalaSuffixOf } from "../contents/jar";
import { addToLock, keyOf, LOCK_FILE, readLock, type Resolution } from "../lock";
import type { Review } from "../review";
import { type Coordinate, fileNameOf, formatCoordinate, isMoving, parseCoordinate } from "./coordinate";
import { checkFamilies } from "./family-checks";
import { type MavenQuery, type ResolvedJar, runMaven } from "./mvn";
import type { ReadJar } from "./provided";
import { resolveWorkingSet } from "./resolve";

const PATH = "libraries.maven";

interface Project {
  readonly root: string;
  readonly sparkVersion: SparkVersion;
  readonly cache: FileCache;
}

interface LockedJar {
  readonly coordinate: Coordinate;
  readonly sha256: string;
}

export interface MavenJars {
  readonly files: LocalFile[];
  /** As in the lock file. */
  readonly leftOut: Readonly<Record<string, string>>;
}

/** The jars for `libraries.maven`, inside the project. Maven runs only for what is not recorded, or is not there. */
export function resolveMaven(args: LibrariesArgs, project: Project, review: Review): MavenJars | undefined {
  const { findings } = review;
  const query = readQuery(args, project.sparkVersion, findings);
  const lock = query && readLock(project.root, PATH, findings)?.resolutions;
  if (!query || !lock) return undefined;
  const request = {
    sparkVersion: project.sparkVersion,
    coordinates: query.coordinates.map(formatCoordinate),
    exclusions: [...query.exclusions],
  };
  const recorded = lock.find((resolution) => keyOf(resolution) === keyOf(request));
  const { jars, leftOut = {} } = recorded
    ? { ...recorded, jars: restore(recorded, query, project, findings) }
    : resolve(query, lock, project, findings);
  if (!jars) return undefined;
  if (!recorded) {
    const hashes = jars.map(({ coordinate, sha256 }) => [formatCoordinate(coordinate), sha256] as const);
    addToLock(
      project.root,
      { resolutions: [{ ...request, jars: Object.fromEntries(hashes), leftOut }] },
      PATH,
      findings,
    );
  }
  const coordinates = jars.map(({ coordinate }) => coordinate);
  const upgraded = checkFamilies(coordinates, project.sparkVersion, review);
  const files = coordinates.map((coordinate): LocalFile => {
    const name = fileNameOf(coordinate);
    const isShared = coordinates.some((other) => other !== coordinate && fileNameOf(other) === name);
    return {
      kind: "jars",
      name: isShared ? `${coordinate.group}_${name}` : name,
      file: copyOf(coordinate, project),
      path: PATH,
      replacesSparks: upgraded.includes(coordinate),
    };
  });
  return { files, leftOut };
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

function resolve(
  query: MavenQuery,
  lock: Resolution[],
  project: Project,
  findings: Findings,
): { jars?: LockedJar[]; leftOut?: Record<string, string> } {
  const read: ReadJar = ({ coordinate, file }) => {
    try {
      return project.cache.jar(file, fileNameOf(coordinate), project.sparkVersion);
    } catch (error) {
      if (error instanceof FileFault) return undefined;
      throw error;
    }
  };
  const set = resolveWorkingSet(query, { ...project, read });
  if (typeof set === "string") {
    findings.refuse("maven-failed", PATH, set);
    return {};
  }
  const moving = set.jars.find(({ coordinate }) => isMoving(coordinate.version));
  if (moving) {
    const message = `depends on ${formatCoordinate(moving.coordinate)}, which can change. List a release of it, or exclude it.`;
    findings.refuse("maven-coordinate", PATH, message);
    return {};
  }
  const known = new Map(lock.flatMap(({ jars }) => Object.entries(jars)));
  return { jars: keep(set.jars, known, project, findings), leftOut: set.leftOut };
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
    const file = copyOf(jar.coordinate, project);
    return !existsSync(file) || project.cache.sha256(file) !== jar.sha256;
  };
  const coordinates = jars.filter(isMissing).map(({ coordinate }) => coordinate);
  if (coordinates.length === 0) return jars;
  const fetched = runMaven({ ...query, coordinates, exclusions: ["*:*"] }, project.root);
  if (typeof fetched !== "string")
    return keep(fetched, new Map(Object.entries(recorded.jars)), project, findings) && jars;
  findings.refuse("maven-failed", PATH, fetched);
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
    const jar = { coordinate, sha256: project.cache.sha256(file) };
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
    replaceFile(copyOf(coordinate, project), (temporary) => copyFileSync(file, temporary));
    return [jar];
  });
  return jars.length === resolved.length ? jars : undefined;
}

function copyOf(coordinate: Coordinate, { root }: Project): string {
  return join(generatedFolder(root, "maven", coordinate.group), fileNameOf(coordinate));
}
