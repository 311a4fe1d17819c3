import { pathToFileURL } from "node:url";
import { getOwn } from "../../common/records";
import { sha256 } from "../files";
import { addToLock, readLock } from "../lock";
import type { Review } from "../review";
import type { Environment } from "./environment";
import { type Limit, warnOfLimit } from "./limits";
import type { Requirement } from "./requirement";
import { askUv, type UvAnswer } from "./uv";
import { satisfies } from "./versions";

const PATH = "libraries.pip";
const MOST_CONFLICTS = 5;

/** pip's options that bear on which versions there are. */
const FOR_RESOLVER = /^--(index-url|extra-index-url|find-links|no-index|pre)\b/;

export interface ResolverContext {
  readonly root: string;
  readonly privateIndex: boolean;
  /** `libraries.pipIndexUrl`, if it is a plain value. */
  readonly indexUrl?: string;
  /** Whether the result is kept in the project's lock file. */
  readonly locks: boolean;
}

/** The version of each package and dependency, from the lock file or else from uv. Undefined, with a warning, if neither has it. */
export function resolvePip(
  { python, pip, applying, limits }: Environment,
  wheels: readonly { readonly file: string; readonly sha256: string }[],
  context: ResolverContext,
  review: Review,
): Record<string, string> | undefined {
  const { root, privateIndex, indexUrl, locks } = context;
  const options = pip.options.filter((option) => FOR_RESOLVER.test(option));
  // To read what is behind a URL, uv might have to build it.
  const wanted = applying.filter(({ text }) => !text.includes("://"));
  if (wanted.length < applying.length) {
    const message = `${PATH} has a package behind a URL. Neither it nor what it needs was checked or locked. Give its wheel as a file to have that done.`;
    review.findings.warn("packages-unchecked", message, { path: PATH });
  }
  const constraints = pip.constraints.map(({ text }) => text).filter((text) => !text.includes("://"));
  const lineOf = ({ text }: Requirement): string => text.replace(/ --hash.*/, "");
  const requirements = wanted.map(lineOf).sort();
  if (requirements.length + wheels.length === 0) return undefined;

  const request = sha256(
    JSON.stringify([python, privateIndex, options, requirements, constraints, wheels.map((each) => each.sha256)]),
  );
  const lock = locks ? readLock(root, PATH, review.findings) : undefined;
  const ask = (some: readonly Requirement[], within: readonly Limit[]): UvAnswer =>
    askUv({
      ...{ root, python, indexUrl },
      lines: [...options, ...some.map(lineOf), ...wheels.map(({ file }) => pathToFileURL(file).href)],
      constraints: [...constraints, ...within.map(({ name, range }) => name + range)],
    });

  let packages = lock?.pip.find((each) => each.request === request)?.packages;
  if (packages === undefined) {
    let answer = privateIndex && !indexUrl && !process.env.UV_DEFAULT_INDEX ? NO_INDEX : ask(wanted, limits);
    if ("conflict" in answer && limits.length > 0) answer = ask(wanted, []);
    if (!("packages" in answer)) return void warnOfFaults(answer, wanted, (some) => ask(some, []), python, review);
    packages = answer.packages;
    if (lock) addToLock(root, { pip: [{ python, request, requirements, packages }] }, PATH, review.findings);
  }
  for (const limit of limits) {
    const version = getOwn(packages, limit.name);
    if (version === undefined || satisfies(version, limit.range)) continue;
    warnOfLimit(limit, `A package of ${PATH} needs ${limit.name} ${version}`, PATH, review);
  }
  return packages;
}

const NO_INDEX: UvAnswer = {
  failure: "libraries.pipIndexUrl is not known until later in the run. Set UV_DEFAULT_INDEX to it for one preview.",
};

/** uv stops at the first fault. Without the package that it names, it finds the next. */
function warnOfFaults(
  first: UvAnswer,
  wanted: readonly Requirement[],
  ask: (some: readonly Requirement[]) => UvAnswer,
  python: string,
  review: Review,
): void {
  if ("failure" in first) {
    const message = `${PATH} was not checked against an index, so a mistake in it shows only on the nodes. ${first.failure}`;
    return review.findings.warn("packages-unchecked", message, { path: PATH });
  }
  let [answer, rest] = [first as UvAnswer, wanted];
  for (let round = 0; "conflict" in answer && round < MOST_CONFLICTS; round++) {
    const words = answer.conflict.toLowerCase().match(/[a-z\d][\w.-]*/g) ?? [];
    const name = words.find((word) => rest.some((each) => each.name === word));
    const message =
      `${PATH} has no set of wheels for the nodes (Python ${python}, glibc 2.27), so the install will fail unless pip ` +
      `can build from source there. uv says: ${answer.conflict}`;
    review.warn("package-unresolvable", [{ name: name ?? PATH, path: PATH }], message);
    rest = rest.filter((each) => each.name !== name);
    if (name === undefined || rest.length === 0) return;
    answer = ask(rest);
  }
}
