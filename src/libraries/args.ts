/** The findings about libraries that `libraries.accept` can let pass. */
export type AcceptableCode =
  | "jar-java-version"
  | "jar-scala-version"
  | "jar-spark-version"
  | "jar-library-version"
  | "jar-name-not-ascii"
  | "jar-shadows-spark"
  | "jar-duplicate-class"
  | "jar-duplicate-artifact"
  | "maven-family-upgraded"
  | "maven-family-split"
  | "python-native-code"
  | "python-zip-layout"
  | "wheel-incompatible"
  | "package-unpinned"
  | "package-skipped"
  | "package-incompatible"
  | "package-unresolvable";

/** A finding of the library checks that you have looked at and want to deploy with. */
export interface AcceptedFinding {
  /** The code in brackets at the end of the message, such as `"jar-shadows-spark"`. Other text is refused in the preview. */
  code: AcceptableCode | (string & Record<never, never>);
  /** The library's file name, without its folder, or the package's name. `*` stands for any text. */
  file: string;
}

/** What is put on every head and worker. Relative paths start at the folder of `Pulumi.yaml`. */
export interface LibrariesArgs {
  /**
   * Jars for the class path of every driver and executor: local paths and globs, or `wasb(s)://` and `abfs(s)://` URIs
   * and globs. An entry that starts with `!` takes local matches out again. An edit applies in place.
   * @default none
   */
  jars?: readonly string[];
  /**
   * `.py`, `.zip`, `.egg` and pure `.whl` files, and package folders, for the Python path of every driver and executor.
   * Entries are written as in `jars`. An edit applies in place.
   * @default none
   */
  python?: readonly string[];
  /**
   * Pinned coordinates, `group:artifact:version` or `group:artifact:version:classifier`. They are staged as jars with
   * their dependencies, less what Spark provides. The first preview needs `mvn`, and records the result in
   * `hdinsight-spark.lock.json`. An edit applies in place.
   * @default none
   */
  maven?: readonly string[];
  /**
   * Dependencies to leave out, as `group:artifact`, where either may be `*`. An edit applies in place.
   * @default only what Spark provides
   */
  mavenExclusions?: readonly string[];
  /**
   * More repositories, as id and URL. A login belongs in Maven's `settings.xml`, under the same id. An edit applies in
   * place.
   * @default Maven Central, and the mirrors and repositories of `settings.xml`
   */
  mavenRepositories?: Readonly<Record<string, string>>;
  /**
   * Packages for a Python environment of the cluster's own, which starts empty: the path of a requirements file, or a
   * list of requirements, requirements files and local wheels. With `uv` on the PATH, a preview resolves them for the
   * nodes, and records the versions in `hdinsight-spark.lock.json`. An edit applies in place.
   * @default Spark uses the built-in environment
   */
  pip?: string | readonly string[];
  /**
   * Conda packages for that environment, such as `"numpy=1.23.5"`. They are installed before those of `pip`. An edit
   * applies in place.
   * @default none
   */
  conda?: readonly string[];
  /**
   * Channels for `conda`, first one first. An edit applies in place.
   * @default the node's own channels
   */
  condaChannels?: readonly string[];
  /**
   * The modules that must import before a node switches to a new environment. An edit applies in place.
   * @default the main module of each package in `pip` and `conda`
   */
  checkImports?: readonly string[];
  /**
   * Errors and warnings about a library to let pass. An edit applies in place.
   * @default none
   */
  accept?: readonly AcceptedFinding[];
}
