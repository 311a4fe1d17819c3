/** One word for a POSIX shell. Each brace ends a quote, so that no two characters can open a template. */
export function shellWord(text: string): string {
  return /^[\w./:=@%+,-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`).replace(/\{(?=[{%#])/g, "{''")}'`;
}

/**
 * A line for a file such as `spark-env.sh`. Ambari's agent can write only ASCII there, so any other character, and a
 * line break, goes as bash's escapes of its bytes.
 */
export function envLine(name: string, value: string): string {
  const pieces = value.match(/[ -~]+|[^ -~]+/g) ?? [""];
  return `export ${name}=${pieces.map((piece) => (/[^ -~]/.test(piece) ? byteEscapes(piece) : shellWord(piece))).join("")}`;
}

function byteEscapes(text: string): string {
  return `$'${[...Buffer.from(text)].map((byte) => `\\${byte.toString(8).padStart(3, "0")}`).join("")}'`;
}
