import type { Findings } from "../../diagnostics";
import { decodeText, readTextFile } from "../../text";

const LIMIT_MIB = 128;
const limitBytes = LIMIT_MIB * 2 ** 20;

/** The text of a file, or of standard input if the file is absent or `-`. */
export async function readInput(file: string | undefined, findings: Findings): Promise<string | undefined> {
  if (file !== undefined && file !== "-") return readTextFile(file, { path: "", shownAs: file, limitBytes }, findings);
  if (process.stdin.isTTY) {
    findings.refuse("preview-unreadable", "", "Name a file, or pipe `pulumi preview --json` into this command.");
    return undefined;
  }
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > limitBytes) {
      findings.refuse("file-too-large", "", `The input is larger than the limit of ${LIMIT_MIB} MiB.`);
      return undefined;
    }
    chunks.push(chunk);
  }
  const { text, guessed } = decodeText(Buffer.concat(chunks));
  if (guessed !== undefined) findings.warn("file-encoding", `The input is not UTF-8, so it was read as ${guessed}.`);
  return text;
}
