import { buildSync } from "esbuild";
import { expect, test } from "vitest";

test("importing the reconciler loads none of Azure's packages", () => {
  const { metafile } = buildSync({
    entryPoints: ["src/live/index.ts"],
    bundle: true,
    packages: "external",
    platform: "node",
    metafile: true,
    write: false,
  });
  const loaded = new Set(["src/live/index.ts"]);
  for (const file of loaded) {
    for (const { path, kind } of metafile.inputs[file]?.imports ?? []) if (kind !== "dynamic-import") loaded.add(path);
  }
  expect(loaded).toContain("src/live/azure/provider-settings.ts");
  expect([...loaded].filter((path) => /^(@azure|node-forge)/.test(path))).toEqual([]);
});
