import { maskWords } from "./secrets";

/** A value or a name is cut to this many characters. */
export const VALUE_LENGTH = 160;
const PROSE_LENGTH = 1000;

const ESCAPES: Partial<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };
const UNSEEN = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;

/** Anyone's text, on one line. A code span is the only place where GitHub makes no mention, link, emoji or formula. */
export function code(text: string): string {
  if (text === "") return "_empty_";
  const shown = cut(text, VALUE_LENGTH).replace(
    UNSEEN,
    (character) => ESCAPES[character] ?? `\\u{${character.codePointAt(0)?.toString(16)}}`,
  );
  const fence = "`".repeat(1 + Math.max(0, ...(shown.match(/`+/g) ?? []).map((run) => run.length)));
  const padding = /^[` ]|[` ]$/.test(shown) && /[^ ]/.test(shown) ? " " : "";
  return `${fence}${padding}${shown}${padding}${fence}`;
}

/** A key or a name. A library's can be a link. */
export function name(text: string): string {
  return code(maskWords(text));
}

/** Sentences that may quote anyone's text. Whatever is not a plain word goes into a code span. */
export function prose(text: string): string {
  const words = cut(text, PROSE_LENGTH).match(/`[^`]+`[).,;:]*(?!\S)|\S+/g) ?? [];
  return words
    .map((word) => {
      const [, opening = "", core = "", closing = ""] = /^([("]?)(.+?)([)".,;:]{0,3})$/s.exec(word) ?? [];
      if (/^(\p{L}[\p{L}\d]*([-']\p{L}+)*|\d+([.,]\d+)*%?)$/u.test(core)) return word;
      return `${opening}${code(core.replace(/^`([^`]+)`$/, "$1"))}${closing}`;
    })
    .join(" ");
}

/** The cells are Markdown. A table takes its pipes before code spans are read, so they are escaped even there. */
export function table(heading: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [heading, heading.map(() => ":--"), ...rows].map(line).join("\n");
}

function cut(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, length - 1).replace(/\p{Cs}$/u, "")}…`;
}
