import { decompressBlock } from "lz4js";
import type { ByteReader } from "./byte-reader";
import { Damage } from "./damage";

const MAGIC = "LZ4Block";
const HEADER_BYTES = 21;
const RAW = 1;

/** lz4-java's own limit. Spark's blocks are 32 KiB. */
const MAX_BLOCK_BYTES = 2 ** 25;

/** Spark writes the block stream of lz4-java, which is not the standard frame. */
export async function* decodeLz4(reader: ByteReader): AsyncGenerator<Buffer> {
  for (let header = await reader.take(HEADER_BYTES); header; header = await reader.take(HEADER_BYTES)) {
    const [packedBytes, plainBytes] = [header.readUInt32LE(9), header.readUInt32LE(13)];
    const isSane =
      header.toString("latin1", 0, 8) === MAGIC && packedBytes <= plainBytes && plainBytes <= MAX_BLOCK_BYTES;
    if (!isSane) throw new Damage();
    const packed = await reader.take(packedBytes);
    if (packed === undefined) return;
    if (header.readUInt8(8) >> 4 === RAW) {
      yield packed;
      continue;
    }
    const plain = Buffer.alloc(plainBytes);
    if (decompressBlock(packed, plain, 0, packedBytes, 0) !== plainBytes) throw new Damage();
    yield plain;
  }
}
