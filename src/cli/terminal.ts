const STYLES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, magenta: 35, cyan: 36 } as const;

export type Style = keyof typeof STYLES;

/** One stream of output. */
export interface Channel {
  /** Writes the lines, each with its line end. */
  print(...lines: string[]): void;
  /** The text in a style, or as it is where colour is off. */
  paint(style: Style, text: string): string;
}

export interface Terminal {
  readonly out: Channel;
  readonly err: Channel;
}

/** Text is wrapped to this many columns, wherever it goes, so that output can be pasted and compared. */
export const WIDTH = 100;

export function channel(stream: { isTTY?: boolean; write(text: string): unknown }, env: NodeJS.ProcessEnv): Channel {
  const wanted = env.FORCE_COLOR ? env.FORCE_COLOR !== "0" : stream.isTTY === true && env.TERM !== "dumb";
  const coloured = wanted && !env.NO_COLOR;
  return {
    print: (...lines) => void stream.write(lines.map((line) => `${line}\n`).join("")),
    paint: (style, text) => (coloured && text !== "" ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text),
  };
}

/** Shows control characters as escapes, so that text from a file cannot move the cursor or start a line. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

export function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(" ")) {
    const last = lines.at(-1);
    if (last === undefined || last.length + 1 + word.length > width) lines.push(word);
    else lines[lines.length - 1] = `${last} ${word}`;
  }
  return lines;
}

/** Lines up rows under a heading. Columns of numbers go to the right. */
export function table(
  out: Channel,
  heading: readonly string[],
  rows: readonly (readonly (string | number)[])[],
): string[] {
  const widths = heading.map((title, column) =>
    Math.max(title.length, ...rows.map((row) => String(row[column]).length)),
  );
  const line = (cells: readonly (string | number)[]): string =>
    cells
      .map((cell, column) =>
        String(cell)[typeof rows[0]?.[column] === "number" ? "padStart" : "padEnd"](widths[column] ?? 0),
      )
      .join("  ")
      .trimEnd();
  return [out.paint("bold", line(heading)), ...rows.map(line)];
}
