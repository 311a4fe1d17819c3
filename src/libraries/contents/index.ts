import type { SparkVersion } from "../../catalog/versions";
import type { FileCache } from "../cache";
import { guardFiles, type LocalFile, withFile } from "../files";
import type { Review } from "../review";
import { Archive, FileFault } from "./archive";
import { checkJar, checkJarsTogether, type StagedJar } from "./jar-checks";
import { checkLinks } from "./link-checks";
import { checkModule, checkPythonArchive } from "./python-checks";

/** What the libraries will run on. */
export interface Runtime {
  readonly sparkVersion: SparkVersion;
  /** Major and minor, as in "3.8". */
  readonly python: string;
}

/** Looks inside each library for what would fail on the cluster. Returns the jars that could be read. */
export function inspectLibraries(
  libraries: readonly LocalFile[],
  runtime: Runtime,
  cache: FileCache,
  review: Review,
): StagedJar[] {
  const jars: StagedJar[] = [];
  const inspect = (library: LocalFile): void => {
    const { kind, file, name } = library;
    if (kind === "jars") {
      const staged = { library, jar: cache.jar(file, name, runtime.sparkVersion) };
      checkJar(staged, runtime.sparkVersion, review);
      jars.push(staged);
    } else if (name.endsWith(".py")) {
      withFile(file, checkModule);
    } else {
      withFile(file, (fd) => checkPythonArchive(library, new Archive(fd), runtime.python, review));
    }
  };
  for (const library of libraries) {
    try {
      guardFiles(library.path, review.findings, () => inspect(library));
    } catch (error) {
      if (!(error instanceof FileFault)) throw error;
      review.findings.refuse(error.code, library.path, `${library.name} ${error.message}`);
    }
  }
  checkJarsTogether(jars, review);
  checkLinks(jars, runtime.sparkVersion, review);
  return jars;
}

/** Seen with Java 17 and `LC_ALL=C`. YARN gives a container no locale unless its node has one. */
export function checkJarName(library: { name: string; path: string }, review: Review): void {
  if (/^[ -~]*$/.test(library.name)) return;
  const message = `${library.name} has a name that is not ASCII, and a JVM without a UTF-8 locale skips it. Rename it.`;
  review.refuse("jar-name-not-ascii", library, message);
}
