import { existsSync, readdirSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import type { Language } from "./language";

/** Runs Pulumi's own launcher, which `SANDBOX_PYTHON_LAUNCHER` names, with the packages on `PYTHONPATH`. */
export const python: Language = {
  program(request, { env, engineAddress }) {
    const info = request.getInfo();
    const flags = {
      monitor: request.getMonitorAddress(),
      engine: engineAddress,
      organization: request.getOrganization(),
      project: request.getProject(),
      root_directory: info.getRootDirectory(),
      stack: request.getStack(),
      pwd: info.getProgramDirectory(),
      dry_run: request.getDryrun(),
      parallel: request.getParallel(),
    };
    const options = Object.entries(flags).map(([name, value]) => `--${name}=${value}`);
    return { command: ["python3", "-u", env.SANDBOX_PYTHON_LAUNCHER!, ...options, info.getEntryPoint() || "."] };
  },

  requiredPackages: ({ env }) =>
    (env.PYTHONPATH?.split(delimiter) ?? [])
      .flatMap((folder) => readdirSync(folder).map((name) => join(folder, name, "pulumi-plugin.json")))
      .filter((file) => existsSync(file))
      .map((file) => JSON.parse(readFileSync(file, "utf8")))
      .filter(({ resource }) => resource),
};
