import { readFileSync } from "node:fs";
import { join } from "node:path";
import { globSync } from "tinyglobby";
import { expect, test } from "vitest";
import { ALL_CODES } from "../../../src/diagnostics/codes";

test("every documented code is one that the source gives", () => {
  const files = globSync("**/*.ts", {
    cwd: join(__dirname, "../../../src"),
    ignore: "diagnostics/codes",
    absolute: true,
  });
  const source = files.map((file) => readFileSync(file, "utf8")).join("\n");
  expect(ALL_CODES.filter((code) => !source.includes(`"${code}"`))).toEqual([]);
});
