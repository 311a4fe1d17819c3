import { describe, expect, test } from "vitest";
import { markerHolds } from "../../../src/libraries/python/markers";
import { prepare } from "../../support/libraries";

const linesOf = ({ libraries }, type: string) =>
  libraries.manifest.text.split("\n").flatMap((line) => (line.startsWith(`${type}\t`) ? [line.split("\t")[1]] : []));

describe("a marker", () => {
  test.each([
    ['python_version >= "3.9"', false],
    ['python_version < "3.10"', true],
    ['"3.7" < python_version and python_full_version != "3.9.0"', true],
    ['python_version == "3.8.*" and sys_platform == "win32"', false],
    ['os_name == "nt" or (platform_machine in "x86_64 AMD64" and extra != "dev")', true],
    ['os_name == "posix" or os_name == "nt" and python_version < "3"', true],
    ['platform_system not in "Linux Darwin"', false],
    ['platform_release >= "99"', true],
  ])("%s is %s on the nodes", (marker, holds) => expect(markerHolds(marker, "3.8")).toBe(holds));

  const EXPORT = 'attrs==23.1.0 ; python_version >= "3.10"\n';

  test("that leaves nothing to install is refused, with the Python that would do", () => {
    const { refused, text } = prepare({ pip: "r.txt" }, { "r.txt": EXPORT });
    expect([refused, text]).toEqual([["package-skipped"], expect.stringContaining('["python=3.10"]')]);
    expect(prepare({ pip: "r.txt", conda: ["python=3.10"] }, { "r.txt": EXPORT }).text).toBe("");
  });

  test("is named where it waits for a newer Python, and shown in the preview anyway", () => {
    const { text, libraries } = prepare(
      { pip: "r.txt" },
      { "r.txt": `${EXPORT}six==1.16.0\ncolorama==0.4.6 ; os_name == "nt"` },
    );
    expect(text).toMatch(/^libraries.pip: markers leave attrs out .*\[package-skipped]$/);
    expect(libraries.contents["pip:colorama"]).toBe("left out by its marker");
  });
});

describe("what PySpark cannot use", () => {
  test.each([
    [{ pip: ["pandas==2.0.1"] }, "pandas<2"],
    [{ pip: ["numpy>=1.24.1,<2"] }, "numpy<1.24"],
    [{ pip: ["pyspark==3.5.1"] }, "pyspark==3.3.*"],
    [{ conda: ["numpy=1.24.3"] }, "numpy<1.24"],
  ])("gets a warning, and is still installed: %j", (args, limit) => {
    const result = prepare(args);
    expect(result.text).toContain(`needs ${limit}`);
    expect(linesOf(result, "limit")).not.toContain(limit);
  });

  test("is kept from coming in as a dependency", () => {
    const result = prepare({ pip: ["pandas==1.5.3", "numpy>=1.20", "pyspark==3.3.4"] });
    expect([result.warned, linesOf(result, "limit")]).toEqual([
      ["package-unpinned"],
      ["numpy<1.24", "pandas<2", "pyspark==3.3.*"],
    ]);
  });
});

test.each([
  [{ pip: "pyproject.toml" }, "uv pip compile pyproject.toml"],
  [{ pip: ["app/uv.lock"] }, "uv export"],
  [{ pip: ["-r Poetry.lock"] }, "poetry export"],
  [{ pip: ["Pipfile"] }, "pipenv requirements"],
  [{ pip: ["environment.yml"] }, "libraries.conda"],
  [{ conda: ["env.yaml"] }, "conda env export"],
  [{ pip: ["requirements-dev.lock"] }, "does not exist"],
])("a file's name is never installed as a package: %j", (args, advice) => {
  const { refused, text } = prepare(args);
  expect([refused.length, text]).toEqual([1, expect.stringContaining(advice)]);
});

test("a file of any name is read from a list too, and a package that looks like a file is installed", () => {
  const result = prepare({ pip: ["pinned.deps", "ruamel.yaml==0.18.6"] }, { "pinned.deps": "six==1.16.0" });
  expect(linesOf(result, "pip")).toEqual(["ruamel.yaml==0.18.6", "six==1.16.0"]);
});

test.each([
  ["ruamel.yaml=0.17.21", "python=3.8"],
  ["gdal[version='>=3.6']", "python=3.8"],
  ["python", "python=3.8"],
  ["python>=3.9,<3.12", "python=3.9"],
])("conda takes %s, with %s", (spec, python) => {
  expect(linesOf(prepare({ conda: [spec] }), "conda")).toEqual(expect.arrayContaining([spec, python]));
});

test.each(["wasbs://libs@acme.blob.core.windows.net/**/*.jar", "wasbs://libs@acme.blob.core.windows.net/a%20b.jar"])(
  "%s means something else to Hadoop, and gets a warning",
  (uri) => expect(prepare({ jars: [uri] }).warned).toEqual(["library-uri"]),
);
