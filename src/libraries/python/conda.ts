import { RELEASES, type SparkVersion } from "../../catalog/versions";
import { holdsCredential } from "../../common/credentials";
import type { Findings } from "../../diagnostics";
import { adviceForProjectFile, FILE_NAME } from "./project-files";
import { parseCondaSpec, type Requirement } from "./requirement";
import { satisfies } from "./versions";

/** What conda may install: from the oldest that the node's script runs on to the newest that PySpark does. */
export const CONDA_PYTHONS: Record<SparkVersion, string[]> = {
  "3.3": ["3.8", "3.9", "3.10"],
  "3.1": ["3.8", "3.9"],
  "2.4": [],
};

const LIST_THEM = "is a file. List its packages here, or name a requirements file in libraries.pip.";

export function readConda(specs: readonly string[], findings: Findings): Requirement[] {
  return specs.flatMap((spec, index) => {
    const advice = adviceForProjectFile(spec.trim()) ?? (FILE_NAME.test(spec.trim()) ? LIST_THEM : undefined);
    const requirement = advice === undefined ? parseCondaSpec(spec.trim()) : undefined;
    if (requirement) return [requirement];
    const given = spec.includes("://") ? "a URL" : JSON.stringify(spec);
    const message = advice
      ? `${given} ${advice}`
      : `must be a package such as "numpy=1.23.5", not ${given}. Channels go in libraries.condaChannels.`;
    findings.refuse("package-invalid", `libraries.conda[${index}]`, message);
    return [];
  });
}

export function checkChannel(channel: string, path: string, findings: Findings): void {
  if (holdsCredential(channel)) {
    findings.refuse("library-credential", path, "holds a credential. Set the channel up in a script action instead.");
  } else if (!/^\w[\w.:/~%+-]*$/.test(channel)) {
    findings.refuse("package-invalid", path, 'must be a name such as "conda-forge", or a URL.');
  }
}

/** Whether the spec names one minor version, as `python=3.9` and `python==3.9.18` do. */
export const namesOnePython = ({ name, version }: Requirement): boolean =>
  name === "python" && /^\d+\.\d+/.test(version);

/** The environment's Python. Of a range, it is the oldest that Spark runs on, which is the closest to the nodes' own. */
export function pythonOf(conda: readonly Requirement[], sparkVersion: SparkVersion, findings: Findings): string {
  const given = conda.find(({ name }) => name === "python");
  if (given === undefined) return RELEASES[sparkVersion].python;
  const allowed = CONDA_PYTHONS[sparkVersion];
  const python = allowed.find((minor) =>
    namesOnePython(given)
      ? /^\d+\.\d+/.exec(given.version)?.[0] === minor
      : ["any", "3", "3.*"].includes(given.version) || satisfies(`${minor}.99`, given.version),
  );
  if (python !== undefined) return python;
  const choices = allowed.map((version) => `"python=${version}"`).join(", ");
  const message = `"${given.text}" is not a Python that Spark ${sparkVersion} runs on. Use one of ${choices}.`;
  findings.refuse("package-invalid", "libraries.conda", message);
  return RELEASES[sparkVersion].python;
}
