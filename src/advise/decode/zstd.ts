import { Decompress } from "fzstd";
import { EventLogError } from "../error";
import type { ByteReader } from "./byte-reader";
import { Damage, decoding } from "./damage";

// Node's own zstd is not used: Node 20 lacks it, and Node 22 stops after the first of Spark's many frames.

const FRAME = 0xfd2fb528;
const SKIPPABLE_FRAME = 0x184d2a5;
const MAX_BLOCK_BYTES = 128 * 1024;
const RUN_BLOCK = 1;

/** That of level 19, the highest that zstd uses unasked. Spark's level 1 has 512 KiB. */
const MAX_WINDOW_MIB = 8;

/** The decoder moves its whole window for each block, so a file of tiny blocks could keep it busy for hours. */
const FREE_MOVED_BYTES = 2 ** 32;
const MOVED_BYTES_PER_BYTE = 2 ** 15;

/** An empty frame. The decoder does not start on fewer than 18 bytes, so this follows the shortest real ones. */
const PADDING = Buffer.from("502a4d18" + "0a000000" + "00".repeat(10), "hex");

/** Feeds the decoder a block at a time, so that it never holds more than one block's output. */
export async function* decodeZstd(reader: ByteReader): AsyncGenerator<Buffer> {
  let moved = 0;
  for (let frame = await readFrameHeader(reader); frame !== undefined; frame = await readFrameHeader(reader)) {
    const output: Uint8Array[] = [];
    const decoder = new Decompress((block) => void output.push(block));
    decoding(() => void decoder.push(frame.header));
    for (let isLast = false; !isLast;) {
      const header = await reader.peek(3);
      if (header.length < 3) return;
      const fields = header.readUIntLE(0, 3);
      const size = fields >> 3;
      isLast = (fields & 1) === 1;
      moved += frame.windowBytes;
      if (size > MAX_BLOCK_BYTES || moved > FREE_MOVED_BYTES + MOVED_BYTES_PER_BYTE * reader.received)
        throw new Damage();
      const block = await reader.take(3 + (((fields >> 1) & 3) === RUN_BLOCK ? 1 : size));
      if (block === undefined) return;
      const checksum = Buffer.alloc(frame.checksumBytes);
      decoding(() => void decoder.push(isLast ? Buffer.concat([block, checksum, PADDING]) : block));
      for (const bytes of output.splice(0)) yield Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    }
    await reader.take(frame.checksumBytes);
  }
}

interface Frame {
  readonly header: Buffer;
  readonly windowBytes: number;
  readonly checksumBytes: number;
}

/** As RFC 8878 lays it out. Undefined at the end. */
async function readFrameHeader(reader: ByteReader): Promise<Frame | undefined> {
  let start = await reader.peek(8);
  while (start.length === 8 && start.readUInt32LE() >>> 4 === SKIPPABLE_FRAME) {
    if (start.readUInt32LE(4) > MAX_BLOCK_BYTES) throw new Damage();
    await reader.take(8 + start.readUInt32LE(4));
    start = await reader.peek(8);
  }
  if (start.length < 8) return undefined;
  if (start.readUInt32LE() !== FRAME) throw new Damage();

  const [flags, descriptor] = [start.readUInt8(4), start.readUInt8(5)];
  const isOneSegment = (flags & 0x20) !== 0;
  const sizeBytes = flags >> 6 === 0 ? Number(isOneSegment) : 1 << (flags >> 6);
  const dictionaryBytes = (1 << (flags & 3)) >> 1;
  const header = await reader.take(5 + Number(!isOneSegment) + dictionaryBytes + sizeBytes);
  if (header === undefined) return undefined;
  const windowBytes = isOneSegment
    ? header.readUIntLE(header.length - sizeBytes, Math.min(sizeBytes, 6))
    : 2 ** (10 + (descriptor >> 3)) * (1 + (descriptor & 7) / 8);
  if (windowBytes > MAX_WINDOW_MIB * 2 ** 20) {
    throw new EventLogError(
      "log-too-large",
      `needs a zstd window of more than ${MAX_WINDOW_MIB} MiB, the limit. Unpack it first, with "zstd -d".`,
    );
  }
  return { header, windowBytes, checksumBytes: flags & 4 };
}
