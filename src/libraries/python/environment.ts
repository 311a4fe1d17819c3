import { RELEASES, type SparkVersion } from "../../catalog/versions";
import { append, byText } from "../../common/lists";
import { listed } from "../../common/words";
import type { Findings } from "../../diagnostics";
import type { LibrariesArgs } from "../args";
import { type HashedFile, sha256 } from "../files";
import { parseWheelName } from "../contents/wheel";
import { type Line, PIP_INDEX_BLOB } from "../manifest";
import type { Review } from "../review";
import { checkChannel, CONDA_PYTHONS, namesOnePython, pythonOf, readConda } from "./conda";
import { keptLimits, type Limit } from "./limits";
import { markerHolds } from "./markers";
import { type PipRequest, readPip } from "./pip";
import { normalName, type Requirement } from "./requirement";
import { resolvePip, type ResolverContext } from "./resolve";

/** A Python environment of the cluster's own. */
export interface Environment {
  /** Major and minor. */
  readonly python: string;
  readonly pip: PipRequest;
  /** The requirements whose markers hold on the nodes. */
  readonly applying: readonly Requirement[];
  /** What packages are held to for PySpark's sake, also where they come in as dependencies. */
  readonly limits: readonly Limit[];
  /** What a resolver has chosen for each package and dependency. */
  readonly pins?: Readonly<Record<string, string>>;
  readonly conda: readonly Requirement[];
  readonly channels: readonly string[];
  readonly checkImports?: readonly string[];
  readonly privateIndex: boolean;
}

const MAX_NAMED = 10;
const NEWER_PYTHONS = ["3.9", "3.10", "3.11", "3.12", "3.13", "3.14"];

export function planEnvironment(
  args: LibrariesArgs,
  context: { root: string; sparkVersion: SparkVersion; privateIndex: boolean },
  review: Review,
): Environment | undefined {
  const { findings } = review;
  const { sparkVersion, privateIndex } = context;
  const problemsBefore = findings.problems.length;
  const pip = readPip(args.pip ?? [], context, findings);
  const pipPackages = pip.requirements.length + pip.wheels.length;
  if (args.pip?.length && pipPackages === 0 && findings.problems.length === problemsBefore) {
    findings.warn("requirements-empty", "libraries.pip names no package, so pip installs nothing. Is its file empty?", {
      path: "libraries.pip",
    });
  }
  const conda = readConda(args.conda ?? [], findings);
  if (pipPackages + conda.length === 0) return undefined;
  if (CONDA_PYTHONS[sparkVersion].length === 0) {
    const message = `needs Python 3, and Spark ${sparkVersion} runs Python ${RELEASES[sparkVersion].python}. Use Spark 3.3.`;
    findings.refuse("environment-unsupported", conda.length > 0 ? "libraries.conda" : "libraries.pip", message);
    return undefined;
  }
  const channels = args.condaChannels ?? [];
  channels.forEach((channel, index) => checkChannel(channel, `libraries.condaChannels[${index}]`, findings));
  refuseConflicts(pip.requirements, "libraries.pip", findings);
  refuseConflicts(conda, "libraries.conda", findings);
  const python = pythonOf(conda, sparkVersion, findings);
  const applying = applyMarkers(pip, python, review);
  const constraints = pip.constraints.filter(({ marker }) => marker === undefined || markerHolds(marker, python));
  const limits = keptLimits(
    { "libraries.pip": [...applying, ...constraints], "libraries.conda": conda },
    sparkVersion,
    review,
  );
  warnOfUnpinned(
    conda.filter(({ name, isPinned }) => !isPinned && name !== "python"),
    "libraries.conda",
    review,
  );
  return { python, pip, applying, limits, conda, channels, checkImports: args.checkImports, privateIndex };
}

/** The environment with the versions that a resolver chooses. A package that none has chosen for should have a pin. */
export function pinEnvironment(
  environment: Environment,
  wheels: readonly HashedFile[],
  context: ResolverContext,
  review: Review,
): Environment {
  const { pip, applying } = environment;
  const pins = resolvePip(environment, wheels, context, review);
  const pinned = new Set([...applying, ...pip.constraints].filter((each) => each.isPinned).map(({ name }) => name));
  warnOfUnpinned(
    applying.filter(({ name }) => !pinned.has(name) && !Object.hasOwn(pins ?? {}, name)),
    "libraries.pip",
    review,
  );
  return { ...environment, pins };
}

/** A line for another platform, or a backport, is meant to be left out. One that waits for a newer Python is not. */
function applyMarkers({ requirements, wheels }: PipRequest, python: string, review: Review): Requirement[] {
  const holdsOn =
    (version: string) =>
    ({ marker }: Requirement) =>
      marker === undefined || markerHolds(marker, version);
  const applying = requirements.filter(holdsOn(python));
  const names = new Set(applying.map(({ name }) => name));
  const skipped = requirements.filter(({ name }) => !names.has(name));
  const newer = NEWER_PYTHONS.slice(NEWER_PYTHONS.indexOf(python) + 1);
  const next = newer.find((version) => skipped.some(holdsOn(version)));
  const fix = `Export the file for Python ${python}${next ? `, or set libraries.conda to ["python=${next}"]` : ""}.`;
  const [first] = skipped;
  if (first && applying.length + wheels.length === 0) {
    const message = `has no line whose marker holds on the nodes' Python ${python}, so pip would install nothing. ${fix}`;
    review.refuse("package-skipped", { name: first.name, path: "libraries.pip" }, message);
  } else {
    const waiting = skipped.filter((each) => newer.some((version) => holdsOn(version)(each))).map(({ name }) => name);
    review.warnOfEach(
      "package-skipped",
      waiting,
      "libraries.pip",
      (all) => `libraries.pip: markers leave ${listed(all, MAX_NAMED)} out on the nodes' Python ${python}. ${fix}`,
    );
  }
  return applying;
}

function refuseConflicts(requirements: readonly Requirement[], path: string, findings: Findings): void {
  const versions = new Map<string, string>();
  for (const { name, version } of requirements.filter((each) => each.isPinned && each.marker === undefined)) {
    const first = versions.get(name) ?? version;
    versions.set(name, first);
    const [a, b] = [first, version].map((text) => text.replace(/(\.0){1,3}$/, ""));
    if (a !== b) findings.refuse("package-invalid", path, `pins ${name} to both ${first} and ${version}. Keep one.`);
  }
}

function warnOfUnpinned(unpinned: readonly Requirement[], path: string, review: Review): void {
  review.warnOfEach(
    "package-unpinned",
    unpinned.map(({ name }) => name),
    path,
    (names) =>
      `${path} has no exact version for ${listed(names, MAX_NAMED)}, so a worker that is added later may get another. Pin each with "==".`,
  );
}

/** The manifest's lines for an environment. A node builds a new one only when the hash in the first line is new. */
export function describeEnvironment(environment: Environment, wheels: readonly HashedFile[]): Line[] {
  const { pip, conda, python } = environment;
  const texts = (requirements: readonly Requirement[]): string[] => sorted(requirements.map(({ text }) => text));
  const typed = (type: string, values: readonly string[]): Line[] => values.map((value) => [type, value]);
  // Once one requirement has a hash, pip wants one for all. Else the hash is a comment, so that new bytes are a new line.
  const hashed =
    pip.options.includes("--require-hashes") || pip.requirements.some(({ text }) => text.includes(" --hash"));
  const wheelLines = wheels.map(({ name, sha256 }) => `./wheels/${name} ${hashed ? "--hash=" : "# "}sha256:${sha256}`);
  const base = [
    ...(conda.some(namesOnePython) ? [] : [`python=${python}`]),
    ...(conda.some(({ name }) => name === "pip") ? [] : ["pip"]),
  ];
  const packages = [...pip.requirements, ...conda].map(({ name }) => name).filter((name) => !name.includes("://"));
  packages.push(...wheels.map(({ name }) => normalName(parseWheelName(name)?.id ?? name)));
  const lines = [
    ...typed("channel", environment.channels),
    ...typed("conda", conda.length > 0 ? sorted([...base, ...texts(conda)]) : []),
    ...typed("index", environment.privateIndex ? [PIP_INDEX_BLOB] : []),
    ...typed("pip", pip.requirements.length + wheels.length > 0 ? pip.options : []),
    ...typed("pip", [...texts(pip.requirements), ...sorted(wheelLines)]),
    ...typed("constraint", texts(pip.constraints)),
    ...(environment.checkImports
      ? typed("import", sorted(environment.checkImports))
      : typed("package", sorted(packages))),
  ];
  // pip takes no constraint without a hash beside requirements that have one. Those are pinned already.
  const pins = Object.entries(hashed ? {} : (environment.pins ?? {})).filter(
    ([name]) => !conda.some((each) => each.name === name),
  );
  const chosen = [
    ...typed("pin", sorted(pins.map(([name, version]) => `${name}==${version}`))),
    ...typed("limit", hashed ? [] : environment.limits.map(({ name, range }) => name + range)),
  ];
  const keyOf = (all: readonly Line[]): string => sha256(JSON.stringify(all)).slice(0, 16);
  // Format 1 chose no versions. A node keeps an environment of that key if it is within the limits.
  return [["environment", keyOf([...lines, ...chosen])], ["earlier", keyOf(lines)], ...lines, ...chosen];
}

/** Each package with its version, as in `"pip:pandas": "1.5.3"`, and the options that they are installed with. */
export function listPackages({
  pip,
  applying,
  pins = {},
  conda,
  channels,
  checkImports,
}: Environment): [string, string][] {
  const options = { "conda-channels": channels, "pip-options": pip.options };
  const versions = new Map(
    Object.entries(options).flatMap(([name, all]) => (all.length > 0 ? [[name, [all.join(", ")]]] : [])),
  );
  if (checkImports) versions.set("check-imports", checkImports.length > 0 ? [...checkImports] : ["none"]);
  const groups = { conda, pip: applying, "pip-constraint": pip.constraints };
  for (const [installer, requirements] of Object.entries(groups)) {
    for (const { name, version } of requirements) append(versions, `${installer}:${name}`, version);
  }
  for (const [name, version] of Object.entries(pins)) versions.set(`pip:${name}`, [version]);
  for (const { name } of pip.requirements)
    if (!versions.has(`pip:${name}`)) versions.set(`pip:${name}`, ["left out by its marker"]);
  return [...versions].sort(byText(([key]) => key)).map(([key, all]) => [key, sorted(all).join(", ")]);
}

function sorted(values: readonly string[]): string[] {
  return [...new Set(values)].sort();
}
