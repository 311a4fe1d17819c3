import { counted } from "../common/words";
import type { Code } from "./codes";

/** A mistake that stops a deployment. */
export interface Problem {
  readonly code: Code;
  /** Where the mistake is, in the caller's own names: `workers.vmSize`, `libraries.jars[2]`. */
  readonly path: string;
  /** The value given (never a secret), what is allowed, and the fix. */
  readonly message: string;
}

/** Something that works, but may not be what was meant. */
export interface Warning {
  readonly code: Code;
  readonly message: string;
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

  refuse(code: Code, path: string, message: string): void {
    this.problems.push({ code, path, message });
  }

  warn(code: Code, message: string): void {
    this.warnings.push({ code, message });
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
