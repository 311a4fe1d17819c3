import type { Evidence } from "./evidence";
import { FACTS } from "./facts";
import { type Fact, judge, type Verdict } from "./facts/fact";

const KIND_WIDTH = "does not hold".length + 2;
const INDENT = " ".repeat(KIND_WIDTH);

const isNeeded = (fact: Fact): boolean => "needed" in fact;

function describe(fact: Fact, verdict: Verdict): string[] {
  const line = `${verdict.kind.padEnd(KIND_WIDTH)}${fact.id}: ${fact.claim}`;
  if (verdict.kind === "holds") return [line];
  if (verdict.kind === "not checked") return [line, `${INDENT}Why: ${verdict.detail}`];
  return [line, `${INDENT}Seen: ${verdict.detail}`, `${INDENT}Then: ${fact.otherwise}`];
}

/** It passes unless a needed fact does not hold, or a failure left one unchecked. */
export function report(evidence: Evidence): { text: string; passes: boolean } {
  const judged = Object.values(FACTS).flatMap((facts) => facts.map((fact) => ({ fact, ...judge(fact, evidence) })));
  const count = (kind: Verdict["kind"]): number => judged.filter((each) => each.kind === kind).length;
  const needed = (kind: Verdict["kind"]): string[] =>
    judged.filter((each) => each.kind === kind && isNeeded(each.fact)).map(({ fact }) => fact.id);
  const [broken, open] = [needed("does not hold"), needed("not checked")];
  const hasGap = judged.some((each) => isNeeded(each.fact) && each.kind === "not checked" && each.isGap);
  const sections = Object.entries(FACTS).map(([title, facts]) =>
    [title, ...judged.filter(({ fact }) => facts.includes(fact)).flatMap((each) => describe(each.fact, each))].join(
      "\n",
    ),
  );
  const summary = [
    `${count("holds")} hold, ${count("does not hold")} do not, and ${count("not checked")} are not checked.`,
    broken.length > 0 && `Needed, and not so: ${broken.join(", ")}.`,
    open.length > 0 && `Needed, and not checked: ${open.join(", ")}.`,
  ];
  return {
    text: [...sections, summary.filter(Boolean).join("\n")].join("\n\n"),
    passes: broken.length === 0 && !hasGap,
  };
}
