import { setImmediate } from "node:timers/promises";
import type { CustomResourceOptions } from "@pulumi/pulumi";
import { isOutput } from "../../common/pulumi-internals";
import { isPlainObject, keysOf, mapValues } from "../../common/records";
import type { Checks } from "../checks";
import type { Transform } from "../subjects/transform";

/** A child as the user's transform left it. */
export interface ChildSpec<Args> {
  readonly name: string;
  readonly args: Args;
  readonly opts: CustomResourceOptions;
  /** The arguments that the transform changed only in what it returned. Release 0.1.0 ignored those. */
  readonly returned?: readonly string[];
}

/** Runs a transform on a copy of a child. One whose work would be lost is refused under `path`. */
export function applyTransform<Args>(
  transform: Transform<Args> | undefined,
  child: ChildSpec<Args>,
  path: string,
  checks: Checks,
): ChildSpec<Args> {
  const spec = clonePlain(child);
  const result: unknown = transform?.(spec.args, spec.opts, spec.name);
  const refuse = (message: string): void => {
    if (!checks.problems.some((problem) => problem.path === path)) checks.refuse("transform-ignored", path, message);
  };
  // An arrow function returns the value of its assignment, whether that is meant or not.
  if (holds(spec, result)) return spec;
  if (result instanceof Promise) {
    const snapshot = clonePlain(spec);
    const isDone = result.then((value) => isSame(snapshot, spec) && (!isPlainObject(value) || holds(spec, value)));
    checks.wait(Promise.race([isDone, setImmediate(false)]).then((done) => done || refuse(TOO_LATE)));
  }
  if (isOutput(result)) refuse(TOO_LATE);
  if (!isPlainObject(result)) return spec;

  const inPlace = spec.args as Record<string, unknown>;
  const withArgs = (args: Record<string, unknown>, opts: unknown): ChildSpec<Args> => ({
    name: spec.name,
    args: args as Args,
    opts: isPlainObject(opts) ? opts : spec.opts,
    returned: keysOf(inPlace, args).filter((key) => !isSame(inPlace[key], args[key])),
  });
  if (isPlainObject(result.props)) return withArgs(result.props, result.opts);
  const keys = keysOf(inPlace);
  if (keys.filter((key) => key in result).length > keys.length / 2) return withArgs(result, undefined);
  refuse(
    "returns only a part of the child's arguments. Return all of them, as in { ...args, sku }, or change args in place.",
  );
  return spec;
}

const TOO_LATE =
  "returns a promise or an Output, and the child is declared before that resolves. Change args before the function " +
  "returns; a value that comes later can be assigned as a promise or an Output.";

/** Copies objects and lists, and keeps `Output`s and assets, so that a transform changes one child alone. */
function clonePlain<T>(value: T): T {
  if (Array.isArray(value)) return value.map(clonePlain) as T;
  return isPlainObject(value) ? (mapValues(value, clonePlain) as T) : value;
}

export function isBranch(value: unknown): value is Record<string, unknown> {
  return Array.isArray(value) || isPlainObject(value);
}

function holds(tree: unknown, value: unknown): boolean {
  return tree === value || (isBranch(tree) && Object.values(tree).some((branch) => holds(branch, value)));
}

/** Compares the plain parts by value, and all else by identity. */
function isSame(a: unknown, b: unknown): boolean {
  return isBranch(a) && isBranch(b) ? keysOf(a, b).every((key) => isSame(a[key], b[key])) : Object.is(a, b);
}
