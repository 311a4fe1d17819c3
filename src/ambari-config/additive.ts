import { createHash } from "node:crypto";
import { inLog4j } from "./log-levels";

/**
 * Which items of a list are ours: for the digest of each, how many equal items ahead of ours are somebody else's.
 * That holds before our write as well as after it, and tells nothing of the items, which may be secret.
 */
export type Marks = Readonly<Record<string, number>>;

/** A way to put our text into a value and to take it out again. */
export interface Merge {
  /** The value without our part. */
  remove(value: string, marks: Marks): string;
  add(rest: string, addition: string): string;
  /** The marks of what `add` adds. */
  mark(rest: string, addition: string): Marks;
  /** Whether our part of the value is `addition`, even if somebody has since put more after it. */
  holds(value: string, marks: Marks, addition: string): boolean;
  /** The marks for a value that has had `addition` from the start. Undefined if it lacks it. */
  recognize(value: string, addition: string): Marks | undefined;
}

function digest(item: string): string {
  return createHash("sha256").update(item.trim()).digest("hex").slice(0, 16);
}

function count(items: readonly string[], item: string): number {
  return items.filter((each) => each === item).length;
}

/** @param repeats Whether an item that the value has already is added again. */
function list(separator: string, item: RegExp, repeats: boolean): Merge {
  const itemsOf = (text: string): string[] => (text.match(item) ?? []).map((each) => each.trim()).filter(Boolean);

  function toAdd(rest: string, addition: string): string[] {
    const present = new Set(itemsOf(rest));
    return repeats ? itemsOf(addition) : [...new Set(itemsOf(addition))].filter((each) => !present.has(each));
  }

  function split(value: string, marks: Marks): { rest: string; ours: string[] } {
    const seen = new Map<string, number>();
    const ours: string[] = [];
    let rest = "";
    let end = 0;
    for (const { 0: text, index } of value.matchAll(item)) {
      const key = digest(text);
      const ahead = seen.get(key) ?? 0;
      seen.set(key, ahead + 1);
      const gap = value.slice(end, index);
      if (ahead < (marks[key] ?? Infinity)) {
        rest += (rest === "" && ours.length > 0 ? "" : gap) + text;
      } else {
        ours.push(text.trim());
        rest += gap.slice(0, -1);
      }
      end = index + text.length;
    }
    return { rest: rest + value.slice(end), ours };
  }

  return {
    remove: (value, marks) => split(value, marks).rest,
    add: (rest, addition) => [rest, ...toAdd(rest, addition)].filter(Boolean).join(separator),
    mark(rest, addition) {
      const others = itemsOf(rest);
      return Object.fromEntries(toAdd(rest, addition).map((each) => [digest(each), count(others, each)]));
    },
    holds(value, marks, addition) {
      const { rest, ours } = split(value, marks);
      return ours.join(separator) === toAdd(rest, addition).join(separator);
    },
    recognize(value, addition) {
      const [present, ours] = [itemsOf(value), toAdd("", addition)];
      const marks = ours.map((each) => [digest(each), repeats ? count(present, each) - count(ours, each) : 0] as const);
      const complete = ours.every((each) => count(present, each) >= count(ours, each));
      return complete ? Object.fromEntries(marks) : undefined;
    },
  };
}

const BEGIN = "# BEGIN pulumi-hdinsight-spark: an edit from here to the END line will be undone";
const END = "# END pulumi-hdinsight-spark";

function findBlock(value: string): { before: string; inside: string; after: string } | undefined {
  const begin = value.indexOf(BEGIN);
  if (begin < 0) return undefined;
  const end = value.lastIndexOf(END) > begin ? value.lastIndexOf(END) : value.length;
  return {
    before: value.slice(0, begin).replace(/\r?\n$/, ""),
    inside: value.slice(begin + BEGIN.length, end),
    after: value.slice(end + END.length).replace(/^\r?\n$/, ""),
  };
}

function holdsBlock(value: string, addition: string): boolean {
  const plain = (text: string): string => text.replaceAll("\r\n", "\n").trim();
  return plain(findBlock(value)?.inside ?? "") === plain(addition);
}

/** Lines at the end of a file, between two comments. The comments are all the marks that it needs. */
const BLOCK: Merge = {
  remove(value) {
    const block = findBlock(value);
    return block ? block.before + block.after : value;
  },
  add: (rest, addition) => (addition.trim() ? `${rest}\n${BEGIN}\n${addition.replace(/\n$/, "")}\n${END}\n` : rest),
  mark: () => ({}),
  holds: (value, _marks, addition) => holdsBlock(value, addition),
  recognize: (value, addition) => (holdsBlock(value, addition) ? {} : undefined),
};

const LOG4J_BLOCK: Merge = {
  ...BLOCK,
  add: (rest, addition) => BLOCK.add(rest, inLog4j(rest, addition)),
  holds: (value, marks, addition) => holdsBlock(value, inLog4j(BLOCK.remove(value, marks), addition)),
  recognize: (value, addition) => (LOG4J_BLOCK.holds(value, {}, addition) ? {} : undefined),
};

// Of two equal options the JVM takes the last, and an option may be two words, so none is left out as a repeat.
const JAVA_OPTIONS = list(" ", /(?:\\.|"(?:\\.|[^"\\])*"|'[^']*'|\S)+/g, true);
const CLASS_NAMES = list(",", /[^,]+/g, false);
const SEARCH_PATH = list(":", /[^:]+/g, false);

const SPARK_KEYS = new Map([
  ["spark.driver.extraJavaOptions", JAVA_OPTIONS],
  ["spark.executor.extraJavaOptions", JAVA_OPTIONS],
  ["spark.yarn.am.extraJavaOptions", JAVA_OPTIONS],
  ["spark.extraListeners", CLASS_NAMES],
  ["spark.driver.extraClassPath", SEARCH_PATH],
  ["spark.executor.extraClassPath", SEARCH_PATH],
  ["spark.executorEnv.PYTHONPATH", SEARCH_PATH],
  ["spark.yarn.appMasterEnv.PYTHONPATH", SEARCH_PATH],
]);

export function mergeFor(type: string, key: string): Merge | undefined {
  if (key === "content" && type.includes("-log4j")) return LOG4J_BLOCK;
  if (key === "content") return /-env$|^spark\d?-metrics-properties$/.test(type) ? BLOCK : undefined;
  return /^spark\d?-(defaults|thrift-sparkconf)$/.test(type) ? SPARK_KEYS.get(key) : undefined;
}

/** Whether the cluster needs its own value of this key, so that ours belongs in `additions` and not in `settings`. */
export function isAdditive(type: string, key: string): boolean {
  return mergeFor(type, key) !== undefined;
}
