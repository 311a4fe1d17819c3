import { setTimeout as sleep } from "node:timers/promises";
import type { Code, Fields } from "../diagnostics";
import { LiveError, TransientError } from "./errors";
import { redact } from "./redact";
import { DEFAULT_TIMING, type LiveOptions, type Timing } from "./options";

const LONGEST_QUOTE = 1500;

/** One call of the reconciler: its clock, its reports, and the secrets to keep out of them. */
export class LiveContext {
  readonly timing: Timing;
  private readonly secrets = new Set<string>();

  constructor(readonly options: LiveOptions) {
    this.timing = { ...DEFAULT_TIMING, ...options.timing };
  }

  hide(secrets: readonly (string | undefined)[]): void {
    for (const secret of secrets) if (secret !== undefined) this.secrets.add(secret);
  }

  redact(text: string): string {
    return redact(text, this.secrets);
  }

  /** Somebody else's message as one line of ours. */
  quote(text: string): string {
    const line = this.redact(text).replace(/\s+/g, " ").trim();
    if (line.length > LONGEST_QUOTE) return `${line.slice(0, LONGEST_QUOTE)}...`;
    return /[.!?]$/.test(line) ? line : `${line}.`;
  }

  progress(line: string): void {
    this.options.progress(line);
  }

  warn(code: Code, message: string, fields?: Fields): void {
    this.options.warn({ code, message, ...(fields && { fields }) });
  }

  /** Polls until `check` gives a value. Undefined if the deadline comes first. */
  async poll<T>(what: string, deadline: keyof Timing, check: () => Promise<T | undefined>): Promise<T | undefined> {
    const backoff = new Backoff(this);
    for (;;) {
      const result = await check();
      if (result !== undefined) return result;
      if (!(await backoff.pause(`Waiting for ${what}`, this.timing[deadline]))) return undefined;
    }
  }

  /** Like `poll`, but the deadline is an error. */
  async waitFor<T>(what: string, deadline: keyof Timing, check: () => Promise<T | undefined>): Promise<T> {
    const result = await this.poll(what, deadline, check);
    if (result !== undefined) return result;
    throw new LiveError(
      "timed-out",
      `Gave up waiting for ${what} after ${duration(this.timing[deadline])}. It may still be going on. ` +
        "Run the update again when it has ended.",
    );
  }

  /**
   * Repeats `attempt` while it meets transient errors. A write whose answer was lost may have been carried out, so an
   * attempt that writes must begin by reading, unless writing twice does no harm.
   */
  async retry<T>(attempt: () => Promise<T>, deadline?: keyof Timing): Promise<T> {
    const backoffs = new Map<keyof Timing, Backoff>();
    for (;;) {
      try {
        return await attempt();
      } catch (error) {
        if (!(error instanceof TransientError)) throw error;
        const { code, reason, status, serverCode } = error.failure;
        const limit = deadline ?? error.deadline;
        const backoff = backoffs.get(limit) ?? new Backoff(this);
        backoffs.set(limit, backoff);
        if (!(await backoff.pause(`${reason} Trying again`, this.timing[limit], error.retryAfter))) {
          throw new LiveError(code, `${reason} Tried for ${duration(this.timing[limit])}.`, status, serverCode);
        }
      }
    }
  }
}

/** The growing pauses of one wait. */
class Backoff {
  private readonly started = performance.now();
  private reported = -Infinity;
  private interval: number;

  constructor(private readonly context: LiveContext) {
    this.interval = context.timing.firstPoll;
  }

  /** Reports and sleeps. False, at once, if the limit has passed. */
  async pause(report: string, limit: number, atLeast = 0): Promise<boolean> {
    const elapsed = performance.now() - this.started;
    if (elapsed >= limit) return false;
    if (elapsed - this.reported >= this.context.timing.progress) {
      this.context.progress(`${report} (${duration(elapsed)} of at most ${duration(limit)})`);
      this.reported = elapsed;
    }
    await sleep(Math.min(Math.max(this.interval, atLeast), limit - elapsed));
    this.interval = Math.min(this.interval * 1.5, this.context.timing.slowestPoll);
    return true;
  }
}

function duration(milliseconds: number): string {
  const seconds = Math.round(milliseconds / 1000);
  return seconds < 120 ? `${seconds} s` : `${Math.round(seconds / 60)} min`;
}
