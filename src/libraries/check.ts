import { mkdtempSync, readdirSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative, resolve } from "node:path";
import { RELEASES, type SparkVersion } from "../catalog/versions";
import type { Findings } from "../diagnostics";
import type { AcceptedFinding } from "./args";
import { FileCache } from "./cache";
import { guardFiles } from "./files";
import { checkJarName, inspectLibraries } from "./contents";
import { isPackage } from "./package-folder";
import { pinEnvironment, planEnvironment } from "./python/environment";
import { Review } from "./review";
import { type Entry, expand, findLocal, isUri, withUniqueNames } from "./sources";

export interface CheckOptions {
  readonly root: string;
  readonly sparkVersion: SparkVersion;
  readonly accept: readonly AcceptedFinding[];
  /** Whether wheels are for pip to install, not for the Python path. */
  readonly wheelsForPip: boolean;
}

const LIBRARY = /\.(jar|py|zip|egg|whl)$/i;
const REQUIREMENTS = /\.(txt|in|lock|toml|ya?ml)$/i;

/** Runs a preview's checks on files, globs and folders, writes nothing beside them, and returns what it checked. */
export function checkPaths(paths: readonly string[], options: CheckOptions, findings: Findings): string[] {
  const { root, sparkVersion } = options;
  const review = new Review(findings, options.accept);
  const requirements = paths.filter((path) => REQUIREMENTS.test(path));
  const environment = planEnvironment({ pip: requirements }, { root, sparkVersion, privateIndex: false }, review);
  const entries = paths
    .filter((path) => !REQUIREMENTS.test(path))
    .flatMap((path) => guardFiles(path, findings, () => entriesOf(path, options, findings)) ?? []);

  const scratch = mkdtempSync(join(tmpdir(), "hdinsight-spark-"));
  try {
    const found = findLocal([...entries, ...(environment?.pip.wheels ?? [])], { root, scratch }, findings);
    const libraries = withUniqueNames(found, findings);
    for (const jar of libraries.filter(({ kind }) => kind === "jars")) checkJarName(jar, review);
    inspectLibraries(libraries, { sparkVersion, python: RELEASES[sparkVersion].python }, new FileCache(), review);
    if (environment && findings.problems.length === 0) {
      const wheels = libraries.filter(({ kind }) => kind === "wheels").map((each) => ({ ...each, sha256: "" }));
      pinEnvironment(environment, wheels, { root, privateIndex: false, locks: false }, review);
    }
    if (findings.problems.length === 0) review.warnOfUnused();
    return [...libraries.map(({ name }) => name), ...requirements];
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

function entriesOf(given: string, { root, wheelsForPip }: CheckOptions, findings: Findings): Entry[] {
  if (isUri(given)) {
    findings.refuse("library-uri", "", "A URI cannot be checked from here. Download the file, and give its path.");
    return [];
  }
  const isFolder = (file: string): boolean => statSync(file).isDirectory();
  const files = expand(given, root)
    .flatMap((match) => {
      if (!isFolder(match) || isPackage(match)) return [match];
      const visible = readdirSync(match).filter((name) => !name.startsWith("."));
      return visible.sort().map((name) => join(match, name));
    })
    .filter((file) => (isFolder(file) ? isPackage(file) : LIBRARY.test(file)));
  if (files.length === 0 && !LIBRARY.test(given)) {
    findings.refuse("library-not-found", given, "names no .jar, .py, .zip, .egg or .whl file, and no Python package.");
    return [];
  }
  // A name that matches nothing goes on, to get the message that a preview gives.
  return (files.length > 0 ? files : [given]).map((text) => ({
    kind: /\.jar$/i.test(text) ? "jars" : wheelsForPip && text.endsWith(".whl") ? "wheels" : "python",
    text,
    path: relative(root, resolve(root, text)),
  }));
}
