import { groupBy } from "../../common/lists";
import { counted, listed } from "../../common/words";
import { describeRestarts, OPEN_NOTEBOOKS } from "../../ambari-config/impact";
import { UNKNOWN } from "../../common/pulumi-internals";
import type { ClusterReview, StackReview } from "./clusters";
import { code, name, prose, table } from "./markdown";
import type { Message } from "./messages";
import { hiddenValues, type Section, sectionsOf } from "./sections";
import type { Restart, Verdict } from "./verdict";

/** GitHub takes 65,536 characters. The rest is room for a marker or a link that a workflow adds. */
const LIMIT = 65_000;

/** The rows that each table or list may have. The first of these with which the report fits is used. */
const ROW_LIMITS = [Infinity, 400, 200, 100, 50, 20, 10, 3, 1];

/** A longer table is folded. */
const OPEN_ROWS = 12;
const NAMES_IN_A_SENTENCE = 5;

const HEADLINES: Record<Verdict["kind"], string> = {
  deleted: "🔴 **Deleted**",
  replaced: "🔴 **Replaced**",
  edited: "🟡 **Changed in place**",
  "taken over": "🟡 **Taken over**. The warnings give each value that changes, and what restarts",
  "given back": "🟡 **Given back**. It keeps running, with the values that it had before",
  created: "🟢 **Created**",
  unchanged: "⚪ **No change**",
};

const NO_VERDICT = "so nothing is known about what would change. The job's log has the cause.";

export const UNREADABLE = blocks(title(undefined), `❌ **The preview could not be read**, ${NO_VERDICT}`);

export function renderFailure(stack: string | undefined, errors: readonly Message[]): string {
  const head = blocks(title(stack), `❌ **The preview failed**, ${NO_VERDICT}`);
  return firstThatFits(ROW_LIMITS, (most) => blocks(head, messageList("❌", errors, most))) ?? head;
}

/** Detail gives way until the report fits in a comment. Verdicts do not. */
export function renderReport(stack: string | undefined, review: StackReview): string {
  const { clusters, otherWarnings } = review;
  const rows = clusters.map((cluster) => [name(cluster.name), describe(cluster.verdict)]);
  const verdicts = rows.length > 0 ? table(["Cluster", "Verdict"], rows) : `${HEADLINES.unchanged} to any cluster.`;
  const rest = restOfStack(review);
  const details = clusters.map(detailsOf);
  const detailed = (most: number): string =>
    blocks(title(stack), verdicts, rest, messageList("⚠️", otherWarnings, most), ...details.map((each) => each(most)));
  const bare = (body: string): string => blocks(title(stack), body, rest, "_The details do not fit in a comment._");
  return (
    firstThatFits(ROW_LIMITS, detailed) ??
    firstThatFits([verdicts], bare) ??
    firstThatFits(ROW_LIMITS, (most) => bare(namesByVerdict(clusters, most))) ??
    bare(namesByVerdict(clusters, 0))
  );
}

function firstThatFits<Choice>(choices: readonly Choice[], render: (choice: Choice) => string): string | undefined {
  for (const choice of choices) {
    const text = render(choice);
    if (text.length <= LIMIT) return text;
  }
  return undefined;
}

function title(stack: string | undefined): string {
  return stack === undefined ? "## Spark clusters" : `## Spark clusters in ${code(stack)}`;
}

function describe(verdict: Verdict): string {
  const headline = HEADLINES[verdict.kind];
  switch (verdict.kind) {
    case "edited":
      return `${headline}. ${describeRestart(verdict.restart)}`;
    case "deleted":
      return verdict.isRetained ? `${headline} from the stack. \`retainOnDelete\` leaves it in Azure.` : headline;
    case "replaced": {
      const fields = verdict.fields.map(
        ({ path, after }) => name(path.join(".")) + (after === UNKNOWN ? " (not known yet)" : ""),
      );
      if (fields.length > 0) return `${headline} because of ${listed(fields, NAMES_IN_A_SENTENCE)}.`;
      if (verdict.afterFailedCreate) return `${headline} because its creation failed.`;
      return `${headline} by \`--replace\` or another cause outside its arguments.`;
    }
    default:
      return headline;
  }
}

function describeRestart({ services, when, changesSettings }: Restart): string {
  const notebooks = changesSettings ? ` ${OPEN_NOTEBOOKS}` : "";
  const restarts = services.length > 0 ? `Restarts ${describeRestarts(services, prose)}.` : "";
  if (when === "unsure")
    return `${restarts} It may also make restarts that an earlier update left undone.${notebooks}`.trim();
  if (services.length === 0) return `Nothing restarts.${notebooks}`;
  return when === "now" ? restarts + notebooks : `The restart of ${listed(services.map(prose))} is deferred.`;
}

function namesByVerdict(clusters: readonly ClusterReview[], most: number): string {
  return [...groupBy(clusters, ({ verdict }) => verdict.kind)]
    .map(([kind, group]) => {
      const names = group.map((cluster) => name(cluster.name));
      return `- ${HEADLINES[kind]}, ${counted(group.length, "cluster")}: ${listed(names, most)}`;
    })
    .join("\n");
}

function restOfStack({ otherSteps, foreignWarnings }: StackReview): string {
  const counts = [...groupBy(otherSteps, ({ op }) => op)].map(([op, steps]) => `${steps.length} to ${prose(op)}`);
  return blocks(
    counts.length === 0 ? "" : `Other resources of the stack: ${listed(counts, NAMES_IN_A_SENTENCE)}.`,
    foreignWarnings === 0 ? "" : `The job's log has ${counted(foreignWarnings, "warning")} from other sources.`,
  );
}

/** Compares once, and gives a way to write the result with any limit on rows. */
function detailsOf(cluster: ClusterReview): (most: number) => string {
  const sections = sectionsOf(cluster);
  const hidden = cluster.verdict.kind === "edited" ? listed(hiddenValues(cluster), NAMES_IN_A_SENTENCE) : "";
  return (most) => {
    const body = blocks(
      ...sections.map((section) => renderSection(section, most)),
      messageList("⚠️", cluster.warnings, most),
      hidden && `<sub>A preview does not show whether these secrets change: ${hidden}.</sub>`,
    );
    return body && blocks("---", `### Cluster ${name(cluster.name)}`, body);
  };
}

function renderSection({ title, heading, rows }: Section, most: number): string {
  const body = blocks(table(heading, rows.slice(0, most)), leftOut(rows.length - most, "row"));
  if (rows.length <= OPEN_ROWS) return blocks(`**${title}**`, body);
  return blocks(`<details><summary><b>${title}</b> (${rows.length})</summary>`, body, "</details>");
}

function messageList(sign: string, messages: readonly Message[], most: number): string {
  const items = messages.slice(0, most).map((message) => `${sign} ${prose(message.text)} (${code(message.code)})`);
  return blocks(...items, leftOut(messages.length - most, "message"));
}

function leftOut(count: number, noun: string): string {
  return count > 0 ? `_${counted(count, `more ${noun}`)} would not fit in a comment._` : "";
}

function blocks(...parts: string[]): string {
  return parts.filter((part) => part !== "").join("\n\n");
}
