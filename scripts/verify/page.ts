import { FACTS } from "./facts";
import type { Fact } from "./facts/fact";

function row(fact: Fact): string[] {
  const check = "unchecked" in fact ? `Not checked. ${fact.unchecked}` : fact.needed ? "Needed" : "Checked";
  return [`\`${fact.id}\``, fact.claim, fact.otherwise, check];
}

/** The generated part of docs/unconfirmed.md, before Prettier aligns it. */
export function factTables(): string {
  const head = ["Name", "The fact", "If it is not so", "The command"];
  const table = (facts: readonly Fact[]): string =>
    [head, head.map(() => "---"), ...facts.map(row)].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
  return Object.entries(FACTS)
    .map(([title, facts]) => `## ${title}\n\n${table(facts)}`)
    .join("\n\n");
}
