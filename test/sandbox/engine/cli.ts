import { execFile } from "node:child_process";
import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { CACHE, cached, onPath } from "../../support/tools";

/** The last release whose SDK runs on Node 20. */
export const PULUMI_VERSION = "3.248.0";
const BUILD = `pulumi-${PULUMI_VERSION}`;

/** The Pulumi CLI: the one on PATH, or else one that is built once from its Go module. */
export async function pulumiCli(): Promise<string> {
  const installed = onPath("pulumi");
  if (installed) return installed;
  if (!onPath("go") && !existsSync(join(CACHE, BUILD, ".complete"))) {
    throw new Error(
      "The sandbox needs the Pulumi CLI. Install it (https://www.pulumi.com/docs/install/), or install Go so that it can be built.",
    );
  }
  return join(await cached(BUILD, build), "bin", "pulumi");
}

async function build(folder: string): Promise<void> {
  console.warn(`Pulumi is not on PATH. Building ${PULUMI_VERSION} into ${folder}: once, in about 6 minutes.`);
  const cwd = join(folder, "module");
  mkdirSync(cwd);
  const env = { ...process.env, GOBIN: join(folder, "bin") };
  const go = (...args: string[]) => promisify(execFile)("go", args, { cwd, env, maxBuffer: Infinity });
  await go("mod", "init", "pulumi-cli");
  await go("get", "-tool", `github.com/pulumi/pulumi/pkg/v3/cmd/pulumi@v${PULUMI_VERSION}`);
  const version = `github.com/pulumi/pulumi/sdk/v3/go/common/version.Version=v${PULUMI_VERSION}`;
  await go("install", "-ldflags", `-s -w -X ${version}`, "tool");
}
