import type { Advice, Change, Finding, WorkloadAdvice } from "../../advise";
import { showCounted, showSeconds, showShare } from "../../advise/words";
import { type Content, type Markup, markup } from "./html";
import { timelineSvg } from "./timeline-svg";
import { argumentLines, identityOf, NO_FINDING, summaryOf, titleOf, whatIfLines } from "./wording";

/** A timeline is up to 300 kB, so of many applications only the costliest have one. */
const MOST_TIMELINES = 25;

const STYLE = markup`
:root { color-scheme: light dark; --page: #fff; --text: #1b1f27; --soft: #5a6373; --line: #e0e4eb; --box: #f4f6f9;
  --idle: #dde2ea; --busy: #2468c9; --stage: #66738a; --found: #c2500a; }
@media (prefers-color-scheme: dark) { :root { --page: #14171c; --text: #e5e8ee; --soft: #9ba4b4; --line: #2b313b;
  --box: #1d2229; --idle: #333b48; --busy: #5b9cf5; --stage: #93a0b8; --found: #f59346; } }
body { max-width: 900px; margin: 32px auto; padding: 0 16px; background: var(--page); color: var(--text);
  font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
section + section { margin-top: 40px; padding-top: 24px; border-top: 2px solid var(--line); }
h1 { margin: 0; font-size: 24px; }
h2 { margin: 24px 0 8px; font-size: 17px; }
h3 { display: flex; flex-wrap: wrap; justify-content: space-between; margin: 0; font-size: 15px; }
p { margin: 4px 0; }
a { color: var(--busy); }
.soft { color: var(--soft); font-weight: normal; }
.note { color: var(--found); }
article { margin: 16px 0; padding-left: 14px; border-left: 3px solid var(--found); }
pre { margin: 8px 0 0; padding: 8px 12px; overflow-x: auto; background: var(--box); font-size: 13px; user-select: all; }
table { width: 100%; margin-top: 16px; border-collapse: collapse; font-size: 14px; }
th, td { padding: 4px 12px 4px 0; border-bottom: 1px solid var(--line); text-align: left; overflow-wrap: break-word; }
figure { margin: 20px 0; overflow-x: auto; }
svg { display: block; min-width: 640px; font-size: 11px; fill: var(--soft); }
.band { fill: var(--text); font-size: 12px; font-weight: 600; stroke: var(--page); stroke-width: 6; paint-order: stroke; }
.grid { stroke: var(--line); }
.idle { fill: var(--idle); }
.busy { fill: var(--busy); shape-rendering: crispEdges; }
.stage { fill: var(--stage); stroke: var(--page); stroke-width: 0.5; }
.found { fill: var(--found); }
.inside { fill: var(--page); }`;

/** One page with no script and no link to elsewhere. Its policy forbids both, should any text get past the escaping. */
export function renderPage(all: readonly Advice[], workload: WorkloadAdvice | undefined): string {
  const title = workload === undefined && all[0] ? titleOf(all[0].application) : "The workload";
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}: Spark advice</title>
<style>${STYLE}</style>
</head>
<body>
${workload && workloadSection(all, workload)}
${all.map(applicationSection)}
</body>
</html>
`.source;
}

function workloadSection(all: readonly Advice[], { reasons, change, findings }: WorkloadAdvice): Markup {
  const rows = all.map(({ application: app, findings: found }, index) => {
    const cells = [
      markup`<a href="#app-${index}">${titleOf(app)}</a>`,
      app.id,
      showSeconds(app.seconds),
      app.busy !== undefined && showShare(app.busy),
      found.map(({ code }) => code).join(", "),
    ];
    return markup`<tr>${cells.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`;
  });
  return markup`<section>
<h1>The workload of ${showCounted(all.length, "application")}</h1>
<p>${reasons.join(" ")}</p>
${code(change)}
${findings.map(card)}
<table><tr><th>Name</th><th>Application</th><th>Time</th><th>Busy</th><th>Findings</th></tr>
${rows}</table>
</section>`;
}

function applicationSection(advice: Advice, index: number): Markup {
  const { application, notes, findings, whatIf } = advice;
  return markup`<section id="app-${index}">
<h1>${titleOf(application)}</h1>
<p class="soft">${identityOf(application)}</p>
<p>${summaryOf(application)}</p>
${notes.map((note) => markup`<p class="note">${note}</p>`)}
${index < MOST_TIMELINES && markup`<figure>${timelineSvg(advice)}</figure>`}
<h2>Findings</h2>
${findings.length === 0 ? markup`<p>${NO_FINDING}</p>` : findings.map(card)}
<h2>More or fewer workers</h2>
${whatIfLines(whatIf).map((line) => markup`<p>${line}</p>`)}
</section>
`;
}

function card(finding: Finding): Markup {
  return markup`<article>
<h3>${finding.code} <span class="soft">up to ${showSeconds(finding.secondsAtStake)} at stake</span></h3>
<p>${finding.message}</p>
<p>${finding.remedy}</p>
${code(finding.change)}
</article>
`;
}

function code(change: Change | undefined): Content {
  return change && markup`<pre>${argumentLines(change, 100).join("\n")}</pre>`;
}
