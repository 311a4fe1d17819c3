/** Errors and warnings about libraries: what each means, and the way out. */
export const LIBRARIES_CODES = {
  "library-not-found":
    "A path or glob names no library. Build it first, or correct the path: relative paths start at `Pulumi.yaml`.",
  "library-name": "A file has an ending that is not loaded, or a name that a search path cannot hold. Rename it.",
  "library-duplicate-name":
    "Two libraries have one file name, and a node keeps them in one folder. Keep or rename one.",
  "library-uri":
    "A URI is not one that the nodes can read as the cluster. Use `abfss://` or `wasbs://`, with no signature, or a local file.",
  "library-too-large": "An archive, a folder or the number of libraries is past the limit that the message states.",
  "library-damaged":
    "A file is not what its name says: an error page, a Git LFS pointer, a cut-off download, or an archive that Java or Python cannot read. Fetch or build it again.",
  "library-option-unused": "An option is set without the libraries that it applies to. Take it out, or add them.",
  "library-credential":
    "A URL holds a login, which would be stored in clear. Use `libraries.pipIndexUrl` for pip, and `settings.xml` for Maven.",
  "jar-java-version":
    "A jar has classes for a newer Java than the cluster's. Compile with `--release 8`, or use an older version.",
  "jar-scala-version":
    "A jar is built for another Scala version than Spark's. Use the build for the version in the message.",
  "jar-spark-version":
    "A jar uses classes or methods that the cluster's Spark lacks, so it was built for another Spark. Use the release that the message names.",
  "jar-library-version":
    "A jar needs another version of a library that Spark ships, such as Guava. Use a shaded build of the jar, or accept this if your jobs do not reach that code.",
  "jar-name-not-ascii": "A JVM that runs without a UTF-8 locale skips a jar whose name is not ASCII. Rename it.",
  "jar-shadows-spark":
    "A jar holds classes that Spark ships too, and comes ahead of Spark's in every application. Shade them, or pass the jar to the one job that needs it.",
  "jar-duplicate-class": "Two jars hold the same class, and nodes may differ in which they load. Keep one copy.",
  "jar-duplicate-artifact": "Two versions of one artifact are staged. Keep one.",
  "python-native-code":
    "A Python archive holds native code, which cannot load from an archive. Install it with `libraries.pip`.",
  "python-zip-layout":
    "A zip's package is not at its top, so it cannot be imported by its name. Give the package's folder in `libraries.python`.",
  "wheel-incompatible":
    "A wheel is for another Python or platform than the cluster's. Use the build that the message names.",
  "package-unpinned":
    "A pip or conda package has no exact version, so a worker that is added later may get another. Pin it.",
  "package-skipped":
    "A requirement's marker is false on the nodes, so pip leaves it out. Export the file for the cluster's Python, or choose that Python in `libraries.conda`.",
  "package-incompatible":
    "A package installs, but does not work with the cluster's PySpark. Use a version in the range that the message gives.",
  "package-unresolvable":
    "No set of versions satisfies `libraries.pip` for the nodes' Python and glibc, so the install will fail there. The message has the resolver's reason.",
  "packages-unchecked":
    "`libraries.pip` was not resolved, because `uv` is missing or the index cannot be asked from here. A mistake in it shows only on the nodes.",
  "package-invalid": "A pip or conda entry cannot be installed on a node as it is written. The message says what can.",
  "requirements-empty":
    "`libraries.pip` is set but names no package. Write the requirements file again, or take it out.",
  "environment-unsupported":
    "`libraries.pip` and `libraries.conda` need Python 3, which Spark 2.4 does not use. Move to Spark 3.3.",
  "maven-coordinate":
    "A coordinate is not `group:artifact:version` with one fixed version, or a repository is malformed.",
  "maven-family-upgraded":
    "A library needs a newer Netty or Jackson than Spark's, so all of that family is staged, and every application runs on it.",
  "maven-family-split":
    "Parts of a family such as Netty are staged in another version than the parts that Spark ships. Resolve afresh, or list them in Spark's version.",
  "maven-failed": "`mvn` is missing, or could not resolve the coordinates. The message has Maven's own reason.",
  "maven-checksum":
    "A jar from a repository differs from the one that `hdinsight-spark.lock.json` records. Find out why; to take the new bytes, delete the entries that list it.",
  "maven-lock":
    "`hdinsight-spark.lock.json` is damaged or is from a newer release. Restore it from version control, or upgrade the package.",
  "class-not-found":
    "A setting names a class that neither Spark nor a staged jar holds. Add its jar to `libraries`, or correct the name.",
  "library-overridden":
    "A setting switches the staged libraries off, or they outrank it. The message says which wins, and how to choose.",
  "accept-unused": "An entry of `libraries.accept` matches no finding. Take it out.",
} as const;
