import * as pulumi from "@pulumi/pulumi";
import type { Rule } from "../catalog/naming";
import { parseResourceId } from "../catalog/resource-id";
import { listed } from "../common/words";
import { type AcceptedWarning, isAccepted } from "../diagnostics/accept";
import { ArgumentError, describeWarning, Findings, type Problem } from "../diagnostics/findings";
import { containsDeferred, isScalar, resolveInput } from "./inputs";

/** Every mistake in the arguments of a cluster, or of one of its jobs. Pulumi prints it without a stack trace. */
export class InvalidClusterError extends pulumi.RunError {
  override readonly name: string = "InvalidClusterError";

  constructor(
    name: string,
    /** The mistakes, each with its code and argument path. */
    readonly problems: readonly Problem[],
    component = "SparkCluster",
  ) {
    const { message, stack } = new ArgumentError(`${component} "${name}"`, problems);
    super(message);
    this.stack = stack;
  }
}

/** Findings about plain values, which are checked at once, and about `Output`s, which are checked when they resolve. */
export class Checks extends Findings {
  accepted?: readonly AcceptedWarning[];
  private readonly pending: Promise<unknown>[] = [];
  private readonly shown = new Set<string>();

  constructor(
    readonly componentClass: string,
    readonly componentName: string,
  ) {
    super();
  }

  /** Such as `SparkCluster "etl"`. */
  get subject(): string {
    return `${this.componentClass} "${this.componentName}"`;
  }

  /** Runs `check` on the value of `input`, unless this is a preview that cannot know it. */
  when<T>(input: pulumi.Input<T>, check: (value: pulumi.Unwrap<T>, isSecret: boolean) => void): void {
    if (!containsDeferred(input)) return check(input as pulumi.Unwrap<T>, false);
    this.wait(resolveInput(input).then((resolved) => resolved.isKnown && check(resolved.value, resolved.isSecret)));
  }

  /** Like `when`, for an argument that is optional and must be text. `shown` is the value as a message may give it. */
  text(path: string, input: pulumi.Input<string> | undefined, check: (value: string, shown: string) => void): void {
    if (input === undefined) return;
    this.when<unknown>(input, (value, isSecret) => {
      if (typeof value === "string") return check(value, isSecret ? "the value" : JSON.stringify(value));
      this.refuse("invalid-argument", path, `must be text, but its Output holds ${typeof value}.`);
    });
  }

  /** Like `when`, for the value of a setting. */
  scalar(path: string, input: unknown, check: (text: string, isSecret: boolean) => void): void {
    this.when(input, (value, isSecret) => {
      if (isScalar(value)) return check(String(value), isSecret);
      this.refuse(
        "invalid-argument",
        path,
        `must be text, a number or a boolean, but its Output holds ${typeof value}.`,
      );
    });
  }

  /** Holds a name to Azure's rules. */
  name(path: string, input: pulumi.Input<string> | undefined, rules: readonly Rule[]): void {
    this.text(path, input, (value, shown) => {
      const broken = brokenRules(value, rules);
      if (broken !== "") this.refuse("invalid-name", path, `${shown} ${broken}.`);
    });
  }

  resourceId(path: string, input: pulumi.Input<string> | undefined, type: string): void {
    this.text(path, input, (value, shown) => {
      if (parseResourceId(value)?.type.toLowerCase() === type.toLowerCase()) return;
      const form = `/subscriptions/…/resourceGroups/…/providers/${type.replace(/(?<=\/\w+)(?=\/|$)/g, "/…")}`;
      this.refuse("invalid-resource-id", path, `${shown} is not an id of the form ${form}.`);
    });
  }

  /** Whether an argument has a mistake, and so may be absent although it was given. */
  isMalformed(argument: string): boolean {
    return this.problems.some(({ path }) => path.split(/[.[]/)[0] === argument);
  }

  wait(check: Promise<unknown>): void {
    // `finish` reports a failure. Until then it must not count as unhandled.
    check.catch(() => undefined);
    this.pending.push(check);
  }

  /** Resolves when every check has run, also those that are added in the meantime. */
  async finish(): Promise<void> {
    do await Promise.all(this.pending.splice(0));
    while (this.pending.length > 0);
  }

  /** The problems so far, as one error. */
  takeError(): InvalidClusterError {
    return new InvalidClusterError(this.componentName, this.problems.splice(0), this.componentClass);
  }

  /** A `dependsOn` that holds a child back until the checks have run. It shows new warnings, and fails on a problem. */
  async pass(component: pulumi.Resource): Promise<pulumi.Resource[]> {
    await this.finish();
    for (const text of this.warnings.filter((each) => !isAccepted(each, this.accepted)).map(describeWarning)) {
      if (this.shown.has(text)) continue;
      this.shown.add(text);
      await pulumi.log.warn(text, component);
    }
    if (this.problems.length > 0) throw new InvalidClusterError(this.componentName, this.problems, this.componentClass);
    return [];
  }
}

/** Said once for a run of rules: "must have a digit and a symbol". */
const SHARED_START = "must have ";

/** The rules that a value breaks, as the end of a sentence. Empty if it keeps them all. */
export function brokenRules(value: string, rules: readonly Rule[]): string {
  const broken = rules.filter((rule) => !rule.holds(value)).map((rule) => rule.broken);
  const clauses = broken.map((text, index) =>
    broken[index - 1]?.startsWith(SHARED_START) ? text.replace(SHARED_START, "") : text,
  );
  return listed(clauses);
}
