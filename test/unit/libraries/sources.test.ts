import { readFileSync, symlinkSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { unzipSync } from "fflate";
import { afterEach, describe, expect, it, vi } from "vitest";
import { stagingParameters, stagingScript } from "../../../src/libraries";
import { digest, jar } from "../../support/archives";
import { folderWith, prepare } from "../../support/libraries";

const [A, B, C] = [jar("a/A"), jar("b/B"), jar("c/C")];
const ACCOUNT = "abfss://libs@acme.dfs.core.windows.net";

afterEach(() => vi.unstubAllEnvs());

describe("local files", () => {
  it("has nothing to stage for no libraries", () => {
    for (const args of [undefined, {}, { jars: [], pip: [] }])
      expect(prepare(args)).toMatchObject({ libraries: undefined, text: "" });
  });

  it("takes a glob's libraries once, less the exclusions", () => {
    const files = { "lib/a.jar": A, "lib/b.jar": B, "lib/b-sources.jar": C, "lib/README": "", "lib/._a.jar": "" };
    const { libraries, root } = prepare({ jars: ["lib/*", "./lib/a.jar", "!**/*-sources.jar"] }, files);
    expect(libraries.contents).toEqual({ "a.jar": digest(A).slice(0, 12), "b.jar": digest(B).slice(0, 12) });
    expect(libraries.uploads[0]).toMatchObject({ file: join(root, "lib/a.jar"), sha256: digest(A) });
  });

  it("finds files outside the project, and in a project whose folder looks like a glob", () => {
    const top = folderWith({ "app (1) [x]/lib/a.jar": A, "shared/b.jar": B, "other/c.jar": C });
    const jars = ["lib/*.jar", "../shared/*.jar", join(top, "other/*.jar")];
    expect(prepare({ jars }, join(top, "app (1) [x]")).names).toEqual(["a.jar", "b.jar", "c.jar"]);
  });

  it("gives the same manifest for any order, folder and time", () => {
    const first = prepare({ jars: ["a.jar", "b.jar", `${ACCOUNT}/x.jar`] }, { "a.jar": A, "b.jar": B });
    const root = folderWith({ "lib/b.jar": B, "lib/a.jar": A });
    utimesSync(join(root, "lib/a.jar"), 1, 1);
    const second = prepare({ jars: [`${ACCOUNT}/x.jar`, "lib/b.jar", "lib/a.jar"] }, root);
    expect(second.libraries.manifest).toEqual(first.libraries.manifest);
  });

  it("adds one blob and changes no setting when a library is added", () => {
    const files = { "a.jar": A, "etl.py": "" };
    const before = prepare({ jars: ["a.jar"] }, files).libraries;
    const after = prepare({ jars: ["a.jar"], python: ["etl.py"] }, files).libraries;
    expect(after.uploads.map(({ blobName }) => blobName)).toEqual([before.uploads[0].blobName, expect.any(String)]);
    expect(after.manifest.blobName).not.toBe(before.manifest.blobName);
    expect([after.classPath, after.pythonPath]).toEqual([before.classPath, before.pythonPath]);
  });

  it("gives inert and different blob names to equal bytes under awkward names", () => {
    const names = ["a b.py", "a$b.py", "a[b].py", "-a'b\".py", "данные.py", "модуль.py"];
    const { libraries } = prepare({ python: names }, Object.fromEntries(names.map((name) => [name, ""])));
    const blobs = new Set(libraries.uploads.map(({ blobName }) => blobName));
    expect([...blobs].filter((blob) => /^\w[\w.-]+$/.test(blob))).toHaveLength(names.length);
  });

  it.each([
    ["jars", "lib/*.jar", {}, "library-not-found", "matches no .jar file"],
    ["jars", "lib/ap.jar", { "lib/app.jar": A }, "library-not-found", 'Did you mean "lib/app.jar"?'],
    ["jars", "lib/", { "lib/app.jar": A }, "library-not-found", '"lib/*.jar"'],
    ["jars", "lib\\app.jar", { "lib/app.jar": A }, "library-not-found", 'Write "/"'],
    ["jars", "*", { "app.Jar": A }, "library-name", "must end in .jar"],
    ["jars", "*", { "a:b.jar": A }, "library-name", "colon"],
    ["jars", "*", { "a\nb.jar": A }, "library-name", "control character"],
    ["jars", "*", { "данные.jar": A }, "jar-name-not-ascii", "Rename it"],
    ["jars", "*/a.jar", { "x/a.jar": A, "y/a.jar": B }, "library-duplicate-name", "y/a.jar"],
    ["python", "src", { "src/etl/__init__.py": "" }, "library-not-found", '"src/etl"'],
    ["python", "etl.tar.gz", { "etl.tar.gz": "" }, "library-name", "libraries.pip"],
    ["python", "sitecustomize.py", { "sitecustomize.py": "" }, "library-name", "Rename it"],
  ])("refuses %s: %j", (key, entry, files, code, advice) => {
    const { refused, text, libraries } = prepare({ [key]: [entry] }, files);
    expect([refused, libraries]).toEqual([[code], undefined]);
    expect(text).toContain(`libraries.${key}[0]: `);
    expect(text).toContain(advice);
  });

  it("reports every mistake together", () => {
    const args = { jar: [], python: "x.py", jars: ["gone.jar", "bad.jar"], pip: ["a=1"], maven: ["a:b"] };
    expect(prepare(args, { "bad.jar": "" }).refused.sort()).toEqual([
      "invalid-argument",
      "library-damaged",
      "library-not-found",
      "maven-coordinate",
      "package-invalid",
      "unknown-argument",
    ]);
  });

  it("refuses an option that would do nothing", () => {
    const { text } = prepare({ condaChannels: ["conda-forge"] }, {}, { privateIndex: true });
    expect(text).toMatch(/pipIndexUrl: does nothing without libraries.pip.*\n.*condaChannels: does nothing/);
  });
});

describe("storage URIs", () => {
  it("leaves them where they are", () => {
    const { libraries } = prepare({ jars: [`${ACCOUNT}/jars/*.jar`], python: ["WASBS:///py/etl.zip"] });
    expect(libraries.uploads).toEqual([]);
    expect(libraries.storageUris).toEqual([
      { path: "libraries.jars[0]", uri: `${ACCOUNT}/jars/*.jar` },
      { path: "libraries.python[0]", uri: "wasbs:///py/etl.zip" },
    ]);
  });

  it.each([
    ["adl://acme.azuredatalakestore.net/a.jar", "Gen2"],
    ["https://acme.blob.core.windows.net/c/a.jar?sig=HUSH", "wasbs://container@"],
    ["abfss://acme.dfs.core.windows.net/a.jar", "abfss://container@"],
    [`${ACCOUNT}/a.jar?sv=1&sig=HUSH`, "has a query"],
    [`${ACCOUNT}/jars/`, "Add a glob"],
    [`${ACCOUNT}/jars`, "must end in .jar"],
    [`${ACCOUNT}/a.jar`, 'two libraries are named "a.jar"'],
  ])("refuses %s", (uri, advice) => {
    const { text } = prepare({ jars: ["a.jar", uri] }, { "a.jar": A });
    expect(text).toContain(advice);
    expect(text).not.toContain("HUSH");
  });
});

describe("a package folder", () => {
  const clean = { "etl/__init__.py": "A = 1\n", "etl/sql/q.sql": "x\r\n", "etl/\u00e9.py": "" };

  it("is zipped into a folder that git ignores", () => {
    const { libraries, root } = prepare({ python: ["etl/"] }, clean);
    const [{ name, file }] = libraries.uploads;
    const members = unzipSync(readFileSync(file));
    expect(name).toBe("etl.zip");
    expect(Object.keys(members)).toEqual(["etl/", "etl/__init__.py", "etl/sql/", "etl/sql/q.sql", "etl/\u00e9.py"]);
    expect(Buffer.from(members["etl/sql/q.sql"]).toString()).toBe("x\r\n");
    expect(file.startsWith(join(root, ".hdinsight-spark/"))).toBe(true);
    expect(readFileSync(join(root, ".hdinsight-spark/.gitignore"), "utf8")).toBe("*\n");
  });

  it("has the same bytes on another machine", () => {
    const { contents } = prepare({ python: ["etl"] }, clean).libraries;
    vi.stubEnv("TZ", "Pacific/Auckland");
    const root = folderWith({
      "src/etl/e\u0301.py": "",
      "src/etl/sql/q.sql": "x\r\n",
      "src/etl/__init__.py": "A = 1\r\n",
      "src/etl/old/__pycache__/x.cpython-38.pyc": "",
      "src/etl/.DS_Store": "",
    });
    symlinkSync(".", join(root, "src/etl/loop"));
    expect(prepare({ python: ["src/*"] }, root).libraries.contents).toEqual(contents);
  });
});

describe("the script action", () => {
  it("is ASCII with LF, and named by its content", () => {
    const { text, sha256, blobName } = stagingScript();
    expect(text).toMatch(/^[\n -~]+$/);
    expect(sha256).toBe(digest(text));
    expect(blobName).toContain(sha256.slice(0, 32));
  });

  it("takes only parameters that a shell leaves alone", () => {
    expect(stagingParameters(`${ACCOUNT}/m.tsv`, "ab")).toBe(`stage ${ACCOUNT}/m.tsv ab`);
    expect(() => stagingParameters("wasbs://$root@a.b/m", "ab")).toThrow("cannot be");
  });
});
