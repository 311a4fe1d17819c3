import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterEach, beforeAll, describe, expect, it, vi } from "vitest";
import { digest, jar } from "../support/archives";
import { folderWith, prepare, writeFiles } from "../support/libraries";
import { cached, hasTools } from "../support/tools";

const LOCK = "hdinsight-spark.lock.json";
let plugins: string;

function publish(repository: string, coordinate: string, content: Buffer, dependencies: string[] = []) {
  const tags = (text: string) => {
    const [group, id, version, scope] = text.split(":");
    return `<groupId>${group}</groupId><artifactId>${id}</artifactId><version>${version}</version>${scope ? `<scope>${scope}</scope>` : ""}`;
  };
  const [group, id, version] = coordinate.split(":");
  const listed = dependencies.map((each) => `<dependency>${tags(each)}</dependency>`).join("");
  const pom = `<project><modelVersion>4.0.0</modelVersion>${tags(coordinate)}<dependencies>${listed}</dependencies></project>`;
  const stem = `${group.replaceAll(".", "/")}/${id}/${version}/${id}-${version}`;
  for (const [ending, data] of Object.entries({ ".pom": pom, ".jar": content, "-linux.jar": jar("linux/L") })) {
    writeFiles(repository, { [stem + ending]: data, [`${stem}${ending}.sha1`]: digest(data, "sha1") });
  }
}

/** A repository, and a user whose settings mirror everything to it. Maven's own plugin is in the user's cache. */
function setUp() {
  const [repository, home] = [folderWith(), folderWith()];
  publish(repository, "test.acme:connector:1.0", jar("acme/Connector"), [
    "test.acme:util:1.0",
    "test.other:util:1.0:runtime",
    "test.acme:unwanted:1.0",
    "test.acme:absent:1.0:test",
    "test.acme:absent-too:1.0:provided",
    "org.apache.spark:spark-sql_2.12:3.3.0",
    "org.apache.hadoop:hadoop-common:3.3.4",
    "com.google.guava:guava:99",
    "test.gson:gson:99",
    "test.acme:annotations:1.0",
  ]);
  publish(repository, "test.acme:util:1.0", jar("acme/Util"));
  publish(repository, "test.other:util:1.0", jar("other/Util"));
  publish(repository, "test.acme:unwanted:1.0", jar("acme/Unwanted"));
  publish(repository, "test.gson:gson:99", jar("com/google/gson/Gson", "com/google/gson/Newer"));
  publish(repository, "test.acme:annotations:1.0", jar("acme/Marker"));

  const mirror = `<id>central</id><mirrorOf>central</mirrorOf><url>${pathToFileURL(repository)}</url>`;
  writeFiles(home, { ".m2/settings.xml": `<settings><mirrors><mirror>${mirror}</mirror></mirrors></settings>` });
  cpSync(plugins, join(home, ".m2/repository"), { recursive: true });
  vi.stubEnv("MAVEN_OPTS", `-Duser.home=${home} -XX:TieredStopAtLevel=1`);
  return { repository, forget: () => rmSync(join(home, ".m2/repository/test"), { recursive: true }) };
}

describe.runIf(hasTools("libraries.maven", "mvn"))("libraries.maven", () => {
  beforeAll(async () => {
    plugins = await cached("maven-dependency-plugin-3.6.1", (folder) => {
      const goal = "org.apache.maven.plugins:maven-dependency-plugin:3.6.1:help";
      execFileSync("mvn", ["--batch-mode", "--quiet", `-Dmaven.repo.local=${folder}`, goal], { cwd: folder });
    });
  });
  afterEach(() => vi.unstubAllEnvs());

  it("stages dependencies less Spark's, and then needs neither Maven nor a new resolution", () => {
    const { repository, forget } = setUp();
    const args = { maven: ["test.acme:connector:1.0"], mavenExclusions: ["test.acme:unwanted"] };
    const first = prepare(args);
    expect(first.text).toBe("");
    expect(first.names).toEqual([
      "annotations-1.0.jar",
      "connector-1.0.jar",
      "test.acme_util-1.0.jar",
      "test.other_util-1.0.jar",
    ]);
    expect(first.libraries.uploads.every(({ file }) => file.startsWith(join(first.root, ".hdinsight-spark")))).toBe(
      true,
    );
    const lock = readFileSync(join(first.root, LOCK), "utf8");
    expect(JSON.parse(lock).resolutions[0].jars["test.acme:util:1.0"]).toBe(digest(jar("acme/Util")));

    // A new clone, with a CRLF checkout, after the connector's dependencies have changed in the repository.
    publish(repository, "test.acme:connector:1.0", jar("acme/Connector"), ["test.acme:absent:1.0"]);
    forget();
    const clone = prepare(args, { [LOCK]: lock.replaceAll("\n", "\r\n") });
    expect(clone.libraries?.manifest, clone.text).toEqual(first.libraries.manifest);

    vi.stubEnv("PATH", "");
    expect(prepare(args, first.root).libraries).toEqual(first.libraries);
    expect(prepare(args, { [LOCK]: lock }).text).toContain("needs mvn on PATH");
  });

  it("keeps a record for each cluster, and takes classifiers and more repositories", () => {
    setUp();
    const extra = folderWith();
    publish(join(extra, "a&b"), "test.extra:native:2", jar("extra/Native"));
    const { root } = prepare({ maven: ["test.acme:util:1.0"] });
    const mavenRepositories = { extra: `file://${extra}/a&b` };
    expect(prepare({ maven: ["test.extra:native:2:linux"], mavenRepositories }, root).names).toEqual([
      "native-2-linux.jar",
    ]);
    vi.stubEnv("PATH", "");
    expect(prepare({ maven: ["test.acme:util:1.0"] }, root).names).toEqual(["util-1.0.jar"]);
  });

  it("refuses bytes that differ from the record or from the repository's checksum", () => {
    const { repository, forget } = setUp();
    const args = { maven: ["test.acme:util:1.0"] };
    const lock = readFileSync(join(prepare(args).root, LOCK));
    publish(repository, "test.acme:util:1.0", jar("acme/Changed"));
    forget();
    expect(prepare(args, { [LOCK]: lock }).refused).toEqual(["maven-checksum"]);

    writeFileSync(join(repository, "test/acme/util/1.0/util-1.0.jar"), jar("acme/Garbled"));
    forget();
    expect(prepare(args).text).toMatch(/Checksum validation failed.*\[maven-failed]/);
  });

  it("gives Maven's reason for a coordinate that does not exist", () => {
    setUp();
    expect(prepare({ maven: ["test.acme:typo:1.0"] }).text).toMatch(
      /^libraries.maven: .*Could not find artifact test.acme:typo/,
    );
  });
});
