// The link check, on classes that javac has compiled against the API of another Spark.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { type Members, zip } from "../support/archives";
import { writeFiles } from "../support/files";
import { prepare } from "../support/libraries";
import { hasTools } from "../support/tools";

/** Only `SparkConf.contains`, `Partitioner` and its two methods are in Spark 3.3. */
const OTHER_SPARK = {
  "org.apache.spark.SparkConf": `class SparkConf {
    public int added; public boolean contains(String key) { return true; } public void later() {} }`,
  "org.apache.spark.Partitioner": "abstract class Partitioner { public abstract int numPartitions(); }",
  "org.apache.spark.SparkContext": "interface SparkContext {}",
  "org.apache.spark.sql.catalyst.Later": "class Later {}",
  "com.google.gson.JsonParser": "class JsonParser { public static void later() {} }",
};

const using = (statement: string) => `{ void run(org.apache.spark.SparkConf conf) { ${statement} } }`;
const OWN = {
  Fits: using('conf.contains("a");'),
  Method: using("conf.later();"),
  Field: using("conf.added++;"),
  Absent: using("new org.apache.spark.sql.catalyst.Later();"),
  Kind: "implements org.apache.spark.SparkContext {}",
  Unfinished: "extends org.apache.spark.Partitioner { public int numPartitions() { return 1; } }",
  Guarded: using("try { conf.later(); } catch (NoSuchMethodError older) {}"),
  Gson: using("com.google.gson.JsonParser.later();"),
};

describe.runIf(hasTools("The link check", "javac"))("a jar", () => {
  const dir = mkdtempSync(join(tmpdir(), "links-"));
  afterAll(() => rmSync(dir, { recursive: true }));
  beforeAll(() => {
    const own = Object.entries(OWN).map(([name, body]) => [`acme.${name}`, `class ${name} ${body}`]);
    const sources = [...Object.entries(OTHER_SPARK), ...own].map(([name, text]) => [
      `${name.replaceAll(".", "/")}.java`,
      `package ${name.replace(/\.\w+$/, "")}; public ${text}`,
    ]);
    writeFiles(dir, Object.fromEntries(sources));
    execFileSync("javac", ["--release", "8", "-nowarn", ...sources.map(([file]) => file)], { cwd: dir });
  });

  const jarOf = (name: string, more: Members = {}) =>
    zip({ [`${name}.class`]: readFileSync(join(dir, `${name}.class`)), ...more });
  const check = (files: Members) => prepare({ jars: ["*.jar"] }, files);

  test.each([
    ["Method", "NoSuchMethodError for org.apache.spark.SparkConf.later"],
    ["Field", "NoSuchFieldError for org.apache.spark.SparkConf.added"],
    ["Absent", "NoClassDefFoundError for org.apache.spark.sql.catalyst.Later"],
    ["Kind", "IncompatibleClassChangeError for org.apache.spark.SparkContext"],
    ["Unfinished", "AbstractMethodError for org.apache.spark.Partitioner"],
  ])("that is built for another Spark is flagged, whatever it is named: %s", (name, error) => {
    const { warned, text } = check({ "for-spark-3.3.jar": jarOf(`acme/${name}`) });
    expect([warned, text]).toEqual([
      ["jar-spark-version"],
      expect.stringContaining(`acme.${name} would throw ${error}`),
    ]);
  });

  test.each(["Fits", "Guarded"])("that links, or expects not to, is not flagged: %s", (name) => {
    expect(check({ "for-spark-3.5.jar": jarOf(`acme/${name}`) }).warned).toEqual([]);
  });

  test("may get a class from another jar", () => {
    const files = { "a.jar": jarOf("acme/Absent"), "b.jar": jarOf("org/apache/spark/sql/catalyst/Later") };
    expect(check(files).warned).toEqual([]);
  });

  test("is told the release that fits", () => {
    expect(check({ "delta-spark_2.12-3.2.0.jar": jarOf("acme/Method") }).text).toContain("delta-core_2.12:2.3.0");
  });

  test.each([
    [false, ["jar-library-version"]],
    [true, []],
  ])("that needs another version of a library in Spark, optional: %s", (optional, codes) => {
    const pom = `<dependency>\n<artifactId>gson</artifactId>\n<optional>${optional}</optional>\n</dependency>`;
    expect(check({ "a.jar": jarOf("acme/Gson", { "META-INF/maven/acme/a/pom.xml": pom }) }).warned).toEqual(codes);
  });
});
