/** Compressed data that cannot be decoded any further. What came before it is still good. */
export class Damage extends Error {}

/** The decoders' own errors say nothing that a user could act on. */
export function decoding<T>(step: () => T): T {
  try {
    return step();
  } catch {
    throw new Damage();
  }
}
