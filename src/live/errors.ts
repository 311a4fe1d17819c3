import type { Code } from "../diagnostics";
import type { Timing } from "./options";

/** A change to a running cluster that could not be made. The message holds no secret, and ends with the code. */
export class LiveError extends Error {
  override readonly name: string = "LiveError";

  constructor(
    readonly code: Code,
    /** The message without the code. */
    readonly reason: string,
    /** The HTTP status, if a server refused a request. */
    readonly status?: number,
    /** Azure's code for the failure, or Node's for a connection that failed. */
    readonly serverCode?: string,
  ) {
    super(`${reason} [${code}]`);
  }
}

/** A failure that may pass, and is worth another try until the deadline that `deadline` names. */
export class TransientError extends Error {
  constructor(
    readonly failure: LiveError,
    readonly deadline: keyof Timing,
    /** The pause that the server asked for, in milliseconds. */
    readonly retryAfter = 0,
  ) {
    super(failure.message);
  }
}

export function hasCode(error: unknown, ...codes: Code[]): error is LiveError {
  return error instanceof LiveError && codes.includes(error.code);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The result of a request, or undefined if the server answered with one of `statuses`. */
export async function ignoreStatus<T>(statuses: readonly number[], request: Promise<T>): Promise<T | undefined> {
  try {
    return await request;
  } catch (error) {
    if (error instanceof LiveError && statuses.includes(error.status ?? 0)) return undefined;
    throw error;
  }
}
