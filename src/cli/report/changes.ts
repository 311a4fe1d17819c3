import { looksLikeCredential } from "../../common/credentials";
import { isPlainObject, keysOf, getOwn } from "../../common/records";
import { UNKNOWN } from "../../common/pulumi-internals";
import { SECRET } from "./secrets";

/** One value before and after, as text that is safe to show. It is absent where it is not set. */
export interface Change {
  readonly path: readonly string[];
  readonly before?: string;
  readonly after?: string;
}

export interface Comparison {
  readonly changes: readonly Change[];
  /** Values that the engine hides on both sides. They may or may not differ. */
  readonly hidden: readonly Change[];
}

/** Compares two trees leaf by leaf. A list is a leaf. */
export function compare(olds: unknown, news: unknown, { keysNameValues = true } = {}): Comparison {
  const leaves = pairs(olds, news, []);
  return {
    changes: leaves.filter(({ before, after }) => before !== after).map((leaf) => masked(leaf, keysNameValues)),
    hidden: leaves.filter(({ before, after }) => before === SECRET && after === SECRET),
  };
}

/** A part of a tree. All the parts of what is secret or not known yet are so too. */
export function at(tree: unknown, ...path: string[]): unknown {
  return path.reduce((value, key) => {
    if (isOpaque(value)) return value;
    return isPlainObject(value) ? getOwn(value, key) : undefined;
  }, tree);
}

/** The keys of those trees that are maps, sorted. */
export function branchesOf(...trees: unknown[]): string[] {
  return keysOf(...trees.filter(isPlainObject)).sort();
}

export function asText(value: unknown): string | undefined {
  return typeof value === "string" || value === undefined ? value : JSON.stringify(value);
}

function pairs(olds: unknown, news: unknown, path: readonly string[]): Change[] {
  const keys = branchesOf(olds, news);
  const below = keys.flatMap((key) => pairs(at(olds, key), at(news, key), [...path, key]));
  const [before, after] = [olds, news].map((value) =>
    isPlainObject(value) || (isOpaque(value) && keys.length > 0) ? undefined : asText(value),
  );
  return before === undefined && after === undefined ? below : [{ path, before, after }, ...below];
}

/** Both sides are hidden if either must be: a value that has just been made a secret is still plain in the old state. */
function masked(change: Change, keysNameValues: boolean): Change {
  const { path, before, after } = change;
  const key = keysNameValues ? (path.at(-1) ?? "") : "";
  if (![before, after].some((value) => value === SECRET || looksLikeCredential(key, value))) return change;
  const hide = (value?: string): string | undefined => (value === undefined || value === UNKNOWN ? value : SECRET);
  return { path, before: hide(before), after: hide(after) };
}

function isOpaque(value: unknown): boolean {
  return value === SECRET || value === UNKNOWN;
}
