import { pipeline } from "node:stream";
import { constants, createGunzip, createInflateRaw } from "node:zlib";
import { Damage } from "./damage";

/** Unpacks a gzip file or the entry of a zip. One that is cut off is unpacked as far as it goes. */
export async function* inflate(chunks: AsyncIterable<Buffer>, format: "gzip" | "raw"): AsyncGenerator<Buffer> {
  const options = { finishFlush: constants.Z_SYNC_FLUSH, chunkSize: 64 * 1024 };
  const inflater = format === "gzip" ? createGunzip(options) : createInflateRaw(options);
  try {
    // An error on either side comes out of the loop over the inflater, so the callback has nothing to do.
    yield* pipeline(chunks, inflater, () => undefined) as AsyncIterable<Buffer>;
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code?.startsWith("Z_") ? new Damage() : error;
  }
}
