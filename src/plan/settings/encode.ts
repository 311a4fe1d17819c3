/**
 * What must be escaped, in order: a backslash; all but printable ASCII; a blank at either end, which Ambari strips; a
 * first character that Java would take for the separator; the start of a Jinja tag; Ambari's own mark for a password.
 */
const UNSAFE = /\\|[^ -~]|^[ =:]| $|\{(?=[{%#])|(?<=^SECRET):/g;

const SHORT: Partial<Record<string, string>> = { "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/**
 * The text to give Ambari so that Spark reads back exactly `value`. Ambari runs a value through Jinja and writes it
 * after its key as it is; Spark reads that line with `java.util.Properties`. An ordinary value is unchanged.
 */
export function encodeProperty(value: string): string {
  return value.replace(UNSAFE, (character) => {
    return SHORT[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  });
}
