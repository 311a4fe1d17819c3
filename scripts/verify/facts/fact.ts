import { parseJson } from "../../../src/common/json";
import { type Evidence, type JobReport, type NodeReport, type Results, type Step, STEP_TITLES } from "../evidence";

interface Described {
  readonly id: string;
  /** A sentence that the library takes to be true. */
  readonly claim: string;
  /** What the library does if it is not, and what the user can do. */
  readonly otherwise: string;
}

export interface CheckedFact extends Described {
  /** The library breaks a promise without it, so the command fails. */
  readonly needed?: true;
  /** What was seen against the claim. Nothing if it holds. */
  against(seen: Seen): string | false | undefined;
}

export interface UncheckedFact extends Described {
  /** Why the command cannot show it. */
  readonly unchecked: string;
}

export type Fact = CheckedFact | UncheckedFact;

export type Verdict =
  | { kind: "holds" }
  | { kind: "does not hold"; detail: string }
  | { kind: "not checked"; detail: string; isGap: boolean };

/** Thrown by a check that the evidence cannot settle. */
export class NotChecked extends Error {}

/** The evidence is missing because something went wrong. */
export class Gap extends NotChecked {}

/** The evidence, for a check. Asking for what is missing ends the check as "not checked". */
export class Seen {
  constructor(private readonly evidence: Evidence) {}

  /** For a step that is itself the check: why it failed, if it did. */
  failureOf(step: Step): string | undefined {
    const outcome = this.evidence[step];
    if (outcome === undefined) throw new Gap(`The run did not get as far as ${STEP_TITLES[step]}.`);
    return "failure" in outcome ? outcome.failure : undefined;
  }

  resultOf<S extends Step>(step: S): Results[S] {
    const failure = this.failureOf(step);
    if (failure !== undefined) throw new Gap(`It needs ${STEP_TITLES[step]}, which failed: ${failure}`);
    return (this.evidence[step] as { result: Results[S] }).result;
  }

  get job(): JobReport {
    this.resultOf("job");
    const report = parseJson(this.resultOf("nodes").find((node) => node.job)?.job);
    if (report === undefined) throw new Gap("No node could read the job's report.");
    return report as JobReport;
  }

  /** What `fault` says of each node of which it says something. */
  onNodes(fault: (node: NodeReport) => string | false | undefined, hosts = /./): string {
    const nodes = this.resultOf("nodes").filter(({ host }) => hosts.test(host));
    if (nodes.length === 0) throw new Gap("No node of that kind reported.");
    return all(...nodes.map((node) => fault(node) && `${node.host}: ${fault(node)}`));
  }
}

export function all(...faults: (string | false | undefined)[]): string {
  return faults.filter(Boolean).join("; ");
}

export function differs(what: string, seen: unknown, expected: unknown): string | false {
  return String(seen) !== String(expected) && `${what} is "${seen}", not "${expected}"`;
}

export function judge(fact: Fact, evidence: Evidence): Verdict {
  if ("unchecked" in fact) return { kind: "not checked", detail: fact.unchecked, isGap: false };
  try {
    const detail = fact.against(new Seen(evidence));
    return detail ? { kind: "does not hold", detail } : { kind: "holds" };
  } catch (error) {
    if (error instanceof NotChecked) return { kind: "not checked", detail: error.message, isGap: error instanceof Gap };
    throw error;
  }
}
