/** Prints a Markdown table. */
export function table(heading: string[], rows: unknown[][]): void {
  const lines = [heading, heading.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`);
  console.log(`${lines.join("\n")}\n`);
}

export const percent = (share: number): string => `${(share * 100).toFixed(0)}%`;
