import type { Code, Findings } from "../diagnostics";
import type { AcceptedFinding } from "./args";

/** The findings that rest on a judgement, which a user may know better. */
export const ACCEPTABLE_CODES = [
  "jar-java-version",
  "jar-scala-version",
  "jar-name-not-ascii",
  "jar-shadows-spark",
  "jar-duplicate-class",
  "jar-duplicate-artifact",
  "python-native-code",
  "python-zip-layout",
  "wheel-incompatible",
  "package-unpinned",
] as const satisfies readonly Code[];

type AcceptableCode = (typeof ACCEPTABLE_CODES)[number];

/** Files findings about libraries, less those that the user has accepted. */
export class Review {
  private readonly unused: Set<AcceptedFinding>;

  constructor(
    readonly findings: Findings,
    private readonly accepted: readonly AcceptedFinding[] = [],
  ) {
    this.unused = new Set(accepted);
  }

  refuse(code: AcceptableCode, library: { name: string; path: string }, message: string): void {
    if (!this.accepts(code, [library.name])) this.findings.refuse(code, library.path, message);
  }

  /** A finding about several libraries is accepted by naming any of them. */
  warn(code: AcceptableCode, names: readonly string[], message: string): void {
    if (!this.accepts(code, names)) this.findings.warn(code, message);
  }

  warnOfUnused(): void {
    for (const { code, file } of this.unused) {
      this.findings.warn("accept-unused", `${code} is accepted for ${file}, which has no such finding. Take it out.`);
    }
  }

  accepts(code: AcceptableCode, names: readonly string[]): boolean {
    const matches = this.accepted.filter((each) => each.code === code && names.some((name) => fits(each.file, name)));
    for (const match of matches) this.unused.delete(match);
    return matches.length > 0;
  }
}

function fits(pattern: string, name: string): boolean {
  const literals = pattern.split(/\*+/).map((part) => part.replace(/[\\^$.+?()[\]{}|]/g, "\\$&"));
  return new RegExp(`^${literals.join(".*")}$`).test(name);
}
