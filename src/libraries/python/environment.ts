import { RELEASES, type SparkVersion } from "../../catalog/versions";
import { append, byText } from "../../common/lists";
import { listed } from "../../common/words";
import type { Findings } from "../../diagnostics";
import type { LibrariesArgs } from "../args";
import { holdsCredential } from "../../common/credentials";
import { type HashedFile, sha256 } from "../files";
import { parseWheelName } from "../inspect/wheel";
import { type Line, PIP_INDEX_BLOB } from "../manifest";
import type { Review } from "../review";
import { type PipRequest, readPip } from "./pip";
import { normalName, parseCondaSpec, type Requirement } from "./requirement";

/** A Python environment of the cluster's own. */
export interface Environment {
  /** Major and minor. */
  readonly python: string;
  readonly pip: PipRequest;
  readonly conda: readonly Requirement[];
  readonly channels: readonly string[];
  readonly checkImports?: readonly string[];
  readonly privateIndex: boolean;
}

/** What conda may install: from the oldest that the node's script runs on to the newest that PySpark does. */
const CONDA_PYTHONS: Record<SparkVersion, string[]> = {
  "3.3": ["3.8", "3.9", "3.10"],
  "3.1": ["3.8", "3.9"],
  "2.4": [],
};
const MAX_NAMED = 10;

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
    findings.warn("requirements-empty", "libraries.pip names no package, so pip installs nothing. Is its file empty?");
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
  const pinned = new Set(
    [...pip.requirements, ...pip.constraints].filter((each) => each.isPinned).map(({ name }) => name),
  );
  warnOfUnpinned(
    pip.requirements.filter(({ name }) => !pinned.has(name)),
    "libraries.pip",
    review,
  );
  warnOfUnpinned(
    conda.filter(({ name, isPinned }) => !isPinned && name !== "python"),
    "libraries.conda",
    review,
  );
  const python = pythonOf(conda, sparkVersion, findings);
  return { python, pip, conda, channels, checkImports: args.checkImports, privateIndex };
}

function readConda(specs: readonly string[], findings: Findings): Requirement[] {
  return specs.flatMap((spec, index) => {
    const requirement = parseCondaSpec(spec.trim());
    if (requirement) return [requirement];
    const given = spec.includes("://") ? "a URL" : JSON.stringify(spec);
    const message = `must be a package such as "numpy=1.24.4", not ${given}. Channels go in libraries.condaChannels.`;
    findings.refuse("package-invalid", `libraries.conda[${index}]`, message);
    return [];
  });
}

function checkChannel(channel: string, path: string, findings: Findings): void {
  if (holdsCredential(channel)) {
    findings.refuse("library-credential", path, "holds a credential. Set the channel up in a script action instead.");
  } else if (!/^\w[\w.:/~%+-]*$/.test(channel)) {
    findings.refuse("package-invalid", path, 'must be a name such as "conda-forge", or a URL.');
  }
}

function pythonOf(conda: readonly Requirement[], sparkVersion: SparkVersion, findings: Findings): string {
  const given = conda.find(({ name }) => name === "python");
  const allowed = CONDA_PYTHONS[sparkVersion];
  const python = given && /^\d+\.\d+/.exec(given.version)?.[0];
  if (python && allowed.includes(python)) return python;
  if (given) {
    const choices = allowed.map((version) => `"python=${version}"`).join(", ");
    const message = `"${given.text}" is not a Python that Spark ${sparkVersion} runs on. Use one of ${choices}.`;
    findings.refuse("package-invalid", "libraries.conda", message);
  }
  return RELEASES[sparkVersion].python;
}

function refuseConflicts(requirements: readonly Requirement[], path: string, findings: Findings): void {
  const versions = new Map<string, string>();
  for (const { name, version } of requirements.filter((each) => each.isPinned && !each.isConditional)) {
    const first = versions.get(name) ?? version;
    versions.set(name, first);
    const [a, b] = [first, version].map((text) => text.replace(/(\.0){1,3}$/, ""));
    if (a !== b) findings.refuse("package-invalid", path, `pins ${name} to both ${first} and ${version}. Keep one.`);
  }
}

function warnOfUnpinned(unpinned: readonly Requirement[], path: string, review: Review): void {
  const names = [...new Set(unpinned.map(({ name }) => name))].filter(
    (name) => !review.accepts("package-unpinned", [name]),
  );
  if (names.length === 0) return;
  review.findings.warn(
    "package-unpinned",
    `${path} has no exact version for ${listed(names.sort(), MAX_NAMED)}, so a worker that is added ` +
      'later may get another. Pin each with "==".',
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
  const base = [`python=${python}`, "pip"].filter((spec) => !conda.some(({ name }) => name === spec.split("=")[0]));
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
  return [["environment", sha256(JSON.stringify(lines)).slice(0, 16)], ...lines];
}

/** Each package with its version, as in `"pip:pandas": "1.5.3"`, and the options that they are installed with. */
export function listPackages({ pip, conda, channels, checkImports }: Environment): [string, string][] {
  const options = { "conda-channels": channels, "pip-options": pip.options };
  const versions = new Map(
    Object.entries(options).flatMap(([name, all]) => (all.length > 0 ? [[name, [all.join(", ")]]] : [])),
  );
  if (checkImports) versions.set("check-imports", checkImports.length > 0 ? [...checkImports] : ["none"]);
  const groups = { conda, pip: pip.requirements, "pip-constraint": pip.constraints };
  for (const [installer, requirements] of Object.entries(groups)) {
    for (const { name, version } of requirements) {
      append(versions, `${installer}:${name}`, version);
    }
  }
  return [...versions].sort(byText(([key]) => key)).map(([key, all]) => [key, sorted(all).join(", ")]);
}

function sorted(values: readonly string[]): string[] {
  return [...new Set(values)].sort();
}
