// `libraries.pip` against the real uv and the real index.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { prepare } from "../support/libraries";
import { uvFolder } from "../support/node-programs";
import { hasTools } from "../support/tools";

describe.runIf(hasTools("The resolver", "python3"))("uv", () => {
  beforeEach(async () => void vi.stubEnv("HDINSIGHT_SPARK_UV", join(await uvFolder(), "uv")));
  afterEach(() => void vi.unstubAllEnvs());

  test("chooses versions that PySpark can use, and the lock file stands in for it later", () => {
    const first = prepare({ pip: ["pandas"] });
    expect([first.text, first.libraries.contents]).toMatchObject([
      "",
      { "pip:pandas": "1.5.3", "pip:numpy": "1.23.5" },
    ]);
    expect(readFileSync(join(first.root, "hdinsight-spark.lock.json"), "utf8")).toContain('"numpy": "1.23.5"');

    vi.stubEnv("HDINSIGHT_SPARK_UV", "no-such-program");
    expect(prepare({ pip: ["pandas"] }, first.root).libraries.manifest).toEqual(first.libraries.manifest);
    expect(prepare({ pip: ["six==1.16.0"] }, first.root).codes).toEqual(["packages-unchecked"]);
  });

  test("names each line that cannot install on the nodes", () => {
    const { warned, text } = prepare({
      pip: ["pywin32==305", "scipy==1.14.1", "six==1.16.0", "six-misspelt-name-0==1.0"],
    });
    expect(warned).toEqual(Array(3).fill("package-unresolvable"));
    for (const name of ["pywin32", "scipy", "six-misspelt-name-0"]) expect(text).toContain(name);
  });

  test("finds pins that conflict, and a dependency that is past PySpark's limits", () => {
    expect(prepare({ pip: ["requests==2.25.1", "urllib3==2.0.7"] }).warned).toEqual(["package-unresolvable"]);
    expect(
      prepare({
        pip: ["scipy==1.15.3", "contourpy==1.3.2", "pandas-stubs==2.2.2.240909", "xarray==2024.10.0"],
        conda: ["python=3.10"],
      }).text,
    ).toMatch(/needs numpy .*\[package-incompatible]/);
  });

  test("says so if the index does not answer, and repeats no login", () => {
    vi.stubEnv("UV_HTTP_RETRIES", "0");
    const context = { privateIndex: true, indexUrl: "http://me:hidden@127.0.0.1:1/hidden/simple" };
    const { codes, text } = prepare({ pip: ["six==1.16.0"] }, {}, context);
    expect([codes, text.includes("hidden")]).toEqual([["packages-unchecked"], false]);
  });
});
