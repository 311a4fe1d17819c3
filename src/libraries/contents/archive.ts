import { fstatSync, readSync } from "node:fs";
import { inflateRawSync } from "node:zlib";

// The zip libraries for Node are asynchronous, or load the whole archive. A constructor can afford neither.

const MAX_GIB = 4;
const MAX_ENTRIES = 1_000_000;
const MAX_DIRECTORY_MIB = 128;

const END = Buffer.from("PK\x05\x06", "latin1");
const ZIP64_LOCATOR = 0x07064b50;
const ZIP64_END = 0x06064b50;
const DIRECTORY_HEADER = 0x02014b50;
const LOCAL_HEADER = 0x04034b50;
/** Stands in a 32-bit field whose value is in the zip64 record. */
const OVERFLOW = 0xffffffff;
const STORED = 0;
const DEFLATED = 8;

/** Why a file cannot be used. The message follows the file's name. */
export class FileFault extends Error {
  constructor(
    readonly code: "library-damaged" | "library-too-large",
    message: string,
  ) {
    super(message);
  }
}

export interface ArchiveEntry {
  readonly name: string;
  readonly isDeflated: boolean;
  readonly size: number;
  readonly storedSize: number;
  readonly offset: number;
}

/** Reads a file through one buffer. What it returns lasts until the next call. */
class Window {
  private buffer = Buffer.allocUnsafe(32 * 1024);
  private start = 0;
  private end = 0;

  constructor(private readonly fd: number) {}

  at(position: number, length: number): Buffer {
    if (position < this.start || position + length > this.end) {
      if (position < 0 || !Number.isSafeInteger(position)) throw damaged("an offset points outside the file");
      if (length > this.buffer.length) this.buffer = Buffer.allocUnsafe(length);
      this.start = position;
      this.end = position + readSync(this.fd, this.buffer, 0, Math.max(length, 32 * 1024), position);
      if (position + length > this.end) throw damaged("an entry runs past the end of the file");
    }
    return this.buffer.subarray(position - this.start, position - this.start + length);
  }
}

/** A zip file, read in constant memory. */
export class Archive {
  readonly isZip64: boolean;
  private readonly directory: Window;
  private readonly data: Window;
  private readonly directoryStart: number;
  private readonly directoryEnd: number;
  /** The length of what comes before the zip, such as the launcher of an executable jar. */
  private readonly prefix: number;

  constructor(fd: number) {
    const { size } = fstatSync(fd);
    if (size > MAX_GIB * 2 ** 30) throw tooLarge(`is larger than ${MAX_GIB} GiB`);
    this.directory = new Window(fd);
    this.data = new Window(fd);

    let end = this.findEnd(size);
    const record = this.directory.at(end, 22);
    let [count, length, offset] = [record.readUInt16LE(10), record.readUInt32LE(12), record.readUInt32LE(16)];
    this.isZip64 = end >= 76 && this.directory.at(end - 20, 4).readUInt32LE() === ZIP64_LOCATOR;
    if (this.isZip64) {
      end -= 76;
      const long = this.directory.at(end, 56);
      if (long.readUInt32LE() !== ZIP64_END) throw damaged("its zip64 record is missing");
      [count, length, offset] = [readLong(long, 32), readLong(long, 40), readLong(long, 48)];
    }
    if (count > MAX_ENTRIES) throw tooManyEntries();
    if (length > MAX_DIRECTORY_MIB * 2 ** 20) throw tooLarge(`has an index larger than ${MAX_DIRECTORY_MIB} MiB`);
    this.directoryEnd = end;
    this.directoryStart = end - length;
    this.prefix = this.directoryStart - offset;
    if (this.prefix < 0) throw damaged("bytes are missing from it");
  }

  /** Goes by the index's length, as Java does: some tools let the count of entries wrap at 65,536. */
  *entries(): Generator<ArchiveEntry> {
    for (let position = this.directoryStart, count = 0; position < this.directoryEnd; count++) {
      if (count === MAX_ENTRIES) throw tooManyEntries();
      const fixed = this.directory.at(position, 46);
      if (fixed.readUInt32LE() !== DIRECTORY_HEADER) throw damaged("its index is corrupt");
      const [nameLength, extraLength] = [fixed.readUInt16LE(28), fixed.readUInt16LE(30)];
      const length = 46 + nameLength + extraLength + fixed.readUInt16LE(32);
      const header = this.directory.at(position, length);
      position += length;

      const name = header.toString("utf8", 46, 46 + nameLength);
      const method = header.readUInt16LE(10);
      if (header.readUInt16LE(8) & 1) throw unloadable("is encrypted");
      if (method !== STORED && method !== DEFLATED) throw unloadable(`uses compression method ${method}`);
      const short = [header.readUInt32LE(24), header.readUInt32LE(20), header.readUInt32LE(42)];
      const [size = 0, storedSize = 0, offset = 0] = short.includes(OVERFLOW)
        ? widen(short, header.subarray(46 + nameLength, 46 + nameLength + extraLength))
        : short;
      yield { name, isDeflated: method === DEFLATED, size, storedSize, offset: offset + this.prefix };
    }
  }

  /** The first bytes of an entry as they are stored. They last until the next call. */
  private raw(entry: ArchiveEntry, length: number): Buffer {
    const header = this.data.at(entry.offset, 30);
    if (header.readUInt32LE() !== LOCAL_HEADER) throw damaged(`${entry.name} is not where the index says`);
    const start = entry.offset + 30 + header.readUInt16LE(26) + header.readUInt16LE(28);
    return this.data.at(start, Math.min(length, entry.storedSize));
  }

  /** The content of a small entry. One past 16 MiB reads as empty, whatever size it claims. */
  read(entry: ArchiveEntry): Buffer {
    const limit = 16 * 2 ** 20;
    if (entry.size > limit || entry.size === 0) return Buffer.alloc(0);
    const stored = this.raw(entry, 2 * limit);
    try {
      // With room for all of it in one chunk, zlib neither allocates 16 KiB for a small class nor joins chunks.
      const options = { maxOutputLength: limit, chunkSize: Math.max(64, entry.size + 1) };
      return entry.isDeflated ? inflateRawSync(stored, options) : Buffer.from(stored);
    } catch {
      throw damaged(`${entry.name} does not decompress`);
    }
  }

  private findEnd(size: number): number {
    const start = Math.max(0, size - 22 - 0xffff);
    const tail = this.directory.at(start, size - start);
    for (let index = tail.length - 22; index >= 0; index--) {
      index = tail.lastIndexOf(END, index);
      if (index >= 0 && index + 22 + tail.readUInt16LE(index + 20) <= tail.length) return start + index;
    }
    const head = this.directory.at(0, Math.min(size, 512));
    const cutOff =
      head.toString("latin1", 0, 2) === "PK" ? "is cut off: its end is missing. Fetch it again." : undefined;
    throw new FileFault("library-damaged", describeImpostor(head) ?? cutOff ?? describeOther(head));
  }
}

/** What a failed download or checkout leaves in place of a library. */
export function describeImpostor(head: Buffer): string | undefined {
  const text = head.toString("utf8").trimStart();
  if (text.startsWith("version https://git-lfs")) return 'is a Git LFS pointer. Run "git lfs pull".';
  if (/^<(!doctype|html|head|\?xml|error)/i.test(text)) {
    return "is an HTML or XML page, probably the error of a failed download. Fetch it again.";
  }
  return undefined;
}

function describeOther(head: Buffer): string {
  if (head.length === 0) return "is empty. Build or fetch it again.";
  return `is ${head[0] === 0x1f && head[1] === 0x8b ? "a gzip file, " : ""}not a zip archive. Build or fetch it again.`;
}

function widen(values: number[], extra: Buffer): number[] {
  let position = 0;
  while (position + 4 <= extra.length && extra.readUInt16LE(position) !== 1) {
    position += 4 + extra.readUInt16LE(position + 2);
  }
  position -= 4;
  return values.map((value) => {
    if (value !== OVERFLOW) return value;
    position += 8;
    if (position + 8 > extra.length) throw damaged("an entry lacks its zip64 field");
    return readLong(extra, position);
  });
}

function readLong(buffer: Buffer, position: number): number {
  return Number(buffer.readBigUInt64LE(position));
}

function damaged(detail: string): FileFault {
  return new FileFault("library-damaged", `is damaged: ${detail}. Build or fetch it again.`);
}

function unloadable(detail: string): FileFault {
  return new FileFault("library-damaged", `${detail}, which Java and Python cannot load. Make it a plain zip.`);
}

function tooLarge(detail: string): FileFault {
  return new FileFault("library-too-large", `${detail}, the limit for an archive. Split it, or give a storage URI.`);
}

function tooManyEntries(): FileFault {
  return tooLarge(`has more than ${MAX_ENTRIES} entries`);
}
