import { counted } from "../common/words";
import type { Code } from "./codes";

/** Facts about a diagnostic for programs to read, such as the services that restart. Never a secret. */
export type Fields = Readonly<Record<string, string | number | boolean | readonly string[]>>;

/** A mistake that stops a deployment. */
export interface Problem {
  readonly code: Code;
  /** Set on all that this library reports. */
  readonly severity?: "error";
  /** Where the mistake is, in the caller's own names: `workers.vmSize`, `libraries.jars[2]`. */
  readonly path: string;
  /** The value given (never a secret), what is allowed, and the fix. */
  readonly message: string;
  readonly fields?: Fields;
}

/** Something that works, but may not be what was meant. */
export interface Warning {
  /** The stable name of this kind of warning, by which `accept` takes it. */
  readonly code: Code;
  /** Set on all that this library reports. */
  readonly severity?: "warning";
  /** The argument that it is about, if it is about one. */
  readonly path?: string;
  /** A whole sentence, which names the argument. */
  readonly message: string;
  /** The values that the message is about, by name. */
  readonly fields?: Fields;
}

/** Every mistake in a set of arguments, reported together. */
export class ArgumentError extends Error {
  override readonly name: string = "ArgumentError";

  constructor(
    subject: string,
    readonly problems: readonly Problem[],
  ) {
    const count = counted(problems.length, "problem");
    super([`${subject} has ${count}:`, ...problems.map((problem) => `  - ${describeProblem(problem)}`)].join("\n"));
    // Node 20.20 takes minutes to print an error with a frame such as `node_modules/@pulumi/output.ts`.
    this.stack = this.stack?.replace(/\n +at .*node_modules[\\/]@pulumi[\\/].*/g, "");
  }
}

export function describeProblem({ code, path, message }: Problem): string {
  return `${path === "" ? "" : `${path}: `}${message} [${code}]`;
}

export function describeWarning({ code, message }: Warning): string {
  return `${message} [${code}]`;
}

/** Gathers problems and warnings, so that one run reports them all. */
export class Findings {
  readonly problems: Problem[] = [];
  readonly warnings: Warning[] = [];

  refuse(code: Code, path: string, message: string, fields?: Fields): void {
    this.problems.push({ code, severity: "error", path, message, ...(fields && { fields }) });
  }

  /** With a `path`, users can accept this one warning and still see others of its code. */
  warn(code: Code, message: string, about: Pick<Warning, "path" | "fields"> = {}): void {
    this.warnings.push({ code, severity: "warning", message, ...about });
  }

  throwIfRefused(subject: string): void {
    if (this.problems.length > 0) throw new ArgumentError(subject, this.problems);
  }
}

/** Writes a path as it would be typed in a program: `sparkConf["spark.master"]`, `scriptActions[0].name`. */
export function formatPath(segments: readonly PropertyKey[]): string {
  return segments
    .map((segment, index) => {
      if (typeof segment === "number") return `[${segment}]`;
      const key = String(segment);
      if (!/^[A-Za-z_]\w*$/.test(key)) return `[${JSON.stringify(key)}]`;
      return index === 0 ? key : `.${key}`;
    })
    .join("");
}
