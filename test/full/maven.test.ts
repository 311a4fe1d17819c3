import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { digest, jar } from "../support/archives";
import { folderWith, prepare } from "../support/libraries";
import { localMaven } from "../support/maven";
import { hasTools } from "../support/tools";

const LOCK = "hdinsight-spark.lock.json";
let maven: Awaited<ReturnType<typeof localMaven>>;

function setUp() {
  maven.publish("test.acme:connector:1.0", jar("acme/Connector"), [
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
  maven.publish("test.acme:util:1.0", jar("acme/Util"));
  maven.publish("test.other:util:1.0", jar("other/Util"));
  maven.publish("test.acme:unwanted:1.0", jar("acme/Unwanted"));
  maven.publish("test.gson:gson:99", jar("com/google/gson/Gson", "com/google/gson/Newer"));
  maven.publish("test.acme:annotations:1.0", jar("acme/Marker"));
  vi.stubEnv("MAVEN_OPTS", maven.env.MAVEN_OPTS);
  return maven;
}

describe.runIf(hasTools("libraries.maven", "mvn"))("libraries.maven", () => {
  beforeEach(async () => {
    maven = await localMaven();
    return maven.remove;
  });
  afterEach(() => vi.unstubAllEnvs());

  it("holds a family to Spark's version, and says so where the repository lacks that", () => {
    const member = (name: string, patch: number) => `io.netty:netty-codec-${name}:4.1.${patch}.Final`;
    maven.publish("test.acme:client:1.0", jar("acme/Client"), [member("old", 100)]);
    maven.publish("test.acme:client:2.0", jar("acme/Client"), [member("new", 100)]);
    for (const each of [member("old", 74), member("old", 100), member("new", 100)])
      maven.publish(each, jar("io/netty/acme/Codec"));
    vi.stubEnv("MAVEN_OPTS", maven.env.MAVEN_OPTS);

    const { names, warned } = prepare({ maven: ["test.acme:client:1.0"] });
    expect([names, warned]).toEqual([["client-1.0.jar", "netty-codec-old-4.1.74.Final.jar"], []]);
    expect(prepare({ maven: ["test.acme:client:2.0"] }).warned).toEqual(["maven-family-split"]);
  });

  it("stages dependencies less Spark's, and then needs neither Maven nor a new resolution", () => {
    const { forget } = setUp();
    const args = { maven: ["test.acme:connector:1.0"], mavenExclusions: ["test.acme:unwanted"] };
    const first = prepare(args);
    expect(first.text).toBe("");
    expect(Object.entries(first.libraries.contents).join("\n")).toMatch(/guava.*,left out: Spark ships 14\.0\.1/);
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
    maven.publish("test.acme:connector:1.0", jar("acme/Connector"), ["test.acme:absent:1.0"]);
    forget();
    const clone = prepare(args, { [LOCK]: lock.replaceAll("\n", "\r\n") });
    expect(clone.libraries?.manifest, clone.text).toEqual(first.libraries.manifest);

    vi.stubEnv("PATH", "");
    expect(prepare(args, first.root).libraries).toEqual({ ...first.libraries, hasClass: expect.any(Function) });
    expect(prepare(args, { [LOCK]: lock }).text).toContain("needs mvn on PATH");
  });

  it("keeps a record for each cluster, and takes classifiers and more repositories", () => {
    setUp();
    const extra = folderWith();
    maven.publish("test.extra:native:2", jar("extra/Native"), [], join(extra, "a&b"));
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
    maven.publish("test.acme:util:1.0", jar("acme/Changed"));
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
