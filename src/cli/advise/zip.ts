import { closeSync, createReadStream, openSync, readSync } from "node:fs";
import { EventLogError } from "../../advise";
import { inflate } from "../../advise/decode/inflate";
import { byText } from "../../common/lists";
import { Archive, type ArchiveEntry, FileFault } from "../../libraries/contents/archive";
import { type LogFile, mayBeLog } from "./logs";

const LOCAL_HEADER_BYTES = 30;

export function startsAsZip(start: Buffer): boolean {
  return /^504b(0304|0506)/.test(start.toString("hex", 0, 4));
}

export function readAt(file: string, position: number, length: number): Buffer {
  const bytes = Buffer.alloc(length);
  withFile(file, (fd) => readSync(fd, bytes, 0, length, position));
  return bytes;
}

/** The entries of a zip such as the history server's. They are read from the file as they are needed. */
export function filesInZip(file: string, shownAs: string): LogFile[] {
  return readIndex(file)
    .filter(({ name }) => !name.endsWith("/") && name.split("/").every((part) => part === "." || mayBeLog(part)))
    .sort(byText(({ name }) => name))
    .map((entry) => ({ path: `${shownAs}/${entry.name}`, bytes: entry.size, open: () => content(file, entry) }));
}

function readIndex(file: string): ArchiveEntry[] {
  try {
    return withFile(file, (fd) => [...new Archive(fd).entries()]);
  } catch (error) {
    if (!(error instanceof FileFault)) throw error;
    throw error.code === "library-too-large"
      ? new EventLogError(
          "log-too-large",
          "is a zip of more than 4 GiB or a million files, the limit. Unpack it first.",
        )
      : new EventLogError(
          "log-unreadable",
          "is a zip that is cut off, damaged or encrypted. Fetch it again, or unpack it first.",
        );
  }
}

async function* content(file: string, { offset, storedSize, isDeflated }: ArchiveEntry): AsyncGenerator<Buffer> {
  if (storedSize === 0) return;
  const header = readAt(file, offset, LOCAL_HEADER_BYTES);
  const start = offset + LOCAL_HEADER_BYTES + header.readUInt16LE(26) + header.readUInt16LE(28);
  const stored: AsyncIterable<Buffer> = createReadStream(file, { start, end: start + storedSize - 1 });
  yield* isDeflated ? inflate(stored, "raw") : stored;
}

function withFile<T>(file: string, use: (fd: number) => T): T {
  const fd = openSync(file, "r");
  try {
    return use(fd);
  } finally {
    closeSync(fd);
  }
}
