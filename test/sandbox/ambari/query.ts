import { isObject, type Json, refuse } from "../world";

const DIRECTIVE = /^(fields|minimal_response|sortBy|page_size|from|to|_)=/;

const valueAt = (item: Json, path: string): Json => path.split("/").reduce((value, key) => value?.[key], item);

/** One of Ambari's predicates: comparisons and `.in(...)`, joined by `&`, `|`, `!` and brackets. */
export function matches(item: Json, predicate: string): boolean {
  const tokens: string[] = predicate.match(/[^&|()!][^&|()]*\.in\([^)]*\)|[&|()!]|[^&|()]+/g) ?? [];
  const skip = (token: string) => tokens[0] === token && Boolean(tokens.shift());
  const joined = (operator: string, operand: () => boolean) => {
    const results = [operand()];
    while (skip(operator)) results.push(operand());
    return results;
  };
  const any = (): boolean => joined("|", () => joined("&", single).every(Boolean)).some(Boolean);
  const single = (): boolean => {
    if (skip("!")) return !single();
    if (!skip("(")) return compare(item, tokens.shift() ?? "");
    const result = any();
    skip(")");
    return result;
  };
  return tokens.length === 0 || any();
}

function compare(item: Json, comparison: string): boolean {
  const [, path, operator, operand] = /^(.+?)(\.in\(|!=|<=|>=|=|<|>)(.*?)\)?$/.exec(comparison) ?? [];
  const value = path && valueAt(item, path);
  if (value === undefined) {
    refuse(400, "BadRequest", `The properties [${path ?? comparison}] specified in the predicate are not supported.`);
  }
  const text = String(value);
  const difference = Number(value) - Number(operand);
  return {
    ".in(": operand.split(",").includes(text),
    "=": text === operand,
    "!=": text !== operand,
    "<": difference < 0,
    "<=": difference <= 0,
    ">": difference > 0,
    ">=": difference >= 0,
  }[operator]!;
}

function pick(value: Json, paths: string[][]): Json {
  if (paths.some(([key]) => key === undefined || key === "*")) return value;
  if (Array.isArray(value)) return value.map((each) => pick(each, paths));
  if (!isObject(value)) return value;
  const entries = Object.entries(value).flatMap(([key, inner]) => {
    const below = paths.filter(([first]) => first === key).map((path) => path.slice(1));
    return below.length > 0 ? [[key, pick(inner, below)]] : [];
  });
  return Object.fromEntries(entries);
}

/** An item cut down to its keys and the query's `fields`. Without `fields` it is cut down to `defaults`. */
export function project(item: Json, query: string, keys: string[], defaults = ["*"]): Json {
  const fields = new URLSearchParams(query).get("fields")?.split(",") ?? defaults;
  return pick(
    item,
    [...keys, ...fields].map((field) => field.split("/")),
  );
}

/** A collection as Ambari answers it: filtered, sorted, paged, and with only the keys unless more is asked for. */
export function collection(items: Json[], query: string, keys: string[], defaults: string[] = []): Json {
  const terms = decodeURIComponent(query).split("&");
  const predicate = terms.filter((term) => term && !DIRECTIVE.test(term)).join("&");
  const directives = new URLSearchParams(query);
  const found = items.filter((item) => matches(item, predicate));
  const [, sortKey, direction] = /^(.+?)(?:\.(asc|desc))?$/.exec(directives.get("sortBy") ?? "") ?? [];
  if (sortKey) found.sort((a, b) => (valueAt(a, sortKey) < valueAt(b, sortKey) === (direction === "desc") ? 1 : -1));
  const size = Number(directives.get("page_size") ?? found.length);
  const from = directives.get("to") === "end" ? Math.max(0, found.length - size) : Number(directives.get("from")) || 0;
  // Ambari also returns the properties that the predicate names.
  const named = predicate.match(/\w+(\/\w+)+(?=\.in\(|[!=<>])/g) ?? [];
  return { items: found.slice(from, from + size).map((item) => project(item, query, [...keys, ...named], defaults)) };
}
