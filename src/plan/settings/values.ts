import type { ValueType } from "../../catalog/spark-keys";
import { didYouMean } from "../../diagnostics";
import { MIN_HEAP_MIB } from "../sizing/container";
import { parseBytes, parseMiB, parseMicroseconds, respellSize } from "../units";
import { isTimeZone } from "./time-zone";

type Of<K extends ValueType["kind"]> = Extract<ValueType, { kind: K }>;

/** What a value should have been, and a hint that is drawn from the value itself. */
interface Expected {
  readonly what: string;
  readonly hint?: string;
}

const FAR = 2n ** 62n;
const COMPARISONS: Partial<Record<string, [words: string, holds: (value: number, limit: number) => boolean]>> = {
  ">": ["above", (value, limit) => value > limit],
  ">=": ["at least", (value, limit) => value >= limit],
  "<": ["below", (value, limit) => value < limit],
  "<=": ["at most", (value, limit) => value <= limit],
};
const SHOWN_CHARACTERS = 80;
const JAVA_DOUBLE = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?[df]?$/i;
const UNIT_NAMES = {
  b: "bytes",
  k: "KiB",
  m: "MiB",
  us: "microseconds",
  ms: "milliseconds",
  s: "seconds",
  min: "minutes",
};

/** Why Spark would refuse a value, as a predicate ("must be ..."), or nothing if it would not. */
export function describeFault(type: ValueType, value: string, secret: boolean): string | undefined {
  const expected = expectation(type, value.trim());
  if (expected === undefined) return undefined;
  if (secret) return `must be ${expected.what}.`;
  const shown = value.length > SHOWN_CHARACTERS ? `${value.slice(0, SHOWN_CHARACTERS)}...` : value;
  return `must be ${expected.what}, not ${JSON.stringify(shown)}.${expected.hint ?? ""}`;
}

function expectation(type: ValueType, text: string): Expected | undefined {
  switch (type.kind) {
    case "boolean":
      return unless(/^(true|false)$/i.test(text), "true or false");
    case "integer":
      return integer(type, text);
    case "number":
      return number(type, text);
    case "size":
      return size(type, text);
    case "heap":
      return heap(type, text);
    case "time":
      return time(type, text);
    case "timeZone":
      return unless(isTimeZone(text), 'a time zone such as "Europe/Berlin" or "+01:00" (Java has no Windows names)');
    case "choice":
      return choice(type, text);
    case "javaOptions":
      return javaOptions(type, text);
    case "uris":
      return list(text, isUri, "a list of paths or URIs with commas between, each blank in them written as %20");
    case "coordinates":
      return list(text, (entry) => /^[\w.-]+:[\w.-]+:[\w.+-]+$/.test(entry), "a list of group:artifact:version");
    case "exclusions":
      return list(text, (entry) => /^[\w.*-]+:[\w.*-]+$/.test(entry), "a list of group:artifact");
    case "classPath":
    case "text":
      return undefined;
  }
}

function unless(valid: boolean, what: string, hint?: string): Expected | undefined {
  return valid ? undefined : { what, hint };
}

function write(spelling: string | undefined): string | undefined {
  return spelling === undefined ? undefined : ` Write "${spelling}".`;
}

function integer({ min, max }: Of<"integer">, text: string): Expected | undefined {
  const value = /^[+-]?\d{1,30}$/.test(text) ? BigInt(text) : undefined;
  if (value !== undefined && value >= min && value <= max) return undefined;
  if (value !== undefined || min >= 0n) return { what: `a whole number from ${min} to ${max}` };
  return { what: "a whole number", hint: write(max > 2n ** 31n ? parseBytes(text)?.toString() : undefined) };
}

function number({ bounds = [] }: Of<"number">, text: string): Expected | undefined {
  const value = JAVA_DOUBLE.test(text) ? parseFloat(text) : NaN;
  const limits = bounds.map((bound) => {
    const [, operator = "", limit] = /^([<>]=?)(.*)/.exec(bound) ?? [];
    const [words, holds] = COMPARISONS[operator] ?? [];
    return { words: `${words} ${limit}`, holds: holds?.(value, Number(limit)) };
  });
  const what = `a number ${limits.map(({ words }) => words).join(" and ")}`.trim();
  const isValid = Number.isFinite(value) && limits.every(({ holds }) => holds);
  return unless(isValid, bounds.join() === ">=0,<=1" ? "a fraction from 0 to 1" : what);
}

function size(type: Of<"size">, text: string): Expected | undefined {
  const { unit, signed, below } = type;
  const bytes = parseBytes(text, unit);
  if (bytes === undefined) {
    const what = `a whole number with k, m, g or t, such as "512m" (a bare number is ${UNIT_NAMES[unit]})`;
    return { what, hint: write(respellSize(text)) };
  }
  if (below !== undefined && bytes >= (parseBytes(below) ?? 0n)) return { what: `less than "${below}"` };
  return (
    unless(signed === true || bytes >= 0n, "a size of 0 or more") ?? within(type, bytes / (parseBytes("1", unit) ?? 1n))
  );
}

function time(type: Of<"time">, text: string): Expected | undefined {
  const [given, one = 1] = [text, "1"].map((each) => parseMicroseconds(each, type.unit));
  if (given !== undefined) return within(type, BigInt(Math.trunc(given / one)));
  return {
    what: `a whole number with us, ms, s, min, h or d, such as "120s" (a bare number is ${UNIT_NAMES[type.unit]})`,
  };
}

/** Java's conversions stop at the ends of a long, so those are no bounds. */
function within({ unit, min, max }: Of<"size" | "time">, amount: bigint): Expected | undefined {
  if (min !== undefined && min > -FAR && amount < min) return { what: `at least ${min} (in ${UNIT_NAMES[unit]})` };
  return unless(max === undefined || max > FAR || amount <= max, `at most ${max} (in ${UNIT_NAMES[unit]})`);
}

/** A bare number is MiB to YARN but bytes to the JVM, and the JVM knows no `gb`. */
function heap({ givenToJvm }: Of<"heap">, text: string): Expected | undefined {
  const mib = givenToJvm && /b$/i.test(text) ? undefined : parseMiB(text);
  if (mib !== undefined) return unless(mib >= MIN_HEAP_MIB, `at least "${MIN_HEAP_MIB}m", or Spark does not start`);
  const bare = /^\d{1,7}$/.test(text) ? `${text}${Number(text) < MIN_HEAP_MIB ? "g" : "m"}` : undefined;
  return { what: 'a whole number with m or g, such as "6g" or "5632m"', hint: write(bare ?? respellSize(text)) };
}

function choice({ values, anyCase }: Of<"choice">, text: string): Expected | undefined {
  const matches = (value: string): boolean => (anyCase ? value.toLowerCase() === text.toLowerCase() : value === text);
  return unless(values.some(matches), `one of ${values.join(", ")}`, didYouMean(text, values));
}

function javaOptions({ refused }: Of<"javaOptions">, text: string): Expected | undefined {
  const found = refused.find((option) => text.includes(option));
  if (found === undefined) return undefined;
  const instead = found === "-Dspark" ? "set Spark keys as settings" : "set the heap with the memory key";
  return { what: `free of -${found.replace("-", "")} (${instead})` };
}

function isUri(entry: string): boolean {
  return !/[\s\\"<>|^`]/.test(entry);
}

/** Spark skips an empty entry. */
function list(text: string, isEntry: (entry: string) => boolean, what: string): Expected | undefined {
  const entries = text.split(",").map((entry) => entry.trim());
  const bad = entries.findIndex((entry) => entry !== "" && !isEntry(entry));
  return unless(bad < 0, what, entries.length > 1 ? ` See entry ${bad + 1}.` : undefined);
}
