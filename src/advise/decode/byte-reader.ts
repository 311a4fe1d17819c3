/** Takes a stream of chunks apart at any byte. */
export class ByteReader {
  /** How many bytes have come from the stream. */
  received = 0;
  private held: Buffer = Buffer.alloc(0);

  constructor(private readonly chunks: AsyncIterator<Buffer>) {}

  /** The next bytes, which stay unread. Fewer than `length` only at the end. */
  async peek(length: number): Promise<Buffer> {
    if (this.held.length < length) {
      const parts = [this.held];
      for (let size = this.held.length; size < length;) {
        const chunk = await this.next();
        if (chunk === undefined) break;
        parts.push(chunk);
        size += chunk.length;
      }
      this.held = Buffer.concat(parts);
    }
    return this.held.subarray(0, length);
  }

  /** Undefined if the stream ends first. */
  async take(length: number): Promise<Buffer | undefined> {
    const bytes = await this.peek(length);
    this.held = this.held.subarray(bytes.length);
    return bytes.length === length ? bytes : undefined;
  }

  async *rest(): AsyncGenerator<Buffer> {
    for (let chunk: Buffer | undefined = this.held; chunk !== undefined; chunk = await this.next()) yield chunk;
  }

  private async next(): Promise<Buffer | undefined> {
    const result = await this.chunks.next();
    if (result.done === true) return undefined;
    this.received += result.value.length;
    return result.value;
  }
}
