import { describe, expect, it } from "vitest";
import { digest, wheel } from "../../support/archives";
import { prepare } from "../../support/libraries";

const linesOf = ({ libraries }, type: string) =>
  libraries.manifest.text
    .split("\n")
    .filter((line) => line.startsWith(`${type}\t`))
    .map((line) => line.slice(type.length + 1));
const WHEEL = wheel("etl", "1", { "etl/__init__.py": "", "etl/fast.so": "" });

describe("libraries.pip", () => {
  const text = '# Données\npandas==1.5.3  # why\n\nrequests[socks] == 2.31.0 ; python_version < "3.9"\n';

  it("gives an interpreter, and each package with its version", () => {
    const { libraries, text: findings } = prepare({ pip: "requirements.txt" }, { "requirements.txt": text });
    expect(findings).toBe("");
    expect(libraries.contents).toEqual({ "pip:pandas": "1.5.3", "pip:requests": "2.31.0" });
    expect(libraries.interpreter).toBe("/usr/libs/hdinsight-spark/current/bin/python");
  });

  it.each([
    ["a BOM", `\uFEFF${text}`],
    ["CRLF", text.replaceAll("\n", "\r\n")],
    ["UTF-16, as PowerShell writes it", Buffer.from(`\uFEFF${text}`, "utf16le")],
    ["another order", text.split("\n").reverse().join("\n")],
  ])("reads a file with %s as the clean one", (_, content) => {
    const manifestOf = (file) => prepare({ pip: ["r.txt"] }, { "r.txt": file }).libraries.manifest;
    expect(manifestOf(content)).toEqual(manifestOf(text));
  });

  it.each([
    ["pip", "requirements"],
    ["pip", "deps.toml"],
    ["pip", "constraints.pip"],
    ["conda", "requirements.txt"],
    ["conda", "spec-file.txt"],
  ])("never installs %s's %s as a package", (installer, name) => {
    expect(prepare({ [installer]: [name] }).refused).toHaveLength(1);
  });

  it("reads a file named requirements, and installs packages that only look like files", () => {
    const { libraries } = prepare({ pip: ["requirements", "flufl.lock"] }, { requirements: "six==1.16.0" });
    expect(Object.keys(libraries.contents)).toEqual(["pip:flufl-lock", "pip:six"]);
  });

  it("says that a package behind a URL was not checked", () => {
    const { codes } = prepare({ pip: ["etl @ https://files.example/etl-1-py3-none-any.whl"] });
    expect(codes).toContain("packages-unchecked");
  });

  it("warns of a file that names nothing", () => {
    expect(prepare({ pip: "r.txt" }, { "r.txt": "" })).toMatchObject({
      libraries: undefined,
      warned: ["requirements-empty"],
    });
  });

  it("follows includes and constraints, and keeps options and hashes", () => {
    const result = prepare(
      { pip: ["env/all.txt", "dist/*.whl"] },
      {
        "env/all.txt": "-r base.txt\n-c pins.txt\n-i https://mirror.example/simple\nsix\n",
        "env/base.txt": "-r all.txt\nidna==3.4 \\\n    --hash=sha256:ab \\\n    --hash=sha256:cd\n    # via x\n",
        "env/pins.txt": "six==1.16.0",
        "dist/etl-1-cp38-cp38-manylinux2014_x86_64.whl": WHEEL,
      },
    );
    expect(result.text).toBe("");
    expect(linesOf(result, "constraint")).toEqual(["six==1.16.0"]);
    expect(linesOf(result, "pip")).toEqual([
      "--index-url https://mirror.example/simple",
      "idna==3.4 --hash=sha256:ab --hash=sha256:cd",
      "six",
      `./wheels/etl-1-cp38-cp38-manylinux2014_x86_64.whl --hash=sha256:${digest(WHEEL)}`,
    ]);
  });

  it("names a new environment for a wheel's new bytes, and not for another library", () => {
    const name = "etl-1-py3-none-any.whl";
    const key = (content, more = {}) =>
      linesOf(prepare({ pip: [name], ...more }, { [name]: content, "a.py": "" }), "environment");
    expect(key(WHEEL, { python: ["a.py"] })).toEqual(key(WHEEL));
    expect(key(wheel("etl", "1", {}))).not.toEqual(key(WHEEL));
  });

  it("warns once of all that is unpinned", () => {
    const pip = [
      "a",
      "B_b>=1",
      "c==1.*",
      "d==1",
      "e @ git+ssh://git@h.example/e@main",
      "f @ https://h.example/f-1-py3-none-any.whl",
      "g",
    ];
    const { text } = prepare({ pip, accept: [{ code: "package-unpinned", file: "g" }] });
    expect(text).toMatch(/^libraries.pip has no exact version for a, b-b, c and e, so .*\[package-unpinned]$/);
  });

  it.each([
    ["pandas=1.5.3", 'r.txt, line 2: "pandas=1.5.3" is not a requirement'],
    ["pandas 1.5.3", "is not a requirement"],
    ["-e .", "editable"],
    ["./vendor/lib", "Build a wheel"],
    ["x @ file:///home/me/x", "name==version"],
    ["--find-links ./wheels", "List local wheels"],
    ["--target /usr/lib", '"--target" cannot be used'],
    ["-r gone.txt", "gone.txt"],
    ["six==2", "pins six to both 1 and 2"],
    ["--index-url https://me:HUSH@feed.example/simple", "libraries.pipIndexUrl"],
    ["x @ git+https://HUSH@h.example/x", "libraries.pipIndexUrl"],
    ["https://a.example/x-1-py3-none-any.whl?sv=1&sig=HUSH", "libraries.pipIndexUrl"],
    ["-i ${INDEX}", "uses a variable"],
  ])("refuses %s", (line, message) => {
    const { text, refused } = prepare({ pip: "r.txt" }, { "r.txt": `six==1\n${line}\n` });
    expect(refused).toHaveLength(1);
    expect(text).toContain(message);
    expect(text).not.toContain("HUSH");
  });

  it.each([
    ["cp38-cp38-manylinux_2_17_x86_64.manylinux2014_x86_64", []],
    ["cp37-abi3-manylinux1_x86_64", []],
    ["cp38-cp38-manylinux_2_28_x86_64", ["wheel-incompatible"]],
    ["cp38-cp38-macosx_11_0_arm64", ["wheel-incompatible"]],
    ["cp39-abi3-linux_x86_64", ["wheel-incompatible"]],
    ["py3-none-any (1)", ["library-name"]],
  ])("checks a wheel for %s", (tags, refused) => {
    expect(prepare({ pip: ["*.whl"] }, { [`etl-1-${tags}.whl`]: WHEEL }).refused).toEqual(refused);
  });

  it("refuses a second main index, and Spark 2.4", () => {
    expect(prepare({ pip: ["-i https://a.example", "a==1"] }, {}, { privateIndex: true }).text).toContain("Keep one");
    expect(prepare({ pip: ["a==1"] }, {}, { sparkVersion: "2.4" }).refused).toEqual(["environment-unsupported"]);
  });
});

describe("libraries.conda", () => {
  it("adds the cluster's Python and pip, and warns of loose versions", () => {
    const result = prepare({ conda: ["numpy=1.24.4", "conda-forge::gdal=3.6", "tz==2023c", "scipy >=1.9,<2"] });
    expect(linesOf(result, "conda")).toEqual([
      "conda-forge::gdal=3.6",
      "numpy=1.24.4",
      "pip",
      "python=3.8",
      "scipy >=1.9,<2",
      "tz==2023c",
    ]);
    expect(result.text).toContain("no exact version for gdal and scipy,");
  });

  it("checks wheels against the Python that it installs", () => {
    const name = "etl-1-cp310-cp310-linux_x86_64.whl";
    expect(prepare({ conda: ["python=3.10"], pip: [name] }, { [name]: WHEEL }).text).toBe("");
  });

  it.each([
    [{ conda: ["python=3.12"] }, "package-invalid"],
    [{ conda: ["--prefix=/usr"] }, "package-invalid"],
    [{ conda: ["environment.yml"] }, "package-invalid"],
    [{ conda: ["a==1"], condaChannels: ["--force"] }, "package-invalid"],
    [{ conda: ["a==1"], condaChannels: ["https://me:pw@c.example"] }, "library-credential"],
  ])("refuses %j", (args, code) => expect(prepare(args).refused).toEqual([code]));
});

describe("libraries.maven, before Maven runs", () => {
  it.each([
    [["a:b"], '"group:artifact:version"'],
    [["a:b:[1,2)"], "one released version"],
    [["a:b:LATEST"], "one released version"],
    [["a:b:1.0-SNAPSHOT"], "one released version"],
    [["a:b</artifactId>:1"], "one released version"],
    [["io.delta:delta-core_2.13:2.3.0"], 'Use "io.delta:delta-core_2.12:2.3.0"'],
    [["a:b:1", "a:b:2"], "also listed with version 1"],
  ])("refuses %j", (maven, message) => expect(prepare({ maven }).text).toContain(message));

  it("refuses a login in a repository's URL", () => {
    const { text } = prepare({ maven: ["a:b:1"], mavenRepositories: { acme: "https://me:HUSH@m.example" } });
    expect(text).toMatch(/^libraries.mavenRepositories.acme: holds a credential. Put it in settings.xml/);
    expect(text).not.toContain("HUSH");
  });

  it.each([
    ['{ "formatVersion": 2 }', "Upgrade pulumi-hdinsight-spark"],
    ["{\n<<<<<<< HEAD\n", "merge conflict"],
    ['{ "formatVersion": 1 }', "is damaged"],
  ])("refuses the record %j", (lock, message) => {
    expect(prepare({ maven: ["a:b:1"] }, { "hdinsight-spark.lock.json": lock }).text).toContain(message);
  });
});
