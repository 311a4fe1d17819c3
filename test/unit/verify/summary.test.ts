import { expect, test } from "vitest";
import { causeIn } from "../../../scripts/verify/summary";

const row = (resource, ...lines) => [`  ${resource}:`, ...lines.map((line) => `    ${line}`), ""].join("\n");
const summary = (...rows) => ["Diagnostics:", ...rows, "Resources:", "    + 9 created", "", "Duration: 4s"].join("\n");

const REFUSAL = '1 error occurred:\n    \t* Status=200 Code="StoragePermissionsBlockedForMsi"';
const stack = (...lines) => row("pulumi:pulumi:Stack (verify)", ...lines, "error: update failed");
const cluster = row("azure-native:hdinsight:Cluster (verify)", `error: ${REFUSAL}`);
const blob = row("azure-native:storage:Blob (jar)", "error: Upload refused.", "warning: Retried twice.");

test.each([
  ["a resource's error, without the stack's", [stack(), cluster], REFUSAL],
  ["the error of each resource", [stack(), cluster, blob], `${REFUSAL}\nUpload refused.`],
  [
    "an error that shares the stack's row",
    [stack("error: The program threw."), row("a:b:C (d)")],
    "The program threw.",
  ],
  ["the stack's error, if there is no other", [stack(), row("a:b:C (d)", "warning: Slow.")], "update failed"],
])("in any order of the rows, the cause is %s", (_, rows, cause) => {
  expect(causeIn(summary(...rows))).toBe(cause);
  expect(causeIn(summary(...rows.toReversed()))).toBe(cause);
});

test("a run that ends before its summary has no cause there", () => {
  expect(causeIn("Updating (verify):\n")).toBeUndefined();
});
