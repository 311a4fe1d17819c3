/** An error goes on until the next error or warning, the next resource's heading, or the next section. */
const ERROR = /^ {4}error: ([^]*?)(?=^ {4}(?:error|warning): |^ {2}\S+ \(.*\):$|^[A-Z]\w+:|(?![^]))/gm;

/** What the engine adds to the stack whenever anything else has failed. */
const NO_CAUSE = /^(update|preview) (failed|canceled)$/;

/**
 * Why a run of Pulumi failed, from the summary that it prints at its end. The summary lists the resources in no fixed
 * order, so the first error is not always the cause.
 */
export function causeIn(output: string): string | undefined {
  const errors = [...output.matchAll(ERROR)].map(([, text = ""]) => text.trim());
  const causes = errors.filter((error) => !NO_CAUSE.test(error));
  return causes.length > 0 ? [...new Set(causes)].sort().join("\n") : errors[0];
}
