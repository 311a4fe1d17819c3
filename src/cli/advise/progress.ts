import { showBytes } from "../../advise/words";
import type { LogFile } from "./logs";

const DELAY_MS = 1000;
const REDRAW_MS = 200;

/** Where a line cannot be redrawn, as in CI, a new one comes this often. */
const LINE_MS = 10_000;

const CLEAR_LINE = "\r\x1b[K";

/** Says how far a long read has come. */
export class Progress {
  private total: number | undefined;
  private done = 0;
  private due: number;
  private isDrawn = false;

  constructor(
    private readonly stream: { write(text: string): unknown },
    private readonly redraws: boolean,
    private readonly now = (): number => performance.now(),
  ) {
    this.due = now() + (redraws ? DELAY_MS : LINE_MS);
  }

  expect(files: readonly LogFile[]): void {
    this.total = files.every((file) => file.bytes !== undefined)
      ? files.reduce((total, { bytes = 0 }) => total + bytes, 0)
      : undefined;
  }

  async *watch(file: LogFile): AsyncGenerator<Buffer> {
    for await (const chunk of file.open()) {
      yield chunk;
      this.done += chunk.length;
      if (this.now() >= this.due) this.draw();
    }
  }

  end(): void {
    if (this.isDrawn) this.stream.write(CLEAR_LINE);
  }

  private draw(): void {
    const part = this.total ? ` of ${showBytes(this.total)} (${Math.floor((100 * this.done) / this.total)}%)` : "";
    const line = `Read ${showBytes(this.done)}${part}`;
    this.stream.write(this.redraws ? CLEAR_LINE + line : `${line}\n`);
    this.isDrawn = this.redraws;
    this.due = this.now() + (this.redraws ? REDRAW_MS : LINE_MS);
  }
}
