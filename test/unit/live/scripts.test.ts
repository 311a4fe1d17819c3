import { expect, test } from "vitest";
import { isPersistedAs } from "../../../src/live/azure/scripts";

const script = (query, more = {}) => ({
  uri: `https://a.example/s.sh${query}`,
  parameters: "1",
  roles: ["headnode", "workernode"],
  ...more,
});
const wanted = script("?sig=new");

test.each([
  ["the same, with roles in another order", script("?sig=new", { roles: ["WorkerNode", "headnode"] }), undefined, true],
  ["other parameters", script("?sig=new", { parameters: "2" }), wanted, false],
  ["fewer roles", script("?sig=new", { roles: ["headnode"] }), wanted, false],
  ["another signature", script("?sig=old"), wanted, false],
  ["a masked signature that has not been rotated", script("?sig=*****"), wanted, true],
  ["a dropped query that has not been rotated", script(""), wanted, true],
  ["a masked signature that has been rotated", script("?sig=REDACTED"), script("?sig=old"), false],
])("a persisted script with %s", (_name, live, known, expected) =>
  expect(isPersistedAs(live, wanted, known)).toBe(expected),
);
