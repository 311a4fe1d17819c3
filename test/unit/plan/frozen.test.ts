import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { plan } from "./support";

// A changed number restarts Spark on every cluster that upgrades. Edit the table by hand, on purpose, and say so in
// the release notes. It is no snapshot, so that no flag of the test runner can rewrite it.
const rows = readFileSync(join(__dirname, "frozen-plans.tsv"), "utf8").trimEnd().split("\n");
const [[, ...keys], ...frozen] = rows.map((row) => row.split("\t"));

it.each(frozen)("keeps the plan for %s", (args, ...values) => {
  const { sparkDefaults, yarnSite } = plan(JSON.parse(args));
  const expected = keys.map((key, column) => [key, values[column]]).filter(([, value]) => value !== "-");
  expect({ ...sparkDefaults, ...yarnSite }).toEqual(Object.fromEntries(expected));
});
