import { existsSync } from "node:fs";
import { dirname, join } from "node:path";

/** The nearest folder with a `Pulumi.yaml`, or else the working folder. */
export function projectRoot(): string {
  for (let folder = process.cwd(); ; folder = dirname(folder)) {
    if (["Pulumi.yaml", "Pulumi.yml"].some((name) => existsSync(join(folder, name)))) return folder;
    if (folder === dirname(folder)) return process.cwd();
  }
}
