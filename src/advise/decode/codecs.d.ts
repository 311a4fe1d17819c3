// These two packages ship no types.

declare module "lz4js" {
  /** Returns the index in `to` at which it stopped. */
  export function decompressBlock(from: Uint8Array, to: Uint8Array, start: number, length: number, at: number): number;
}

declare module "snappyjs" {
  export function uncompress(packed: Buffer, maxLength: number): Buffer;
}
