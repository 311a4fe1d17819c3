/** One entry of a properties file. */
export interface Property {
  readonly key: string;
  readonly value: string;
  /** The line on which the entry starts, from 1. */
  readonly line: number;
  /** Set when a `\u` lacks its four digits, which makes Java give up on the whole file. */
  readonly malformed: boolean;
}

const ESCAPES: Partial<Record<string, string>> = { t: "\t", n: "\n", r: "\r", f: "\f" };

const isBlank = (character: string | undefined): boolean =>
  character === " " || character === "\t" || character === "\f";

/** Reads text as `java.util.Properties` does, but keeps repeated keys and the number of each line. */
export function parseProperties(text: string): Property[] {
  const properties: Property[] = [];
  let pending = "";
  let start = 0;
  for (const [index, physical] of text.split(/\r\n?|\n/).entries()) {
    const part = physical.replace(/^[ \t\f]+/, "");
    if (pending === "") {
      if (part === "" || part.startsWith("#") || part.startsWith("!")) continue;
      start = index + 1;
    }
    if (endsInOpenBackslash(part)) {
      pending += part.slice(0, -1);
    } else {
      properties.push(split(pending + part, start));
      pending = "";
    }
  }
  return pending === "" ? properties : [...properties, split(pending, start)];
}

function endsInOpenBackslash(line: string): boolean {
  let count = 0;
  while (line[line.length - 1 - count] === "\\") count++;
  return count % 2 === 1;
}

function split(entry: string, line: number): Property {
  let keyEnd = 0;
  while (keyEnd < entry.length && !isBlank(entry[keyEnd]) && entry[keyEnd] !== "=" && entry[keyEnd] !== ":") {
    keyEnd += entry[keyEnd] === "\\" ? 2 : 1;
  }
  let malformed = false;
  const unescape = (raw: string): string =>
    raw.replace(/\\(u[0-9a-fA-F]{4}|[^])/g, (_, escape: string) => {
      if (escape === "u") malformed = true;
      return escape.length > 1 ? String.fromCharCode(parseInt(escape.slice(1), 16)) : (ESCAPES[escape] ?? escape);
    });
  const key = unescape(entry.slice(0, keyEnd));
  const value = unescape(entry.slice(keyEnd).replace(/^[ \t\f]*[=:]?[ \t\f]*/, ""));
  return { key, value, line, malformed };
}

/** Spark's own trimming of a value from a file: all up to U+0020 goes, but for line ends, which had to be escaped. */
export function trimAsSpark(value: string): string {
  const goes = (index: number): boolean => value.charCodeAt(index) <= 0x20 && !"\r\n".includes(value.charAt(index));
  let [start, end] = [0, value.length];
  while (start < end && goes(start)) start++;
  while (start < end && goes(end - 1)) end--;
  return value.slice(start, end);
}
