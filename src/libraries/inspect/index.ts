import type { SparkVersion } from "../../catalog/versions";
import { guardFiles, type LocalFile, withFile } from "../files";
import type { Review } from "../review";
import { Archive, FileFault } from "./archive";
import { readJar } from "./jar";
import { checkJar, checkJarsTogether, type StagedJar } from "./jar-checks";
import { checkModule, checkPythonArchive } from "./python-checks";

/** What the libraries will run on. */
export interface Runtime {
  readonly sparkVersion: SparkVersion;
  /** Major and minor, as in "3.8". */
  readonly python: string;
}

/** Looks inside each library for what would fail on the cluster. */
export function inspectLibraries(libraries: readonly LocalFile[], runtime: Runtime, review: Review): void {
  const jars: StagedJar[] = [];
  const inspect = (library: LocalFile, fd: number): void => {
    if (library.kind === "jars") {
      const staged = { library, jar: readJar(new Archive(fd), library.name) };
      checkJar(staged, runtime.sparkVersion, review);
      jars.push(staged);
    } else if (library.name.endsWith(".py")) {
      checkModule(fd);
    } else {
      checkPythonArchive(library, new Archive(fd), runtime.python, review);
    }
  };
  for (const library of libraries) {
    try {
      guardFiles(library.path, review.findings, () => withFile(library.file, (fd) => inspect(library, fd)));
    } catch (error) {
      if (!(error instanceof FileFault)) throw error;
      review.findings.refuse(error.code, library.path, `${library.name} ${error.message}`);
    }
  }
  checkJarsTogether(jars, review);
}

/** Seen with Java 17 and `LC_ALL=C`. YARN gives a container no locale unless its node has one. */
export function checkJarName(library: { name: string; path: string }, review: Review): void {
  if (/^[ -~]*$/.test(library.name)) return;
  const message = `${library.name} has a name that is not ASCII, and a JVM without a UTF-8 locale skips it. Rename it.`;
  review.refuse("jar-name-not-ascii", library, message);
}
