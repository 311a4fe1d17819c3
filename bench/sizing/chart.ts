/** One row of the comparison. Each figure is a share, from 0 to 1. */
export interface Score {
  name: string;
  granted: number;
  slots: number;
  memory: number;
}

const PANELS = [
  ["granted", "Plans fully granted"],
  ["slots", "Least-served task slots, mean"],
  ["memory", "YARN memory in use, median"],
] as const;

const [LABELS, PANEL, BAR, ROW, TOP] = [180, 220, 160, 28, 44];

/** The comparison as three bar charts side by side, on a white ground so that it reads on a dark page too. */
export function chart(scores: Score[]): string {
  const [width, height] = [LABELS + PANELS.length * PANEL, TOP + scores.length * ROW + 10];
  const text = (x: number, y: number, words: string, more = ""): string =>
    `<text x="${x}" y="${y}"${more}>${words}</text>`;
  const shapes = [
    ...PANELS.map(([, title], panel) => text(LABELS + panel * PANEL, 26, title, ' font-weight="bold"')),
    ...scores.flatMap((score, row) => {
      const y = TOP + row * ROW;
      const colour = score.name.includes("fit") ? "#0b6bcb" : "#8b949e";
      const bars = PANELS.flatMap(([figure], panel) => {
        const x = LABELS + panel * PANEL;
        return [
          `<rect x="${x}" y="${y}" width="${BAR}" height="18" fill="#eef1f4"/>`,
          `<rect x="${x}" y="${y}" width="${(score[figure] * BAR).toFixed(1)}" height="18" fill="${colour}"/>`,
          text(x + BAR + 6, y + 14, `${Math.round(score[figure] * 100)}%`),
        ];
      });
      return [text(LABELS - 10, y + 14, score.name.replaceAll("`", ""), ' text-anchor="end"'), ...bars];
    }),
  ];
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="Helvetica, Arial, sans-serif" font-size="13" fill="#1f2328">`,
    `<title>Sizing formulas compared</title>`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    ...shapes,
    "</svg>\n",
  ].join("\n");
}
