import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import type { TestContext } from "vitest";
import {
  type Azure,
  type AzureOptions,
  openStack,
  type Result,
  type Stack,
  type StackOptions,
  startAzure,
} from "../sandbox";
import { writeFiles } from "./files";
import { PASSWORD, SSH_KEY } from "./logins";

export const REPOSITORY = resolve(__dirname, "../..");
/** The built checkout that projects install. Name an older one to see that a new test fails on it. */
const UNDER_TEST = process.env.CHECKOUT_UNDER_TEST ?? REPOSITORY;
export const CLUSTER = "azure-native:hdinsight:Cluster";
export const BLOB = "azure-native:storage:Blob";

/** Stands for `pulumi.secret(value)` in arguments that travel as JSON. */
export const secret = (value: string) => ({ $secret: value });

/** Stands for the value of an expression, such as a function, in arguments that travel as JSON. */
export const code = (expression: string) => ({ $code: expression });

export const smallest = () => ({
  resourceGroupName: "data",
  sparkVersion: "3.3",
  workers: { vmSize: "Standard_E8ads_v5", count: 2 },
  gateway: { password: secret(PASSWORD) },
  ssh: { publicKeys: [SSH_KEY] },
});

/** Arguments as the source of a program. */
export function source(value: unknown): string {
  return JSON.stringify(value, undefined, 2).replace(/\{\s*"\$(secret|code)": (".*")\s*\}/g, (_, kind, text) =>
    kind === "secret" ? `pulumi.secret(${text})` : JSON.parse(text),
  );
}

/** A JavaScript Pulumi project in a folder of its own. */
export class Project {
  readonly dir = realpathSync(mkdtempSync(join(tmpdir(), "spark-project-")));

  constructor() {
    this.write("Pulumi.yaml", "name: lake\nruntime:\n  name: nodejs\n  options:\n    typescript: false\n");
    this.write("package.json", JSON.stringify({ name: "lake", private: true, main: "index.js" }));
  }

  /** Installs this repository, or another checkout of it, as `npm link` would. */
  link(checkout = UNDER_TEST): this {
    mkdirSync(join(this.dir, "node_modules"));
    symlinkSync(checkout, join(this.dir, "node_modules", "pulumi-hdinsight-spark"));
    symlinkSync(join(checkout, "node_modules", "@pulumi"), join(this.dir, "node_modules", "@pulumi"));
    return this;
  }

  write(path: string, content: string | Uint8Array): void {
    writeFiles(this.dir, { [path]: content });
  }

  program(body: string): void {
    const imports =
      'const pulumi = require("@pulumi/pulumi");\nconst library = require("pulumi-hdinsight-spark"), { SparkCluster } = library;';
    this.write("index.js", `${imports}\n${body}\n`);
  }

  /** A program of one cluster, named `etl`. */
  declare(args: object, opts: object = {}, component = "SparkCluster"): void {
    this.program(`const spark = new library.${component}("etl", ${source(args)}, ${source(opts)});
      exports.endpoints = spark.endpoints;
      exports.storageUri = spark.storageUri;`);
  }

  remove(): void {
    rmSync(this.dir, { recursive: true, force: true });
  }
}

export interface Deployment {
  azure: Azure;
  project: Project;
  stack: Stack;
  close(): Promise<void>;
}

/** What runs a deployment, where that is not the usual. */
export interface Toolchain extends Pick<StackOptions, "cli" | "env"> {
  checkout?: string;
}

/** An empty stack in a sandbox of its own, which has the resource group `data`. */
export async function newDeployment(options: AzureOptions = {}, tools: Toolchain = {}): Promise<Deployment> {
  const { checkout, ...stackOptions } = tools;
  const azure = await startAzure(options);
  azure.addResourceGroup("data", "westeurope");
  const project = new Project().link(checkout);
  const stack = await openStack(azure, { dir: project.dir, ...stackOptions });
  return { azure, project, stack, close: () => azure.stop().finally(() => project.remove()) };
}

/** The result of a command that must succeed. */
export async function succeeds(command: Promise<Result>): Promise<Result> {
  const result = await command;
  if (result.code !== 0) throw new Error(`pulumi exited with ${result.code}:\n${result.output}`);
  return result;
}

/** What a run does, as `op type name`, for comparing with a list. */
export function stepsOf({ steps }: Result, type?: string): string[] {
  return steps
    .filter((step) => !type || step.type === type)
    .map((step) => `${step.op} ${step.type.split(":").at(-1)} ${step.name}`);
}

export function warningsOf({ diagnostics }: Result): string {
  return diagnostics.flatMap(({ severity, message }) => (severity === "warning" ? [message] : [])).join("\n");
}

/** A deployment that ends with the test. */
export async function deploymentFor(
  { onTestFinished }: TestContext,
  options: AzureOptions = { scripts: "record" },
): Promise<Deployment> {
  const deployment = await newDeployment(options);
  onTestFinished(deployment.close);
  return deployment;
}

/** The output of a command that must fail. */
export async function fails(command: Promise<Result>): Promise<string> {
  const { code, output } = await command;
  if (code === 0) throw new Error(`pulumi succeeded:\n${output}`);
  return output;
}
