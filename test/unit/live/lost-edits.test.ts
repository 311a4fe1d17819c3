import { expect, test } from "vitest";
import { withLostEdits } from "../../../src/live/ambari/lost-edits";

test.each([
  ["a hand edit is merged in", { a: "1", b: "theirs", c: "1" }, { a: "ours", b: "theirs", c: "1" }],
  ["a configuration group's version is not", { b: "override" }, { a: "ours", b: "1", c: "1" }],
])("of a version between our read and our write, %s", async (_name, between, expected) => {
  const versions = [
    { tag: "ours", version: 3, properties: { a: "ours", b: "1", c: "1" } },
    { tag: "between", version: 2, properties: between },
    { tag: "base", version: 1, properties: { a: "1", b: "1", c: "1" } },
  ];
  const ambari = {
    history: async () => versions,
    read: async (_type, tag) => versions.find((each) => each.tag === tag),
  };
  const writes = [{ tag: "ours", base: "base", latest: 1 }];
  expect(await withLostEdits(ambari, "type", versions[0].properties, writes)).toEqual(expected);
});
