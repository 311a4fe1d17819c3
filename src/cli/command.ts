import type { Findings } from "../diagnostics";
import type { Options } from "./options";
import type { Terminal } from "./terminal";

export interface OptionSpec {
  /** The placeholder for the option's value, such as `N`. Without one, the option is a switch. */
  readonly value?: string;
  /** Whether the option may be given more than once. */
  readonly repeats?: boolean;
  readonly help: string;
}

/** What a command runs with. */
export interface Invocation {
  readonly options: Options;
  readonly positionals: readonly string[];
  /** Problems filed here fail the command. They and the warnings are printed to standard error when it returns. */
  readonly findings: Findings;
  readonly terminal: Terminal;
}

/** One command of `hdinsight-spark`. */
export interface Command {
  /** What follows the command's name in the usage line. */
  readonly usage: string;
  readonly description: string;
  /** Whole command lines, less the program's name. */
  readonly examples: readonly string[];
  /** By name, without the dashes. */
  readonly options: Readonly<Record<string, OptionSpec>>;
  /** Whether the command takes arguments other than options. */
  readonly takesPositionals?: boolean;
  /** Returns the exit code, if it is not 0 and not that of a filed problem. */
  run(invocation: Invocation): number | void | Promise<number | void>;
}
