import { expect, test } from "vitest";
import { loadedBy } from "../../support/imports";

test("importing the reconciler loads none of Azure's packages", () => {
  const loaded = loadedBy("src/live/index.ts");
  expect(loaded).toContain("src/live/azure/provider-settings.ts");
  expect(loaded.filter((path) => /^(@azure|node-forge)/.test(path))).toEqual([]);
});
