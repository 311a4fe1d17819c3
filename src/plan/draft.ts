import { Findings } from "../diagnostics";
import { assemblePlan } from "./assemble";
import type { SparkPlan } from "./result";
import { parsePlanArgs } from "./schema";

/** `planSpark` for a caller that reports problems of its own as well. Relative files start at `context.root`. */
export function draftPlan(args: unknown, context: { root: string }, findings: Findings): SparkPlan | undefined {
  // The plan's warnings are its own, and the caller's problems must not stop it.
  const own = new Findings();
  const plan = assemblePlan(parsePlanArgs(args, own), context.root, own);
  for (const { code, path, message } of own.problems) findings.refuse(code, path, message);
  for (const { code, message } of own.warnings) findings.warn(code, message);
  return plan;
}
