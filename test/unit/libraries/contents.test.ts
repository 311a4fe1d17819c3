import { truncateSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { classFile, jar, type Members, wheel, zip } from "../../support/archives";
import { writeFiles } from "../../support/files";
import { folderWith, prepare } from "../../support/libraries";

const checkJars = (files: Members, more = {}) => prepare({ jars: ["*"], ...more }, files);
const checkPython = (files: Members) => prepare({ python: ["*"] }, files);
const pom = (group: string, id: string, version: string) => ({
  [`META-INF/maven/${group}/${id}/pom.properties`]: `#Generated\r\nversion=${version}\r\n`,
});
const GUAVA = { "com/google/common/base/Preconditions.class": classFile() };

describe("a file that is not an archive", () => {
  const good = jar("a/A", "a/B");
  it.each([
    ["\n<!DOCTYPE html><title>404</title>", "HTML or XML page"],
    ['\uFEFF<?xml version="1.0"?><Error><Code>BlobNotFound', "HTML or XML page"],
    ["version https://git-lfs.github.com/spec/v1\noid sha256:1\n", "git lfs pull"],
    [good.subarray(0, -30), "is cut off"],
    [good.subarray(10), "bytes are missing"],
    ["", "is empty"],
    [gzipSync("x"), "gzip"],
    [zip({ a: "" }, { flags: 1 }), "is encrypted"],
    [zip({ a: "" }, { method: 14 }), "compression method 14"],
  ])("is refused with its cause: %#", (content, cause) => {
    const { refused, text } = checkJars({ "a.jar": content });
    expect(refused).toEqual(["library-damaged"]);
    expect(text).toContain(cause);
  });

  it("is refused past the limits", () => {
    expect(checkJars({ "a.jar": zip({}, { zip64: true, count: 1_000_001 }) }).text).toContain("1000000 entries");
    const root = folderWith({ "a.jar": good });
    truncateSync(join(root, "a.jar"), 5 * 2 ** 30);
    expect(prepare({ jars: ["a.jar"] }, root).text).toContain("larger than 4 GiB");
  });

  it("never crashes the check, wherever it is damaged", () => {
    const root = folderWith();
    const whole = zip({ "a/A.class": classFile(8, "abc".repeat(50)), ...pom("g", "a", "1") }, { zip64: true });
    const edits = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), { minLength: 1, maxLength: 4 });
    const property = fc.property(edits, (changes) => {
      const bytes = Buffer.from(whole);
      for (const [index, value] of changes) bytes[index] = value;
      const { refused } = prepare({ jars: ["a.jar"] }, writeFiles(root, { "a.jar": bytes }));
      expect(refused.filter((code) => !/^(library-(damaged|too-large)|jar-java-version)$/.test(code))).toEqual([]);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });
});

describe("the Java version", () => {
  const mixed = { "a/A.class": classFile(), "a/B$1.class": classFile(17), "a/C.class": classFile(11) };

  it.each([
    ["deflated", zip(mixed)],
    ["stored", zip(mixed, { method: 0 })],
    ["zip64", zip(mixed, { zip64: true })],
    ["behind a launcher", Buffer.concat([Buffer.from("#!/bin/sh\n"), zip(mixed)])],
  ])("is read from every class: %s", (_, content) => {
    expect(checkJars({ "a.jar": content }).text).toBe(
      "libraries.jars[0]: a.jar needs Java 17 (2 classes, such as a.B$1), and Spark 3.3 runs on Java 8. " +
        "Compile it with --release 8, or use an older version of it. [jar-java-version]",
    );
  });

  it("leaves out what Java 8 never loads", () => {
    const names = [
      "module-info",
      "a/package-info",
      "org/bson/codecs/record/RecordCodec",
      "META-INF/versions/11/a/A",
      "shaded/META-INF/versions/9/b/B",
    ];
    const members = Object.fromEntries(names.map((name) => [`${name}.class`, classFile(11)]));
    expect(checkJars({ "a.jar": zip({ ...members, "a/A.class": classFile(), "b.class": "text" }) }).text).toBe("");
  });
});

describe("the Scala version", () => {
  const constant = (text: string) => `\x01\x00${String.fromCharCode(text.length)}${text}`;
  const scalaClass = (java: number, minor: number, annotation = "Lscala/reflect/ScalaSignature;") =>
    classFile(
      java,
      ["ScalaSig", "ScalaInlineInfo", annotation].map(constant).join("") +
        `\0\0\0\x03\x05${String.fromCharCode(minor)}\0`,
    );

  it.each([
    ["delta_2.13-2.3.0.jar", {}, "2.13"],
    ["renamed.jar", pom("io.delta", "delta_2.11", "1"), "2.11"],
    ["assembly.jar", { "a/A.class": scalaClass(8, 2) }, "2.13"],
    ["assembly.jar", { "a/A.class": scalaClass(6, 0) }, "2.11"],
    ["assembly.jar", { "a/A.class": classFile(8, constant("TASTY")) }, "3"],
    ["assembly.jar", { "a/A.class": scalaClass(8, 0) }, undefined],
    ["shaded.jar", { "a/A.class": scalaClass(8, 2, "Lmy/scala/reflect/ScalaSignature;") }, undefined],
    ["both.jar", { "a/A.class": scalaClass(8, 2), "b/A.class": scalaClass(8, 0) }, undefined],
    ["org.eclipse.emf_2.10.1.jar", {}, undefined],
  ])("of %s (%#)", (name, members, scala) => {
    const { text } = checkJars({ [name]: zip(members) });
    expect(text).toMatch(scala ? `built for Scala ${scala}, and Spark 3.3 runs on Scala 2.12` : /^$/);
  });

  it("follows the Spark version", () => {
    expect(prepare({ jars: ["*"] }, { "a_2.12-1.jar": jar() }, { sparkVersion: "2.4" }).text).toContain("_2.11 build");
  });
});

describe("clashes", () => {
  it("names both versions of a library that Spark ships", () => {
    const { warned, text, names } = checkJars({
      "app.jar": zip({ ...GUAVA, ...pom("com.google.guava", "guava", "32.1") }),
    });
    expect([warned, names]).toEqual([["jar-shadows-spark"], ["app.jar"]]);
    expect(text).toContain("guava 32.1 (the class com.google.common.base.Preconditions), where Spark 3.3 ships 14.0.1");
  });

  it("passes shaded classes, new classes in Spark's packages, annotations and Spark's own version", () => {
    const placeholder = "org/apache/spark/unused/UnusedStubClass";
    const files = {
      "app.jar": jar("shaded/com/google/common/base/Preconditions", placeholder),
      "connector.jar": jar("org/apache/spark/sql/AcmeSource", "org/jetbrains/annotations/NotNull", placeholder),
      "guava-14.0.1.jar": zip(GUAVA),
    };
    expect(checkJars(files).text).toBe("");
  });

  it("warns once of two jars with the same classes", () => {
    const { text } = checkJars({ "x.jar": jar("a/A", "a/B", "b/X"), "y.jar": jar("a/B", "a/A", "b/Y") });
    expect(text).toMatch(/^x.jar and y.jar both hold 2 classes, such as a.B.*\[jar-duplicate-class]$/);
  });

  it("tells two versions of an artifact from two artifacts with one name", () => {
    expect(checkJars({ "etl-1.0.jar": jar("a/A"), "etl-1.1.jar": jar("a/A") }).warned).toEqual([
      "jar-duplicate-artifact",
    ]);
    expect(checkJars({ "core-1.0.jar": jar("a/A"), "core-2.0.jar": jar("b/B") }).warned).toEqual([]);
  });
});

describe("Python archives", () => {
  const init = { "etl/__init__.py": "" };
  it.each([
    [
      "etl.zip",
      zip({ ...init, "etl/_fast.cpython-38-x86_64-linux-gnu.so": "" }),
      "Use libraries.pip. [python-native-code]",
    ],
    ["etl.zip", zip({ "project/src/etl/__init__.py": "", "project/setup.py": "" }), "has etl inside project/src/"],
    ["etl.zip", zip({ "etl/etl/__init__.py": "", "__MACOSX/x.py": "" }), "has etl inside etl/"],
    ["etl.zip", zip({ "src/job.py": "" }), 'too deep for "import job"'],
    ["etl.zip", zip({ "__init__.py": "", "job.py": "" }), "without the package's folder"],
    ["etl.zip", zip({ "etl\\__init__.py": "" }), "which Linux does not read"],
    ["etl.zip", zip(init, { zip64: true }), "zip64"],
    ["etl-1-cp311-none-any.whl", wheel("etl", "1", init), "is for cp311, and the cluster runs Python 3.8"],
    ["etl-1-py2-none-any.whl", wheel("etl", "1", init), "is for py2"],
    ["etl.py", Buffer.from("\uFEFFx = 1", "utf16le"), "UTF-16"],
    ["etl.py", "version https://git-lfs.github.com/spec/v1\n", "Git LFS"],
  ])("finds what is wrong with %s (%#)", (name, content, message) => {
    expect(checkPython({ [name]: content }).text).toContain(message);
  });

  it("passes well-made ones", () => {
    const files = {
      "package.zip": zip(init),
      "module.zip": zip({ "job.py": "" }),
      "namespace.zip": zip({ "acme/job.py": "" }),
      "azure.zip": zip({ "azure/core/__init__.py": "" }),
      "etl-1-py2.py3-none-any.whl": wheel("etl", "1", init),
      "old-1-py3.6.egg": zip(init),
      "bom.py": "\uFEFFx = 1\r\n",
    };
    expect(checkPython(files)).toMatchObject({ text: "", names: Object.keys(files).sort() });
  });

  it.each([
    [">=3.9", false],
    [">=3.10, <4", false],
    ["<3.8", false],
    ["~=3.9", false],
    [">=2.7, !=3.8.*", false],
    [">=3.8.1,<4.0", true],
    ["~=3.6", true],
    ["==3.*", true],
    [">=2.7, !=3.0.*, !=3.8.0", true],
  ])("reads Requires-Python %s", (range, suits) => {
    const content = wheel("etl", "1", init, `Requires-Python: ${range}\r\n`);
    expect(checkPython({ "etl-1-py3-none-any.whl": content }).warned).toEqual(suits ? [] : ["wheel-incompatible"]);
  });
});

describe("accepting a finding", () => {
  const files = { "new-1.jar": zip({ "a/A.class": classFile(11) }), "other.jar": zip(GUAVA) };

  it("goes by code and file", () => {
    const accept = [
      { code: "jar-java-version", file: "new-*.jar" },
      { code: "jar-shadows-spark", file: "new-1.jar" },
    ];
    expect(checkJars(files, { accept })).toMatchObject({ refused: [], warned: ["jar-shadows-spark", "accept-unused"] });
  });

  it("is not offered for a file that cannot work", () => {
    const { refused } = checkJars({ "a.jar": "" }, { accept: [{ code: "library-damaged", file: "a.jar" }] });
    expect(refused).toEqual(["invalid-argument", "library-damaged"]);
  });
});
