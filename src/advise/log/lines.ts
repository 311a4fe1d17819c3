import { EventLogError } from "../error";

/** Spark puts a query's whole plan on one line. */
const MAX_LINE_MIB = 64;

const NEWLINE = 0x0a;

/** Cuts a stream of bytes into lines. A line is a range of a buffer, so that what is not needed is never decoded. */
export class LineSplitter {
  private pending: Buffer[] = [];
  private pendingBytes = 0;

  constructor(private readonly onLine: (line: Buffer) => void) {}

  write(chunk: Buffer): void {
    let start = 0;
    for (let end = chunk.indexOf(NEWLINE); end >= 0; end = chunk.indexOf(NEWLINE, start)) {
      this.emit(chunk.subarray(start, end));
      start = end + 1;
    }
    if (start === chunk.length) return;
    this.checkLength(chunk.length - start);
    this.pending.push(chunk.subarray(start));
    this.pendingBytes += chunk.length - start;
  }

  end(): void {
    if (this.pendingBytes > 0) this.emit(Buffer.alloc(0));
  }

  private emit(last: Buffer): void {
    this.checkLength(last.length);
    if (this.pendingBytes === 0) return this.onLine(last);
    const line = Buffer.concat([...this.pending, last]);
    this.pending = [];
    this.pendingBytes = 0;
    this.onLine(line);
  }

  private checkLength(more: number): void {
    if (this.pendingBytes + more <= MAX_LINE_MIB * 2 ** 20) return;
    throw new EventLogError(
      "log-too-large",
      `has a line of more than ${MAX_LINE_MIB} MiB, the limit. If it is an event log, take that line out, or set ` +
        "spark.sql.maxPlanStringLength for the next run.",
    );
  }
}
