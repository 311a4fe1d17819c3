import type { Json } from "../../sandbox/world";
import { type Edit, GATEWAY_URL, type Series, type Start } from "./edit";

/** A program's arguments, and the project's files. */
export type Program = Required<Pick<Start, "args" | "files">>;

/** Rows that the engine makes in one update. */
export interface Batch {
  edits: Edit[];
  /** The rows of the batches before it. */
  earlier: Edit[];
  replaces: boolean;
}

const ORDER = { "in place": 0, "that child": 0, "no edit": 1, replaces: 2 };

/**
 * One command of the engine takes seconds, so rows with the same effect go together, each as early as its `after`
 * allows. A batch starts from arguments that are computed, so it needs no other batch to have run.
 */
export function batchesOf({ edits }: Series): Batch[] {
  const depth = ({ after }: Edit): number => {
    if (after === undefined) return 0;
    const first = edits.find((edit) => edit.arguments.includes(after) || edit.change === after);
    if (!first) throw new Error(`The series has no row for ${after}.`);
    return depth(first) + 1;
  };
  const rank = (edit: Edit) => depth(edit) * 3 + ORDER[edit.effect];
  const sorted = edits.toSorted((a, b) => rank(a) - rank(b));
  return [...new Set(sorted.map(rank))].map((own) => {
    const together = sorted.filter((edit) => rank(edit) === own);
    const earlier = sorted.filter((edit) => rank(edit) < own);
    return { edits: together, earlier, replaces: together[0].effect === "replaces" };
  });
}

export const titleOf = (edit: Edit) => [edit.arguments[0], ...(edit.change ? [edit.change] : [])].join(", ");

const segments = (path: string) => path.replaceAll("[]", ".0").split(".");

export const valueAt = (args: Json, path: string) => segments(path).reduce((value, key) => value?.[key], args);

/** The program of a series after these edits. */
export function programAfter(start: Start, edits: Edit[]): Program {
  const args = structuredClone(start.args);
  for (const edit of edits) {
    for (const [path, value] of Object.entries({ [edit.arguments[0]]: edit.to, ...edit.with })) {
      const keys = segments(path);
      const last = keys.pop()!;
      keys.reduce((parent, key) => (parent[key] ??= {}), args)[last] = structuredClone(value);
    }
  }
  return { args, files: Object.assign({}, start.files, ...edits.map(({ files }) => files)) };
}

export const withGateway = (args: Json, url: string): Json =>
  JSON.parse(JSON.stringify(args).replaceAll(GATEWAY_URL, url));

/** The warning that a row's edit replaces the cluster. */
export const replacementWarning = (path: string) =>
  new RegExp(`edit of .*${path.split("[")[0]}.* replaces the cluster.*down for`);
