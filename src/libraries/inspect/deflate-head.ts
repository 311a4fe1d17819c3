// A class file's version is in its first eight bytes. Starting zlib for each of half a million classes would cost
// several times what hashing them does, so this decodes just the literals at the start of a stream (RFC 1951).

const LENGTH_ORDER = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
const MAX_BITS = 15;

class Bits {
  private position = 0;

  constructor(private readonly bytes: Uint8Array) {}

  get isPastEnd(): boolean {
    return this.position > this.bytes.length * 8;
  }

  /** At most eight bits. */
  peek(count: number): number {
    const index = this.position >> 3;
    const pair = (this.bytes[index] ?? 0) | ((this.bytes[index + 1] ?? 0) << 8);
    return (pair >> (this.position & 7)) & ((1 << count) - 1);
  }

  skip(count: number): void {
    this.position += count;
  }

  take(count: number): number {
    const value = this.peek(count);
    this.skip(count);
    return value;
  }
}

/** A canonical Huffman code: fill `lengths`, then `build`. */
class Code {
  readonly lengths = new Uint8Array(320);
  private readonly counts = new Uint16Array(MAX_BITS + 1);
  private readonly starts = new Uint16Array(MAX_BITS + 1);
  private readonly symbols = new Uint16Array(320);

  build(size: number): this {
    const { lengths, counts, starts, symbols } = this;
    counts.fill(0);
    for (let symbol = 0; symbol < size; symbol++) {
      const length = lengths[symbol] ?? 0;
      counts[length] = (counts[length] ?? 0) + 1;
    }
    for (let length = 1, start = 0; length <= MAX_BITS; start += counts[length++] ?? 0) starts[length] = start;
    for (let symbol = 0; symbol < size; symbol++) {
      const length = lengths[symbol] ?? 0;
      if (length === 0) continue;
      const slot = starts[length] ?? 0;
      symbols[slot] = symbol;
      starts[length] = slot + 1;
    }
    return this;
  }

  /** The next symbol, or -1. */
  decode(bits: Bits): number {
    for (let length = 1, code = 0, skipped = 0; length <= MAX_BITS; length++) {
      const count = this.counts[length] ?? 0;
      code = (code << 1) | bits.take(1);
      if (code < count) return this.symbols[skipped + code] ?? -1;
      code -= count;
      skipped += count;
    }
    return -1;
  }
}

const fixed = new Code();
fixed.lengths.fill(8, 0, 288).fill(9, 144, 256).fill(7, 256, 280);
fixed.build(288);
const dynamic = new Code();

/** The code in which a dynamic code's lengths are written is most of the work, so it gets a table for any seven bits. */
const table = new Uint8Array(128);
const tableLengths = new Uint8Array(LENGTH_ORDER.length);
const REVERSED = table.map((_, bits) => parseInt([...bits.toString(2).padStart(7, "0")].reverse().join(""), 2));

function readTable(bits: Bits): boolean {
  const listed = bits.take(4) + 4;
  LENGTH_ORDER.forEach((symbol, index) => (tableLengths[symbol] = index < listed ? bits.take(3) : 0));
  let filled = 0;
  for (let length = 1; length <= 7; length++) {
    for (let symbol = 0; symbol < tableLengths.length; symbol++) {
      if (tableLengths[symbol] !== length) continue;
      for (const end = filled + (128 >> length); filled < end; filled++) table[REVERSED[filled] ?? 0] = symbol;
    }
  }
  return filled === table.length;
}

function readDynamicCode(bits: Bits): Code | undefined {
  const size = bits.take(5) + 257;
  const total = size + bits.take(5) + 1;
  if (!readTable(bits)) return undefined;
  const { lengths } = dynamic;
  for (let symbol = 0; symbol < total;) {
    const value = table[bits.peek(7)] ?? 0;
    bits.skip(tableLengths[value] ?? 0);
    if (value < 16) {
      lengths[symbol++] = value;
    } else {
      const length = value === 16 ? (lengths[symbol - 1] ?? 0) : 0;
      let run = value === 16 ? 3 + bits.take(2) : value === 17 ? 3 + bits.take(3) : 11 + bits.take(7);
      while (run-- > 0) lengths[symbol++] = length;
    }
  }
  return dynamic.build(size);
}

/** Fills `output` from the start of a deflate stream. False if that takes more than the literals of its first block. */
export function inflateHead(stream: Uint8Array, output: Uint8Array): boolean {
  const bits = new Bits(stream);
  const type = bits.take(3) >> 1;
  const code = type === 1 ? fixed : type === 2 ? readDynamicCode(bits) : undefined;
  if (!code) return false;
  for (let index = 0; index < output.length; index++) {
    const symbol = code.decode(bits);
    if (symbol < 0 || symbol > 255) return false;
    output[index] = symbol;
  }
  return !bits.isPastEnd;
}
