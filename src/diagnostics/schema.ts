import type * as z from "zod/v4/core";
import { mayBeSecret } from "../common/credentials";
import { isOutput } from "../common/pulumi-internals";
import { type Findings, formatPath } from "./findings";
import { didYouMean } from "./suggest";

type Path = readonly PropertyKey[];
type Schema<T> = z.$ZodType<T> & { safeParse(value: unknown, options: object): z.util.SafeParseResult<T> };

/** Whether a value is a promise or a Pulumi `Output`, told without loading Pulumi. */
export function isDeferred(value: unknown): boolean {
  return value instanceof Promise || isOutput(value);
}

export function refuseDeferred(path: string, findings: Findings): void {
  findings.refuse("not-plain", path, "must be a plain value, not an Output or a promise: the plan depends on it.");
}

/**
 * Checks `value` against a schema and files each issue as a problem below `path`.
 * A check's own `error` text should say what is allowed, as in "a whole number from 1 to 64".
 */
export function parse<T>(schema: Schema<T>, value: unknown, path: Path, findings: Findings): T | undefined {
  const result = schema.safeParse(value, { reportInput: true, error: describeAllowed });
  if (result.success) return result.data;
  for (const issue of result.error.issues) report(issue, [...path, ...issue.path], findings);
  return undefined;
}

/** A schema for each field of an interface, so that the compiler keeps the two in step. */
export type Shape<T> = { readonly [Key in keyof T]-?: z.$ZodType<T[Key]> };

/**
 * Like `parse` for an object, but returns its well-formed fields when others are not, so that one mistake does not
 * hide what further checks would say of the rest. A field whose only fault is an unknown key in it is kept.
 */
export function parseFields<S extends Schema<object> & { readonly shape: object }>(
  schema: S,
  value: unknown,
  path: Path,
  findings: Findings,
): Partial<z.output<S>> {
  if (isDeferred(value)) {
    refuseDeferred(formatPath(path), findings);
    return {};
  }
  const result = schema.safeParse(value, { reportInput: true, error: describeAllowed });
  if (result.success) return result.data;
  const { issues } = result.error;
  for (const issue of issues) report(issue, [...path, ...issue.path], findings);
  const malformed = new Set<unknown>(
    issues.filter(({ code }) => code !== "unrecognized_keys").map((issue) => issue.path[0]),
  );
  if (malformed.has(undefined)) return {};
  const given = value as Readonly<Record<string, unknown>>;
  const kept = Object.keys(schema.shape).filter((key) => !malformed.has(key) && given[key] !== undefined);
  return Object.fromEntries(kept.map((key) => [key, given[key]])) as Partial<z.output<S>>;
}

function describeAllowed(issue: z.$ZodRawIssue): string {
  switch (issue.code) {
    case "unrecognized_keys":
      return Object.keys((issue.inst as z.$ZodObject)._zod.def.shape).join(", ");
    case "invalid_value":
      return `one of ${issue.values.map((value) => JSON.stringify(value)).join(", ")}`;
    case "invalid_type":
      return TYPE_NAMES[issue.expected] ?? `a ${issue.expected}`;
    case "too_small":
      return `at least ${issue.minimum}${UNITS[issue.origin] ?? ""}`;
    case "too_big":
      return `at most ${issue.maximum}${UNITS[issue.origin] ?? ""}`;
    default:
      return "a value of the documented form";
  }
}

const TYPE_NAMES: Partial<Record<string, string>> = {
  array: "a list",
  boolean: "true or false",
  int: "a whole number",
  object: "an object",
  record: "an object",
};
const UNITS: Partial<Record<string, string>> = { array: " item(s)", string: " character(s)" };

function report(issue: z.$ZodIssue, path: Path, findings: Findings): void {
  const where = formatPath(path);
  if (isDeferred(issue.input)) {
    if (findings.problems.some((problem) => problem.path === where)) return;
    refuseDeferred(where, findings);
  } else if (issue.code === "unrecognized_keys") {
    for (const key of issue.keys) {
      const hint = didYouMean(key, issue.message.split(", ")) || ` Allowed here: ${issue.message}.`;
      findings.refuse("unknown-argument", formatPath([...path, key]), `is not an argument.${hint}`);
    }
  } else if (issue.input === undefined) {
    findings.refuse("missing-argument", where, `is required. Give ${issue.message}.`);
  } else {
    const hint = issue.code === "invalid_value" ? hintFor(issue.input, issue.values) : "";
    findings.refuse("invalid-argument", where, `must be ${issue.message}, not ${show(issue.input, where)}.${hint}`);
  }
}

function hintFor(value: unknown, allowed: readonly unknown[]): string {
  if (typeof value === "string") return didYouMean(value, allowed.map(String));
  return typeof value === "number" && allowed.includes(String(value)) ? " Put it in quotes." : "";
}

function show(value: unknown, where: string): string {
  if (value === null) return "null";
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (typeof value === "object") return "an object";
  if (typeof value === "function" || mayBeSecret(where)) return `this ${typeof value}`;
  return typeof value === "string" ? JSON.stringify(value.slice(0, 80)) : `${value as number}`;
}
