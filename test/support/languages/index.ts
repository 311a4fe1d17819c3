// Pulumi's YAML host, its SDK generators and its Python launcher, each built or installed once from its own source.
import { execFile } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { promisify } from "node:util";
import type { TestContext } from "vitest";
import type { Stack } from "../../sandbox";
import { PULUMI_VERSION } from "../../sandbox/engine/cli";
import { digest } from "../archives";
import { REPOSITORY } from "../project";
import { cached } from "../tools";
import { pipInstall, pythonPackages } from "./python";

const run = promisify(execFile);

/** The YAML host of Pulumi 3.248.0 needs a module that cannot be had everywhere. This one works with that engine. */
const YAML = { host: "1.38.3", pulumi: "3.260.0" };
const DOTNET_GENERATOR = "github.com/pulumi/pulumi-dotnet/pulumi-language-dotnet/v3/codegen@v3.107.3";
const cliModule = (version: string) => `github.com/pulumi/pulumi/pkg/v3/cmd/pulumi@v${version}`;

export const PLUGIN = join(REPOSITORY, "plugin");
const SCHEMA = join(PLUGIN, "schema.json");
const hashOf = (file: string) => digest(readFileSync(file)).slice(0, 12);

export const go = (cwd: string, ...args: string[]) =>
  run("go", args, { cwd, env: { ...process.env, GOBIN: cwd }, maxBuffer: Infinity });

export async function yamlHost(): Promise<string> {
  const host = "github.com/pulumi/pulumi-yaml/cmd/pulumi-language-yaml";
  const folder = await cached(`yaml-host-${YAML.host}`, async (cwd) => {
    await go(cwd, "mod", "init", "yaml-host");
    await go(cwd, "get", "-tool", `${host}@v${YAML.host}`, cliModule(YAML.pulumi));
    await go(cwd, "install", "-ldflags", "-s -w", host);
  });
  return join(folder, "pulumi-language-yaml");
}

/** Gives a stack the real YAML host. */
export async function withYaml(stack: Stack): Promise<Stack> {
  const file = join(stack.env.PULUMI_HOME!, "plugins", `language-yaml-v${YAML.host}`, "pulumi-language-yaml");
  mkdirSync(dirname(file), { recursive: true });
  symlinkSync(await yamlHost(), file);
  return stack;
}

/** The Go module of the generator. It has the CLI's versions of everything, so most of it is compiled already. */
export function generatorModule(): Promise<string> {
  const source = join(__dirname, "generate-sdk", "main.go");
  return cached(`generate-sdk-${hashOf(source)}`, async (cwd) => {
    cpSync(source, join(cwd, "main.go"));
    await go(cwd, "mod", "init", "generate-sdk");
    await go(cwd, "get", "-tool", cliModule(PULUMI_VERSION));
    await go(cwd, "get", DOTNET_GENERATOR, `github.com/pulumi/pulumi/pkg/v3@v${PULUMI_VERSION}`);
    await go(cwd, "install", "-mod=mod", "-ldflags", "-s -w", ".");
  });
}

/** A folder with the SDK that Pulumi's generator makes of today's schema. */
export function sdk(language: "python" | "go" | "dotnet"): Promise<string> {
  return cached(`sdk-${language}-${hashOf(SCHEMA)}`, async (folder) => {
    await run(join(await generatorModule(), "generate-sdk"), [language, SCHEMA, folder]);
    if (language === "python") await pipInstall(join(folder, "installed"), "--no-deps", folder);
  });
}

/** The variables with which the sandbox's host runs a Python program. */
export async function pythonEnv() {
  const listed = await go(await generatorModule(), "list", "-m", "-f", "{{.Dir}}", "github.com/pulumi/pulumi/sdk/v3");
  return {
    PYTHONPATH: [await pythonPackages(), join(await sdk("python"), "installed")].join(delimiter),
    PYTHONDONTWRITEBYTECODE: "1",
    SANDBOX_PYTHON_LAUNCHER: join(listed.stdout.trim(), "python/cmd/pulumi-language-python-exec"),
  };
}

/** An empty folder, far from any `node_modules`, that ends with the test. */
export function folderFor({ onTestFinished }: TestContext): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "spark-language-")));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
