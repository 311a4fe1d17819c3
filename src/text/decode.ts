import { isUtf8 } from "node:buffer";

/** What Windows-1252 has at 0x80 to 0x9F. Some Node releases decode that code page as Latin-1, which lacks these. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

const SAMPLE_BYTES = 4096;

/**
 * Decodes a file as people save it: UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252.
 * Nothing marks a code page, so `guessed` names the one that was assumed.
 */
export function decodeText(bytes: Uint8Array): { text: string; guessed?: string } {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const utf16 = detectUtf16(buffer);
  if (utf16 !== undefined) return { text: dropMarks(new TextDecoder(utf16).decode(buffer)) };
  if (isUtf8(buffer)) return { text: dropMarks(buffer.toString("utf8")) };
  // One stray byte should not garble the lines of a file that are UTF-8.
  const text = splitLines(buffer).map((line) => (isUtf8(line) ? line.toString("utf8") : decodeWindows1252(line)));
  return { text: dropMarks(text.join("")), guessed: "Windows-1252" };
}

/** The number of the first line that is not UTF-8, from 1. */
export function firstGuessedLine(bytes: Buffer): number {
  return splitLines(bytes).findIndex((line) => !isUtf8(line)) + 1;
}

/** Each line keeps its line end. */
function splitLines(bytes: Buffer): Buffer[] {
  const lines = bytes.toString("latin1").split(/(?<=\n|\r(?!\n))/);
  return lines.map((line) => Buffer.from(line, "latin1"));
}

function decodeWindows1252(bytes: Buffer): string {
  return bytes
    .toString("latin1")
    .replace(/^\xef\xbb\xbf/, "")
    .replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252.charAt(character.charCodeAt(0) - 0x80));
}

/** Files that were joined together have a mark at the start of each part. */
function dropMarks(text: string): string {
  return text.replace(/^\ufeff+/gm, "");
}

/** Without a mark, UTF-16 shows in its zero bytes: ASCII characters put them all on one side of each pair. */
function detectUtf16(bytes: Buffer): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const pairs = Math.floor(Math.min(bytes.length, SAMPLE_BYTES) / 2);
  let lead = 0;
  for (let pair = 0; pair < pairs; pair++) lead += Number(bytes[2 * pair + 1] === 0) - Number(bytes[2 * pair] === 0);
  if (Math.abs(lead) <= pairs / 4) return undefined;
  return lead > 0 ? "utf-16le" : "utf-16be";
}
