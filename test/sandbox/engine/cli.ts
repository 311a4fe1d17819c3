import { execFile } from "node:child_process";
import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { CACHE, cached, onPath } from "../../support/tools";

/** The last release whose SDK runs on Node 20. */
export const PULUMI_VERSION = "3.248.0";

/** The Pulumi CLI: the one on PATH, or else one that is built once from its Go module. */
export async function pulumiCli(): Promise<string> {
  return onPath("pulumi") ?? builtCli(PULUMI_VERSION);
}

export async function builtCli(version: string): Promise<string> {
  const name = `pulumi-${version}`;
  if (!onPath("go") && !existsSync(join(CACHE, name, ".complete"))) {
    throw new Error(
      "The sandbox needs the Pulumi CLI. Install it (https://www.pulumi.com/docs/install/), or install Go so that it can be built.",
    );
  }
  return join(await cached(name, (folder) => build(folder, version)), "bin", "pulumi");
}

async function build(folder: string, version: string): Promise<void> {
  console.warn(`Building Pulumi ${version} into ${folder}: once, in about 6 minutes.`);
  const cwd = join(folder, "module");
  mkdirSync(cwd);
  const env = { ...process.env, GOBIN: join(folder, "bin") };
  const go = (...args: string[]) => promisify(execFile)("go", args, { cwd, env, maxBuffer: Infinity });
  await go("mod", "init", "pulumi-cli");
  await go("get", "-tool", `github.com/pulumi/pulumi/pkg/v3/cmd/pulumi@v${version}`);
  const stamp = `github.com/pulumi/pulumi/sdk/v3/go/common/version.Version=v${version}`;
  await go("install", "-ldflags", `-s -w -X ${stamp}`, "tool");
}
