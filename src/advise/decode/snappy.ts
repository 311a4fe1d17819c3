import { uncompress } from "snappyjs";
import type { ByteReader } from "./byte-reader";
import { Damage, decoding } from "./damage";

const HEADER_START = 0x82534e41;
const HEADER_BYTES = 16;

/** Spark's blocks are 32 KiB. */
const MAX_BLOCK_BYTES = 2 ** 25;

/** Spark writes the stream of snappy-java: a header, then blocks that each follow their length. */
export async function* decodeSnappy(reader: ByteReader): AsyncGenerator<Buffer> {
  for (let start = await reader.take(4); start; start = await reader.take(4)) {
    const length = start.readUInt32BE();
    if (length === HEADER_START) {
      await reader.take(HEADER_BYTES - 4);
      continue;
    }
    if (length > MAX_BLOCK_BYTES) throw new Damage();
    const packed = await reader.take(length);
    if (packed === undefined) return;
    yield decoding(() => uncompress(packed, MAX_BLOCK_BYTES));
  }
}
