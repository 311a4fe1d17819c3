import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import type { Findings } from "../diagnostics";
import { decodeText, firstGuessedLine } from "./decode";

interface Source {
  /** The argument that names the file. */
  readonly path: string;
  /** The file's name as the user typed it. */
  readonly shownAs: string;
  readonly limitBytes: number;
}

const CAUSES: Partial<Record<string, string>> = {
  ENOENT: "does not exist",
  ENOTDIR: "does not exist",
  EISDIR: "is a folder, not a file",
  EACCES: "may not be read",
  EPERM: "may not be read",
};

/** Reads a user's text file, or says why it cannot be read. Line ends are left as they are. */
export function readTextFile(file: string, source: Source, findings: Findings): string | undefined {
  const { path, shownAs, limitBytes } = source;
  let bytes: Buffer;
  try {
    bytes = readAtMost(file, limitBytes + 1);
  } catch (error) {
    findings.refuse("file-unreadable", path, `${shownAs} ${describeFileError(error)}.`);
    return undefined;
  }
  if (bytes.length > limitBytes) {
    findings.refuse("file-too-large", path, `${shownAs} is larger than the limit of ${describeBytes(limitBytes)}.`);
    return undefined;
  }
  const { text, guessed } = decodeText(bytes);
  if (text.includes("\0")) {
    findings.refuse("file-encoding", path, `${shownAs} is not text in UTF-8 or UTF-16: it holds zero bytes.`);
    return undefined;
  }
  if (guessed !== undefined) {
    const line = firstGuessedLine(bytes);
    findings.warn(
      "file-encoding",
      `${shownAs}:${line}: not UTF-8, so it was read as ${guessed}. Save the file as UTF-8.`,
      { path, fields: { source: `${shownAs}:${line}` } },
    );
  }
  return text;
}

/** Why a file could not be read, in words that follow its name. */
export function describeFileError(error: unknown): string {
  const code = (error as NodeJS.ErrnoException).code ?? "unknown cause";
  return CAUSES[code] ?? `cannot be read (${code})`;
}

/** A pipe reports no size, so the limit is put on what is read. */
function readAtMost(file: string, limit: number): Buffer {
  const descriptor = openSync(file, "r");
  try {
    const { size } = fstatSync(descriptor);
    const buffer = Buffer.allocUnsafe(size > 0 ? Math.min(size, limit) : limit);
    let length = 0;
    while (length < buffer.length) {
      const read = readSync(descriptor, buffer, length, buffer.length - length, null);
      if (read === 0) break;
      length += read;
    }
    return buffer.subarray(0, length);
  } finally {
    closeSync(descriptor);
  }
}

function describeBytes(bytes: number): string {
  if (bytes % 2 ** 20 === 0) return `${bytes / 2 ** 20} MiB`;
  return bytes % 1024 === 0 ? `${bytes / 1024} KiB` : `${bytes} bytes`;
}
