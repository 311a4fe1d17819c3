import { parseArgs } from "node:util";
import { didYouMean, type Findings } from "../diagnostics";
import { describeRange, type Range } from "../plan/limits";
import type { Command } from "./command";

/** A command's options. A bad value is filed as a problem and reads as absent, so that one run reports them all. */
export class Options {
  constructor(
    private readonly given: ReadonlyMap<string, readonly string[]>,
    private readonly findings: Findings,
  ) {}

  has(name: string): boolean {
    return this.given.has(name);
  }

  text(name: string): string | undefined {
    return this.all(name).at(-1);
  }

  all(name: string): readonly string[] {
    return this.given.get(name) ?? [];
  }

  require(...names: string[]): void {
    for (const name of names.filter((required) => !this.has(required))) this.refuse(name, "is required.");
  }

  /** For an option of the command's own. One that stands for an argument is checked by that argument's schema. */
  integer(name: string, range: Range): number | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    if (/^\d+$/.test(text) && Number(text) >= range.min && Number(text) <= range.max) return Number(text);
    this.refuse(name, `must be ${describeRange(range)}, not ${JSON.stringify(text)}.`);
    return undefined;
  }

  choice<T extends string>(name: string, values: readonly T[]): T | undefined {
    const text = this.text(name);
    const match = values.find((value) => value === text?.toLowerCase());
    if (text !== undefined && match === undefined) {
      this.refuse(name, `must be one of ${values.join(", ")}, not ${JSON.stringify(text)}.${didYouMean(text, values)}`);
    }
    return match;
  }

  refuse(name: string, message: string): void {
    this.findings.refuse("invalid-option", `--${name}`, message);
  }
}

/** Node's strict mode stops at the first mistake and suggests nothing, so only its tokens are used. */
export function parseOptions(
  command: Command,
  args: readonly string[],
  findings: Findings,
): { options: Options; positionals: string[] } {
  const specs = new Map(Object.entries(command.options));
  const types = [...specs].map(([name, { value }]) => [name, { type: value ? "string" : "boolean" }] as const);
  const { tokens } = parseArgs({ args: [...args], options: Object.fromEntries(types), strict: false, tokens: true });
  const given = new Map<string, string[]>();
  const options = new Options(given, findings);
  const positionals: string[] = [];
  for (const token of tokens) {
    if (token.kind === "positional") positionals.push(token.value);
    if (token.kind !== "option") continue;
    const { name, rawName, value, inlineValue } = token;
    const spec = specs.get(name);
    if (spec === undefined) {
      const names = [...specs.keys()].map((known) => `--${known}`);
      findings.refuse("unknown-option", rawName, `is not an option.${didYouMean(rawName, names)}`);
      continue;
    }
    const values = given.get(name) ?? [];
    given.set(name, values);
    if (spec.value === undefined) {
      if (value !== undefined) options.refuse(name, "takes no value.");
    } else if (value === undefined || (!inlineValue && value.startsWith("--"))) {
      options.refuse(name, `needs a value: --${name} ${spec.value}.`);
    } else if (values.push(value) === 2 && !spec.repeats) {
      options.refuse(name, "is given more than once.");
    }
  }
  if (positionals.length > 0 && !command.takesPositionals && findings.problems.length === 0) {
    // A stray word can be half of an unquoted secret, so it is not repeated.
    findings.refuse("invalid-option", "", "An argument belongs to no option. Put quotes around a value with a blank.");
  }
  return { options, positionals };
}
