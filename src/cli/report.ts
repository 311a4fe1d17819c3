import type { Command } from "./command";
import { reviewClusters } from "./report/clusters";
import { readInput } from "./report/input";
import { sortMessages } from "./report/messages";
import { parsePreview } from "./report/preview";
import { renderFailure, renderReport, UNREADABLE } from "./report/render";
import { isDestructive } from "./report/verdict";
import { printable } from "./terminal";

const GATE_CLOSED = 2;

export const command: Command = {
  usage: "[FILE] [options]",
  description:
    "Reads the output of `pulumi preview --json` from FILE or standard input, and prints Markdown for a comment on " +
    "a pull request. Exits with 1 if the preview failed or cannot be read, and with 2 if --fail-on applies.",
  examples: ["report preview.json --fail-on replace > report.md"],
  options: {
    "fail-on": { value: "replace", help: "Exits with 2 if a cluster is replaced or deleted." },
    "preview-exit-code": { value: "N", help: "What Pulumi exited with. Its JSON does not show every failure." },
  },
  takesPositionals: true,

  async run({ options, positionals, findings, terminal: { out, err } }) {
    const failOn = options.choice("fail-on", ["replace"]);
    const exitCode = options.integer("preview-exit-code", { min: 0, max: 255 }) ?? 0;
    if (positionals.length > 1) findings.refuse("invalid-option", "", "Give one file: a report is about one preview.");
    if (findings.problems.length > 0) return;

    const text = await readInput(positionals[0], findings);
    const preview = text === undefined ? undefined : parsePreview(text, findings);
    // A comment that is updated in place must not go on showing an earlier verdict.
    if (preview === undefined) return out.print(UNREADABLE);

    const messages = sortMessages(preview.diagnostics);
    const hasFailed = exitCode !== 0 || preview.hasFailed;
    // With --json, Pulumi prints its messages nowhere else.
    for (const line of messages.log) err.print(`pulumi: ${printable(line)}`);
    if (hasFailed) {
      out.print(renderFailure(preview.stack, messages.errors));
      return findings.refuse("preview-failed", "", "The preview failed, so it does not show what would change.");
    }

    const review = reviewClusters(preview, messages);
    out.print(renderReport(preview.stack, review));
    const lost = review.clusters.filter(({ verdict }) => isDestructive(verdict));
    if (failOn === undefined || lost.length === 0) return;
    for (const { name, verdict } of lost) err.print(`--fail-on ${failOn}: "${printable(name)}" is ${verdict.kind}.`);
    return GATE_CLOSED;
  },
};
