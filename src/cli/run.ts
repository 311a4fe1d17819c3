import { ArgumentError, describeProblem, describeWarning, didYouMean, Findings } from "../diagnostics";
import type { Command } from "./command";
import { parseOptions } from "./options";
import { type Channel, printable, type Terminal, WIDTH, wrap } from "./terminal";

const PROGRAM = "hdinsight-spark";

/** The commands by name: a line about each, and a way to load it when it is called. */
export type CommandTable = Readonly<Record<string, readonly [summary: string, load: () => { command: Command }]>>;

/** Runs one command line, and returns its exit code. Nothing that goes wrong shows a stack trace. */
export async function run(commands: CommandTable, args: readonly string[], terminal: Terminal): Promise<number> {
  const findings = new Findings();
  let code: number | void = 1;
  try {
    code = await dispatch(commands, args, terminal, findings);
  } catch (error) {
    // A command may throw the problems that it has already filed.
    if (error instanceof ArgumentError)
      findings.problems.push(...error.problems.filter((p) => !findings.problems.includes(p)));
    else
      terminal.err.print(
        `${terminal.err.paint("red", "error:")} ${error instanceof Error ? error.message : String(error)}`,
      );
  }
  const { err } = terminal;
  for (const warning of findings.warnings)
    err.print(`${err.paint("yellow", "warning:")} ${printable(describeWarning(warning))}`);
  for (const problem of findings.problems)
    err.print(`${err.paint("red", "error:")} ${printable(describeProblem(problem))}`);
  return findings.problems.length > 0 ? 1 : (code ?? 0);
}

function dispatch(
  commands: CommandTable,
  args: readonly string[],
  terminal: Terminal,
  findings: Findings,
): ReturnType<Command["run"]> {
  const [name, ...rest] = args[0] === "help" ? [...args.slice(1), "--help"] : args;
  const asksForHelp = (argument: string): boolean => argument === "--help" || argument === "-h";
  if (name === undefined || asksForHelp(name)) {
    const to = name === undefined ? terminal.err : terminal.out;
    to.print(...overview(commands, to));
    return name === undefined ? 1 : 0;
  }
  const entry = Object.hasOwn(commands, name) ? commands[name] : undefined;
  if (entry === undefined) {
    const hint = didYouMean(name, Object.keys(commands)) || ` The commands are ${Object.keys(commands).join(", ")}.`;
    return findings.refuse("unknown-command", "", `${JSON.stringify(name.split("=")[0])} is not a command.${hint}`);
  }
  const { command } = entry[1]();
  if (rest.some(asksForHelp)) return terminal.out.print(...help(name, command, terminal.out));
  const parsed = parseOptions(command, rest, findings);
  return findings.problems.length > 0 ? 1 : command.run({ ...parsed, findings, terminal });
}

function overview(commands: CommandTable, out: Channel): string[] {
  return [
    `${out.paint("bold", "Usage:")} ${PROGRAM} <command> [options]`,
    "",
    out.paint("bold", "Commands:"),
    ...definitions(Object.entries(commands).map(([name, [summary]]) => [name, summary])),
    "",
    out.paint("bold", "Example:"),
    `  ${PROGRAM} plan --vm-size E8ads_v5 --workers 4 --apps 2`,
    "",
    `"${PROGRAM} <command> --help" describes a command, and "${PROGRAM} --version" prints the version.`,
  ];
}

function help(name: string, command: Command, out: Channel): string[] {
  const options = Object.entries(command.options).map(([option, spec]): [string, string] => [
    `--${option} ${spec.value ?? ""}`.trim(),
    spec.repeats ? `${spec.help} May be repeated.` : spec.help,
  ]);
  return [
    `${out.paint("bold", "Usage:")} ${PROGRAM} ${name} ${command.usage}`,
    "",
    ...wrap(command.description, WIDTH),
    "",
    out.paint("bold", "Options:"),
    ...definitions(options),
    "",
    out.paint("bold", "Examples:"),
    ...command.examples.map((example) => `  ${PROGRAM} ${example}`),
  ];
}

function definitions(entries: readonly (readonly [string, string])[]): string[] {
  const width = Math.max(...entries.map(([term]) => term.length));
  return entries.flatMap(([term, text]) =>
    wrap(text, WIDTH - width - 4).map((line, index) => `  ${(index === 0 ? term : "").padEnd(width)}  ${line}`),
  );
}
