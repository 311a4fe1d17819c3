/**
 * Runs a resource's constructor with stack traces of one frame, which is where an error was thrown.
 *
 * For debugging leaked promises, the SDK takes and source-maps four traces for each property of a resource. That is most
 * of what declaring one costs, and each library is one. Source positions stay whole: the SDK lifts the limit for them.
 */
export function withShortStacks<T>(construct: () => T): T {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = Math.min(limit, 1);
  try {
    return construct();
  } finally {
    Error.stackTraceLimit = limit;
  }
}
