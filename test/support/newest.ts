import { execFile } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, realpathSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { promisify } from "node:util";
import { builtCli } from "../sandbox/engine/cli";
import { REPOSITORY, type Toolchain } from "./project";
import { cached } from "./tools";

/** The upper end of what is tested. They are pinned, so that a release of Pulumi does not fail an unrelated change. */
export const NEWEST = { node: "24", cli: "3.280.0", sdk: "3.279.0", azureNative: "3.28.0" };

const run = promisify(execFile);

/** Installs the newest Node, CLI and SDK into the cache. The caller removes `checkout`, a copy of the build. */
export async function newestToolchain(): Promise<Required<Toolchain>> {
  const [cli, node] = await Promise.all([builtCli(NEWEST.cli), cached(`node-${NEWEST.node}`, installNode)]);
  const PATH = [dirname(cli), join(node, "env", "bin"), process.env.PATH].join(delimiter);
  const sdk = await cached(`sdk-${NEWEST.sdk}-${NEWEST.azureNative}`, (folder) => installSdk(folder, PATH));

  const checkout = realpathSync(mkdtempSync(join(tmpdir(), "spark-newest-")));
  // Node finds a package's imports from its real path, so a link to the build would load this repository's SDK.
  for (const name of ["dist", "package.json"])
    cpSync(join(REPOSITORY, name), join(checkout, name), { recursive: true });
  mkdirSync(join(checkout, "node_modules"));
  for (const name of readdirSync(join(REPOSITORY, "node_modules"))) {
    const from = name === "@pulumi" ? sdk : REPOSITORY;
    symlinkSync(join(from, "node_modules", name), join(checkout, "node_modules", name));
  }
  return { cli, checkout, env: { PATH } };
}

function installNode(folder: string) {
  const place = ["--root-prefix", join(folder, "root"), "--prefix", join(folder, "env")];
  return run("micromamba", ["create", "--yes", "--quiet", ...place, "-c", "conda-forge", `nodejs=${NEWEST.node}`]);
}

function installSdk(cwd: string, PATH: string) {
  const dependencies = { "@pulumi/pulumi": NEWEST.sdk, "@pulumi/azure-native": NEWEST.azureNative };
  writeFileSync(join(cwd, "package.json"), JSON.stringify({ private: true, dependencies }));
  const flags = ["--ignore-scripts", "--no-audit", "--no-fund", "--no-update-notifier"];
  return run("npm", ["install", ...flags], { cwd, env: { ...process.env, PATH } });
}
