import type { Advice, Change, Finding, WorkloadAdvice } from "../../advise";
import { greatest, sum } from "../../advise/numbers";
import { showCounted, showSeconds, showShare } from "../../advise/words";
import { type Channel, table, WIDTH, wrap } from "../terminal";
import { argumentLines, identityOf, NO_FINDING, summaryOf, titleOf, whatIfLines } from "./wording";

const CHART = { columns: 80, rows: 4 };
const EIGHTHS = " ▁▂▃▄▅▆▇█";
const IDLE = "·";
const INDENT = "   ";

/** Of many applications, those that are told in full. */
const MOST_TOLD = 3;

export function renderAdvice(advice: Advice, out: Channel): string[] {
  const { application, findings, notes } = advice;
  return [
    ...heading(advice, out),
    ...wrap(summaryOf(application), WIDTH),
    ...notes.flatMap((note) => wrap(note, WIDTH)).map((line) => out.paint("yellow", line)),
    ...chart(advice, out),
    "",
    ...(findings.length === 0 ? [out.paint("green", NO_FINDING), ""] : renderFindings(findings, out)),
    ...whatIfLines(advice.whatIf).flatMap((line) => wrap(line, WIDTH)),
  ];
}

export function renderWorkload(all: readonly Advice[], workload: WorkloadAdvice, out: Channel): string[] {
  const rows = all.map(({ application: app, findings, notes }) => [
    app.id ?? "",
    [...titleOf(app)].slice(0, 24).join(""),
    showSeconds(app.seconds),
    app.busy === undefined ? "" : showShare(app.busy),
    [
      ...findings.map(({ code }) => code),
      ...(notes.length > 0 ? [app.complete ? "(log has gaps)" : "(log is cut off)"] : []),
    ].join(", "),
  ]);
  const troubled = all.filter(({ findings }) => findings.length > 0);
  const rest = troubled.length - MOST_TOLD;
  return [
    ...table(out, ["Application", "Name", "Time", "Busy", "Findings"], rows),
    "",
    ...troubled
      .slice(0, MOST_TOLD)
      .flatMap((advice) => [...heading(advice, out), "", ...renderFindings(advice.findings, out)]),
    ...(rest > 0
      ? [`For the findings of ${showCounted(rest, "more application")}, give one log, or use --json or --html.`, ""]
      : []),
    out.paint("bold", `The workload of ${showCounted(all.length, "application")}`),
    ...indented(workload.reasons.join(" ")),
    ...code(workload.change, out),
    ...workload.findings.flatMap((finding) => ["", ...renderFindings([finding], out).slice(0, -1)]),
  ];
}

function heading({ application }: Advice, out: Channel): string[] {
  return [out.paint("bold", titleOf(application)), out.paint("dim", identityOf(application))];
}

function renderFindings(findings: readonly Finding[], out: Channel): string[] {
  return findings.flatMap((finding, index) => [
    `${out.paint("bold", `${index + 1}. ${finding.code}`)}  up to ${showSeconds(finding.secondsAtStake)} at stake`,
    ...indented(finding.message),
    ...indented(finding.remedy),
    ...(finding.change ? code(finding.change, out) : []),
    "",
  ]);
}

function indented(text: string): string[] {
  return wrap(text, WIDTH - INDENT.length).map((line) => INDENT + line);
}

function code(change: Change, out: Channel): string[] {
  return argumentLines(change, WIDTH - INDENT.length - 2).map((line) => `${INDENT}  ${out.paint("cyan", line)}`);
}

/** Slots over time: bars for those that ran a task, and dots for those that were held and idle. */
function chart({ application, timeline }: Advice, out: Channel): string[] {
  const top = application.slots;
  if (top === undefined || greatest(timeline.held, (slots) => slots) === 0) return [];
  const each = timeline.held.length / CHART.columns;
  const heights = (steps: readonly number[]): number[] =>
    Array.from(
      { length: CHART.columns },
      (_, column) => (sum(steps.slice(column * each, (column + 1) * each), (slots) => slots) / each / top) * CHART.rows,
    );
  const [held, busy] = [heights(timeline.held), heights(timeline.busy)];
  const label = showCounted(top, "slot");
  const rows = Array.from({ length: CHART.rows }, (_, fromTop) => {
    const row = CHART.rows - 1 - fromTop;
    const cells = busy.map((height, column) => {
      // Any work at all shows.
      const eighths = Math.min(8, (row === 0 ? Math.ceil : Math.round)((height - row) * 8));
      return eighths > 0 ? EIGHTHS.charAt(eighths) : (held[column] ?? 0) > row ? IDLE : " ";
    });
    const painted = cells
      .join("")
      .trimEnd()
      .replace(/·+|[▁-█]+/g, (run) => out.paint(run.startsWith(IDLE) ? "dim" : "green", run));
    return `${(fromTop === 0 ? label : "").padStart(label.length)} │${painted}`;
  });
  const legend = `█ running a task  ${IDLE} idle`;
  const axis = `0${legend.padStart((CHART.columns + legend.length) / 2)}`;
  return [
    "",
    ...rows,
    `${" ".repeat(label.length + 2)}${axis}${showSeconds(application.seconds).padStart(CHART.columns - axis.length)}`,
  ];
}
