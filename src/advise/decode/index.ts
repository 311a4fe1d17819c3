import { EventLogError } from "../error";
import type { LogContent } from "../result";
import { ByteReader } from "./byte-reader";
import { inflate } from "./inflate";

type Decoder = (reader: ByteReader) => AsyncIterable<Buffer>;

/** Real logs shrink by a factor of 5 to 100. */
const MAX_RATIO = 2000;
const FREE_MIB = 256;

/** By the first bytes, in hex: logs get renamed, so a name says nothing. A decoder is loaded when a log needs it. */
const DECODERS: readonly (readonly [RegExp, () => Decoder | Promise<Decoder>])[] = [
  [/^(28b52ffd|5.2a4d18)/, async () => (await import("./zstd.js")).decodeZstd],
  [/^4c5a34426c6f636b/, async () => (await import("./lz4.js")).decodeLz4],
  [/^82534e4150505900/, async () => (await import("./snappy.js")).decodeSnappy],
  [/^1f8b/, () => (reader) => inflate(reader.rest(), "gzip")],
  // What Windows PowerShell makes of a download that is redirected to a file.
  [/^(fffe|7b00)/, () => (reader) => fromUtf16(reader, "utf-16le")],
  [/^(feff|007b)/, () => (reader) => fromUtf16(reader, "utf-16be")],
];

const UNPACK = "Unpack it first.";
const REFUSED: readonly (readonly [RegExp, string])[] = [
  [/^5a560[01]/, "is compressed with lzf, which cannot be read. Set spark.eventLog.compression.codec to zstd."],
  [/^04224d18/, `is in the format of the lz4 command, not Spark's. ${UNPACK}`],
  [/^fd377a585a/, `is compressed with xz. ${UNPACK}`],
  [/^425a68/, `is compressed with bzip2. ${UNPACK}`],
  [/^504b0304/, `is a zip file. ${UNPACK}`],
];

/**
 * The text of one file of a log, as UTF-8.
 *
 * @throws `Damage` where the rest cannot be decoded.
 */
export async function* decode(content: LogContent): AsyncGenerator<Buffer> {
  const chunks = buffers(content);
  try {
    const reader = new ByteReader(chunks);
    const start = (await reader.peek(8)).toString("hex");
    const refusal = REFUSED.find(([pattern]) => pattern.test(start))?.[1];
    if (refusal !== undefined) throw new EventLogError("log-unreadable", refusal);
    const decoder = await DECODERS.find(([pattern]) => pattern.test(start))?.[1]();
    let size = 0;
    for await (const chunk of decoder?.(reader) ?? reader.rest()) {
      size += chunk.length;
      if (size > FREE_MIB * 2 ** 20 && size > MAX_RATIO * reader.received) {
        const message = `unpacks to more than ${MAX_RATIO} times its size, the limit. If it is an event log, unpack it first.`;
        throw new EventLogError("log-too-large", message);
      }
      yield chunk;
    }
  } finally {
    await chunks.return(undefined);
  }
}

async function* buffers(content: LogContent): AsyncGenerator<Buffer> {
  for await (const chunk of typeof content === "string" || content instanceof Uint8Array ? [content] : content) {
    yield typeof chunk === "string" ? Buffer.from(chunk) : Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
  }
}

async function* fromUtf16(reader: ByteReader, encoding: string): AsyncGenerator<Buffer> {
  const decoder = new TextDecoder(encoding);
  for await (const chunk of reader.rest()) yield Buffer.from(decoder.decode(chunk, { stream: true }));
}
