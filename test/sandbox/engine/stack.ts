import { type ChildProcess, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import type { Azure } from "../azure";
import type { Call, Env, Json, Strings } from "../world";
import { pulumiCli } from "./cli";
import { type Events, parseEvents } from "./events";
import { killWithDescendants } from "./kill";
import { installPlugins, pluginPort } from "./plugins";

/** What could lead a run to a real subscription, backend or identity endpoint, or to modules that a user lacks. */
const USERS_OWN = /^(ARM_|AZURE_|PULUMI_|ACTIONS_ID_TOKEN_|IDENTITY_|MSI_|IMDS_|OTEL_|NODE_PATH$)/;

export interface StackOptions {
  /** The folder of `Pulumi.yaml`. Nothing is written there. */
  dir: string;
  /** @default "dev" */
  name?: string;
  /** A key without a namespace is the project's. Values may be structured. */
  config?: Record<string, Json>;
  secrets?: Strings;
  /** Laid over the sandbox's variables. `undefined` takes one out. */
  env?: Env;
  /** Another stack's `backend`, to open the same state and configuration from this folder. */
  backend?: string;
  /** The path of another Pulumi CLI than the usual one. */
  cli?: string;
}

export interface Command {
  code: number;
  /** Both streams, as a terminal would show them. */
  output: string;
  stdout: string;
  stderr: string;
}

export type Result = Command & Events;

const quote = (text: string) => `'${text.replaceAll("'", "'\\''")}'`;

/** Creates a stack of a project, or opens it again, with the real Pulumi CLI on a file backend. */
export async function openStack(azure: Azure, options: StackOptions): Promise<Stack> {
  const stack = new Stack(azure, options, options.cli ?? (await pulumiCli()), await pluginPort(azure.world));
  await stack.open(options);
  return stack;
}

export class Stack {
  readonly dir: string;
  readonly name: string;
  readonly project: string;
  readonly backend: string;
  /** A whole environment in which `pulumi`, run in `dir`, acts on this stack. It may be edited between runs. */
  readonly env: Env;
  /** A project of the same name, for the commands that would write a stack's file beside `Pulumi.yaml`. */
  private readonly twin: string;
  private readonly configFile: string;
  private readonly home: string;
  private running?: ChildProcess;

  constructor(
    private readonly azure: Azure,
    options: StackOptions,
    cli: string,
    port: number,
  ) {
    this.dir = resolve(options.dir);
    this.name = options.name ?? "dev";
    this.project = /^name:\s*["']?([\w.-]+)/m.exec(readFileSync(join(this.dir, "Pulumi.yaml"), "utf8"))![1];
    this.home = mkdtempSync(join(azure.world.root, "pulumi-"));
    this.backend = options.backend ?? join(this.home, "backend");
    this.twin = join(this.backend, "projects", this.project);
    this.configFile = join(this.twin, `Pulumi.${this.name}.yaml`);
    const env = {
      ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !USERS_OWN.test(name))),
      ...azure.env,
      AZURE_CONFIG_DIR: join(this.home, "azure"),
      NO_PROXY: "127.0.0.1,localhost",
      SANDBOX_PLUGIN_PORT: String(port),
      PULUMI_HOME: this.home,
      PULUMI_BACKEND_URL: `file://${this.backend}`,
      PULUMI_STACK: this.name,
      PULUMI_CONFIG_PASSPHRASE: "sandbox",
      PULUMI_SKIP_UPDATE_CHECK: "true",
      PULUMI_DISABLE_AUTOMATIC_PLUGIN_ACQUISITION: "true",
      PULUMI_IGNORE_AMBIENT_PLUGINS: "true",
      PULUMI_DIY_BACKEND_DISABLE_CHECKPOINT_BACKUPS: "true",
      // A command is short, so it need hardly collect garbage.
      GOGC: "800",
      // Unlocks --event-log.
      PULUMI_DEBUG_COMMANDS: "true",
      ...options.env,
    };
    this.env = { ...env, PATH: [this.writeWrapper(cli), options.env?.PATH ?? process.env.PATH].join(delimiter) };
  }

  /** A `pulumi` that keeps the stack's configuration out of the project's folder, whoever calls it. */
  private writeWrapper(cli: string): string {
    const bin = join(this.home, "bin");
    const script = `#!/bin/sh
case $1 in preview | up | refresh | destroy | import | config)
  command=$1
  shift
  set -- "$command" --config-file ${quote(this.configFile)} "$@"
esac
exec ${quote(cli)} "$@"
`;
    mkdirSync(bin);
    writeFileSync(join(bin, "pulumi"), script, { mode: 0o755 });
    return bin;
  }

  async open({ config = {}, secrets = {} }: StackOptions): Promise<void> {
    installPlugins(this.home, this.dir);
    if (!existsSync(this.configFile)) {
      mkdirSync(this.twin, { recursive: true });
      writeFileSync(join(this.twin, "Pulumi.yaml"), `name: ${this.project}\nruntime: nodejs\n`);
      await this.manage("stack", "init", this.name);
    }
    await this.setConfig(config, secrets);
  }

  /** Sets these keys and keeps the others. `undefined` takes a key out. */
  async setConfig(config: Record<string, Json>, secrets: Strings = {}): Promise<void> {
    const qualified = (key: string) => (key.includes(":") ? key : `${this.project}:${key}`);
    const entry = (value: Json, secret: boolean) =>
      typeof value === "object"
        ? { value: JSON.stringify(value), objectValue: value, secret }
        : { value: String(value), secret };
    const removed = Object.keys(config).filter((key) => config[key] === undefined);
    const entries = [
      ...Object.entries(config).flatMap(([key, value]) =>
        value === undefined ? [] : [[qualified(key), entry(value, false)]],
      ),
      ...Object.entries(secrets).map(([key, value]) => [qualified(key), entry(value, true)]),
    ];
    if (removed.length > 0) await this.manage("config", "rm-all", ...removed);
    if (entries.length > 0)
      await this.manage("config", "set-all", "--json", JSON.stringify(Object.fromEntries(entries)));
  }

  /** Any `pulumi` command, in the project's folder. A non-zero exit is a result, not an error. */
  async run(args: string[], cwd = this.dir): Promise<Command> {
    const child = spawn(join(this.home, "bin", "pulumi"), [...args, "--non-interactive", "--color=never"], {
      cwd,
      env: this.env,
      stdio: ["ignore", "pipe", "pipe"],
      signal: this.azure.world.stopped,
    });
    this.running = child;
    const text = { output: "", stdout: "", stderr: "" };
    for (const stream of ["stdout", "stderr"] as const) {
      child[stream].setEncoding("utf8").on("data", (chunk) => {
        text[stream] += chunk;
        text.output += chunk;
      });
    }
    const [code] = await once(child, "close");
    return { code: code ?? 1, ...text };
  }

  private async manage(...args: string[]): Promise<string> {
    const { code, stdout, output } = await this.run(args, this.twin);
    if (code !== 0) throw new Error(`pulumi ${args[0]} ${args[1]} failed:\n${output}`);
    return stdout;
  }

  private async deploy(command: string, flags: string[]): Promise<Result> {
    installPlugins(this.home, this.dir);
    const log = join(this.home, `events-${randomUUID()}.json`);
    const result = await this.run([command, "--diff", "--event-log", log, ...flags]);
    const events = parseEvents(existsSync(log) ? readFileSync(log, "utf8") : "");
    rmSync(log, { force: true });
    return { ...result, ...events };
  }

  preview(...flags: string[]): Promise<Result> {
    return this.deploy("preview", flags);
  }

  /** Like `refresh` and `destroy`, it skips the preview unless given `--skip-preview=false`. */
  up(...flags: string[]): Promise<Result> {
    return this.deploy("up", ["--yes", "--skip-preview", ...flags]);
  }

  /**
   * An `up` whose runner dies as Azure receives the first call that `isLast` picks. That call still takes effect. The
   * lock is then released, as a user would with `pulumi cancel`.
   */
  async killedUp(isLast: (call: Call) => boolean, ...flags: string[]): Promise<Result & { killedAt?: Call }> {
    const { calls } = this.azure;
    let killedAt: Call | undefined;
    const push = (call: Call) => {
      if (!killedAt && isLast(call)) {
        killedAt = call;
        killWithDescendants(this.running!.pid!);
      }
      return Array.prototype.push.call(calls, call);
    };
    Object.defineProperty(calls, "push", { value: push, configurable: true });
    const result = await this.up(...flags).finally(() => Reflect.deleteProperty(calls, "push"));
    if (killedAt) await this.manage("cancel", "--yes");
    return { ...result, killedAt };
  }

  refresh(...flags: string[]): Promise<Result> {
    return this.deploy("refresh", ["--yes", "--skip-preview", ...flags]);
  }

  destroy(...flags: string[]): Promise<Result> {
    return this.deploy("destroy", ["--yes", "--skip-preview", ...flags]);
  }

  /** The text that `pulumi preview --json` prints. */
  async previewJson(...flags: string[]): Promise<string> {
    return (await this.run(["preview", "--json", ...flags])).stdout;
  }

  /** Secrets are `[secret]` unless given `--show-secrets`. */
  async outputs(...flags: string[]): Promise<Json> {
    return JSON.parse(await this.manage("stack", "output", "--json", ...flags));
  }

  /** The parsed export. Secrets are encrypted unless given `--show-secrets`. */
  async exportState(...flags: string[]): Promise<Json> {
    return JSON.parse(await this.manage("stack", "export", ...flags));
  }

  /** Takes an export, parsed or as text. */
  async importState(state: Json): Promise<void> {
    const parsed = typeof state === "string" ? JSON.parse(state) : state;
    const providers = parsed.deployment.resources?.filter(({ type }: Json) => type === "pulumi:providers:azure-native");
    installPlugins(
      this.home,
      this.dir,
      providers?.flatMap(({ inputs }: Json) => inputs?.version ?? []),
    );
    const file = join(this.home, "import.json");
    writeFileSync(file, JSON.stringify(parsed));
    await this.manage("stack", "import", "--file", file);
  }
}
