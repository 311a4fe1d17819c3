import type { SparkVersion } from "../../catalog/versions";
import type { Findings } from "../../diagnostics";
import { checkKey, checkValue } from "./check";

export { redactPlan } from "./redact";
export { encodeProperty } from "./encode";

/** Checks the key and the value of a Spark setting that is no part of the plan. */
export function checkOtherSetting(
  key: string,
  value: string,
  context: { sparkVersion: SparkVersion; path: string; secret: boolean },
  findings: Findings,
): void {
  checkKey({ key, source: "configurations", path: context.path }, context.sparkVersion, "job", findings);
  checkSetting(key, value, context, findings);
}

/** Checks a value that was not known when the plan was made. Its key was checked then. */
export function checkSetting(
  key: string,
  value: string,
  context: { sparkVersion: SparkVersion; path: string; secret: boolean },
  findings: Findings,
): void {
  checkValue({ key, value, source: "sparkConf", path: context.path }, context, findings);
}
