import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";
import { strToU8, zipSync } from "fflate";
import { ADDED_AT_CREATE } from "../../src/ambari-config/changes";
import type { LiveContext } from "../../src/live/context";
import { ADDED_JAR, type ClusterArgs } from "./cluster";
import { causeIn } from "./summary";

const REPOSITORY = resolve(__dirname, "../..");
const PREFIX = "verify-hdinsight-spark-";
const STACK = "verify";
const UNATTENDED = ["--yes", "--skip-preview", "--suppress-outputs"];
const NO_NEWS = /^\s*$|^@ /;

/** A throwaway Pulumi project with its own state. The user's backend and stacks are never touched. */
export class Workspace {
  private constructor(
    readonly dir: string,
    private readonly run: LiveContext,
  ) {}

  static create(run: LiveContext): Workspace {
    const dir = realpathSync(mkdtempSync(join(tmpdir(), PREFIX)));
    cpSync(join(__dirname, "project"), dir, { recursive: true });
    cpSync(join(REPOSITORY, "examples/etl/lib/greeter.jar"), join(dir, "greeter.jar"));
    writeFileSync(join(dir, ADDED_JAR), zipSync({ "verify-added.txt": strToU8("Added by the edit.\n") }));
    writeFileSync(join(dir, "package.json"), JSON.stringify({ private: true }));
    writeFileSync(join(dir, "passphrase"), randomBytes(32).toString("hex"));
    for (const folder of ["state", "node_modules"]) mkdirSync(join(dir, folder));
    symlinkSync(REPOSITORY, join(dir, "node_modules/pulumi-hdinsight-spark"), "junction");
    symlinkSync(join(REPOSITORY, "node_modules/@pulumi"), join(dir, "node_modules/@pulumi"), "junction");
    return new Workspace(dir, run);
  }

  /** The folder will be removed, so only one that `create` made is taken. */
  static reopen(folder: string, run: LiveContext): Workspace {
    const dir = resolve(folder);
    if (basename(dir).startsWith(PREFIX) && existsSync(join(dir, "passphrase"))) return new Workspace(dir, run);
    throw new Error(`--destroy takes the folder that an earlier run printed, named ${PREFIX}*. ${dir} is not one.`);
  }

  /** It has the folder's name, so that either leads to the other. */
  get resourceGroup(): string {
    return basename(this.dir);
  }

  async init(): Promise<void> {
    await this.pulumi(["stack", "init", "--secrets-provider", "passphrase"]);
  }

  async up(args: ClusterArgs, signal: AbortSignal): Promise<void> {
    this.run.hide([args.gateway.password]);
    writeFileSync(join(this.dir, "cluster.json"), JSON.stringify({ args, withheld: ADDED_AT_CREATE }));
    await this.pulumi(["up", ...UNATTENDED], { signal, show: true });
  }

  /** Fails if the cluster, as it is read back, differs from the program. */
  async refresh(signal: AbortSignal): Promise<void> {
    await this.pulumi(["refresh", ...UNATTENDED], { signal, show: true });
    await this.pulumi(["preview", "--expect-no-changes", "--suppress-outputs"], { signal, show: true });
  }

  async outputs(): Promise<{ storageUri: string; probeLink: string }> {
    return JSON.parse(await this.pulumi(["stack", "output", "--json", "--show-secrets"]));
  }

  /** From the state, because an update that fails after the create has no outputs. */
  async clusterId(): Promise<string | undefined> {
    const resources: { type: string; id?: string }[] | undefined = JSON.parse(await this.pulumi(["stack", "export"]))
      .deployment?.resources;
    return resources?.find(({ type }) => type === "azure-native:hdinsight:Cluster")?.id;
  }

  async destroy(): Promise<void> {
    // A run that was killed has left its lock. If that stays, the destroy says so.
    await this.pulumi(["cancel", "--yes"]).catch(() => undefined);
    await this.pulumi(["destroy", ...UNATTENDED], { show: true });
    this.remove();
  }

  remove(): void {
    rmSync(this.dir, { recursive: true, force: true });
  }

  private async pulumi(
    args: string[],
    { signal, show }: { signal?: AbortSignal; show?: boolean } = {},
  ): Promise<string> {
    signal?.throwIfAborted();
    const child = spawn("pulumi", [...args, "--stack", STACK, "--non-interactive", "--color=never"], {
      cwd: this.dir,
      env: {
        ...process.env,
        PULUMI_BACKEND_URL: pathToFileURL(join(this.dir, "state")).href,
        PULUMI_CONFIG_PASSPHRASE: undefined,
        PULUMI_CONFIG_PASSPHRASE_FILE: join(this.dir, "passphrase"),
      },
      stdio: ["ignore", "pipe", "pipe"],
      // Out of the terminal's reach: a second Ctrl-C would make Pulumi forget what it is creating.
      detached: true,
      windowsHide: true,
    });
    const interrupt = (): void => void child.kill("SIGINT");
    signal?.addEventListener("abort", interrupt);
    const lines = { stdout: [] as string[], stderr: [] as string[] };
    for (const stream of ["stdout", "stderr"] as const) {
      createInterface(child[stream]).on("line", (line) => {
        lines[stream].push(line);
        if (show && !NO_NEWS.test(line)) this.run.progress(line);
      });
    }
    const [code] = await once(child, "close")
      .catch((error: Error) => {
        throw new Error(`Pulumi did not start (${error.message}). Install it: https://www.pulumi.com/docs/install/`);
      })
      .finally(() => signal?.removeEventListener("abort", interrupt));
    if (code === 0) return lines.stdout.join("\n");
    const summary = show ? causeIn(lines.stdout.join("\n")) : undefined;
    throw new Error(`pulumi ${args[0]} failed: ${summary ?? lines.stderr.join(" ")}`);
  }
}
