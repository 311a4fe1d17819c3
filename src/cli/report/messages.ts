import { byText } from "../../common/lists";
import { ALL_CODES, type Code } from "../../diagnostics/codes";
import type { EngineMessage } from "./preview";
import { maskWords } from "./secrets";

const OUR_CODES = new Set(ALL_CODES);

/** A warning or an error of this library. */
export interface Message {
  readonly code: Code;
  readonly text: string;
  readonly urn?: string;
}

export interface Messages {
  readonly warnings: readonly Message[];
  readonly errors: readonly Message[];
  /** How many warnings come from the program, the engine or another provider. */
  readonly foreignWarnings: number;
  /** The lines of every diagnostic, whoever wrote it. */
  readonly log: readonly string[];
}

/**
 * This library's messages never hold a secret. One from the program or another provider can quote anything, so it is
 * for the job's log and stays out of the comment.
 */
export function sortMessages(diagnostics: readonly EngineMessage[]): Messages {
  const masked = diagnostics.map((each) => ({ ...each, message: maskWords(each.message.trim()) }));
  // The program and the providers write at the same time, so the order of arrival means nothing.
  const sorted = masked.toSorted(byText(({ message }) => message));
  const having = (severity: string): EngineMessage[] => sorted.filter((each) => each.severity === severity);
  const warnings = having("warning").flatMap(({ message, urn }) => ownMessage(message, urn));
  return {
    warnings: distinct(warnings),
    foreignWarnings: having("warning").length - warnings.length,
    errors: distinct(having("error").flatMap(problemsIn)),
    log: masked.flatMap(({ message }) => linesOf(message)),
  };
}

/** The engine passes only text on. A cluster's problems come as one list, below a line with its name in quotes. */
function problemsIn({ message }: EngineMessage): Message[] {
  const subject = /^[^"\n]*"(.*)"[^"\n]*:\r?\n\s+- /m.exec(message)?.[1];
  return linesOf(message).flatMap((line) =>
    ownMessage(subject === undefined ? line : line.replace(/^\s*-/, () => `${subject}:`)),
  );
}

function ownMessage(message: string, urn?: string): Message[] {
  const [, text, code] = /^(?:warning: |error: )?(.*) \[([a-z\d-]+)\]$/s.exec(message) ?? [];
  return text !== undefined && code !== undefined && OUR_CODES.has(code) ? [{ code: code as Code, text, urn }] : [];
}

function linesOf(text: string): string[] {
  return text.split(/\r?\n/).filter((line) => line.trim() !== "");
}

/** The engine may ask a provider the same thing twice. */
function distinct(messages: readonly Message[]): Message[] {
  return [...new Map(messages.map((message) => [JSON.stringify(message), message])).values()];
}
