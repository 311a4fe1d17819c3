import type { Code, Fields, Findings } from "../diagnostics";
import type { AcceptableCode, AcceptedFinding } from "./args";

/** The findings that rest on a judgement, which a user may know better. */
export const ACCEPTABLE_CODES = [
  "jar-java-version",
  "jar-scala-version",
  "jar-spark-version",
  "jar-library-version",
  "jar-name-not-ascii",
  "jar-shadows-spark",
  "jar-duplicate-class",
  "jar-duplicate-artifact",
  "maven-family-upgraded",
  "maven-family-split",
  "python-native-code",
  "python-zip-layout",
  "wheel-incompatible",
  "package-unpinned",
  "package-skipped",
  "package-incompatible",
  "package-unresolvable",
] as const satisfies readonly (Code & AcceptableCode)[];

/** A file or a package, and the argument that names it. */
export interface Library {
  readonly name: string;
  readonly path: string;
}

/** Files findings about libraries, less those that the user has accepted. */
export class Review {
  private readonly unused: Set<AcceptedFinding>;

  constructor(
    readonly findings: Findings,
    private readonly accepted: readonly AcceptedFinding[] = [],
  ) {
    this.unused = new Set(accepted);
  }

  refuse(code: AcceptableCode, { name, path }: Library, message: string): void {
    if (!this.accepts(code, [name])) this.findings.refuse(code, path, message, { libraries: [name] });
  }

  /** A finding about several libraries is accepted by naming any of them. Its path is that of the last. */
  warn(code: AcceptableCode, libraries: readonly Library[], message: string, fields: Fields = {}): void {
    const names = libraries.map(({ name }) => name);
    if (this.accepts(code, names)) return;
    this.findings.warn(code, message, { path: libraries.at(-1)?.path, fields: { libraries: names, ...fields } });
  }

  /** One warning for several packages, each of which is accepted by itself. `describe` gets those that are not. */
  warnOfEach(
    code: AcceptableCode,
    names: readonly string[],
    path: string,
    describe: (names: string[]) => string,
  ): void {
    const libraries = [...new Set(names)].filter((name) => !this.accepts(code, [name])).sort();
    if (libraries.length > 0) this.findings.warn(code, describe(libraries), { path, fields: { libraries } });
  }

  warnOfUnused(): void {
    for (const entry of this.unused) {
      const { code, file } = entry;
      this.findings.warn("accept-unused", `${code} is accepted for ${file}, which has no such finding. Take it out.`, {
        path: `libraries.accept[${this.accepted.indexOf(entry)}]`,
        fields: { accepted: code, file },
      });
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
