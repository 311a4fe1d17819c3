import { readdirSync } from "node:fs";
import { afterEach, describe, expect, it, vi } from "vitest";
import { command } from "../../../src/cli/check";
import { run } from "../../../src/cli/run";
import { channel } from "../../../src/cli/terminal";
import { classFile, jar, wheel, zip } from "../../support/archives";
import { folderWith } from "../../support/libraries";

const FILES = {
  "lib/a.jar": jar("a/A"),
  "lib/README.md": "",
  "lib/._a.jar": "",
  "etl/__init__.py": "",
  "requirements.txt": "six==1.16.0\n",
  "bad/new.jar": zip({ "n/N.class": classFile(17) }),
  "bad/copy.jar": jar("a/A"),
  "bad/fast-1-cp38-cp38-linux_x86_64.whl": wheel("fast", "1", { "fast.so": "" }),
};

async function check(...args: string[]) {
  const root = folderWith(FILES);
  vi.spyOn(process, "cwd").mockReturnValue(root);
  const output = { out: "", err: "" };
  const to = (name: "out" | "err") => channel({ write: (text) => (output[name] += text) }, {});
  const code = await run({ check: ["", () => ({ command })] }, ["check", ...args], { out: to("out"), err: to("err") });
  return { code, ...output, root };
}

afterEach(() => vi.restoreAllMocks());

describe("hdinsight-spark check", () => {
  it("passes folders, packages and requirements, and leaves nothing behind", async () => {
    const result = await check("lib", "etl", "requirements.txt");
    expect(result).toMatchObject({ code: 0, out: "Checked 3 files for Spark 3.3: 0 errors, 1 warning.\n" });
    expect(result.err).toMatch(/uv is not on PATH.*\[packages-unchecked]/);
    expect(readdirSync(result.root)).not.toContain(".hdinsight-spark");
  });

  it("reports every finding, by file", async () => {
    const { code, out } = await check("lib/*.jar", "bad", "lib/b.jar", "lib/README.md", "--json");
    const { problems, warnings } = JSON.parse(out);
    expect(code).toBe(1);
    expect(problems.map(({ path, code }) => `${path} ${code}`).sort()).toEqual([
      "bad/fast-1-cp38-cp38-linux_x86_64.whl python-native-code",
      "bad/new.jar jar-java-version",
      "lib/README.md library-not-found",
      "lib/b.jar library-not-found",
    ]);
    expect(warnings.map(({ code }) => code)).toEqual(["jar-duplicate-class"]);
  });

  it.each([
    [["lib", "bad/copy.jar"], 0, "warning: a.jar and copy.jar"],
    [["lib", "bad/copy.jar", "--strict"], 1, "warning: a.jar and copy.jar"],
    [["bad", "--pip", "--accept", "jar-java-version:new.jar", "--strict"], 0, ""],
    [["lib", "--accept", "jar-java-verson:x"], 1, 'Did you mean "jar-java-version"?'],
    [["requirements.txt", "--spark-version", "2.4"], 1, "needs Python 3"],
    [[], 1, "PATH: is required"],
  ])("with %j exits with %i", async (args, code, message) => {
    expect(await check(...args)).toMatchObject({ code, err: message && expect.stringContaining(message) });
  });
});
