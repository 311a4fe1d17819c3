import { spawn, spawnSync } from "node:child_process";
import { chmodSync, copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect } from "vitest";
import { type Libraries, stagingParameters, stagingScript, textBlob } from "../../src/libraries";
import { digest, type Members } from "./archives";
import { writeFiles } from "./files";
import { folderWith, prepare } from "./libraries";

export const CONTAINER = "abfss://libs@acme.dfs.core.windows.net";

/** `hadoop fs -get` and `-cat` over a folder. Each line of the file `faults` is what goes wrong in one call. */
const HADOOP = `#!/usr/bin/env bash
echo "$*" >>"$WORLD/calls"
fault=$(head -n 1 "$WORLD/faults"); tail -n +2 "$WORLD/faults" >"$WORLD/faults.$$"; mv "$WORLD/faults.$$" "$WORLD/faults"
[[ $2 == -cat ]] && exec cat "$WORLD/storage/\${3#*://*/}"
[[ $fault == busy ]] && echo "get: The server is busy" >&2 && exit 1
shift 2; [[ $1 == -f ]] && shift
target=\${!#} IFS= status=0
for uri in "\${@:1:$#-1}"; do
  for file in "$WORLD/storage/"\${uri#*://*/}; do
    [[ -e $file ]] || { echo "get: \\\`$uri': No such file or directory" >&2; status=1; continue; }
    [[ $fault == full ]] && echo "get: No space left on device" >&2 && exit 1
    cp -R "$file" "$target"
    [[ $fault == garbled ]] && echo x >>"$target/\${file##*/}"
  done
done
exit $status
`;

/** A node that is a folder, with storage beside it. By default its path has a space, so that a missing quote shows. */
export class StagingNode {
  readonly world = folderWith({ "bin/hadoop": HADOOP, "script.sh": stagingScript().text, faults: "", calls: "" });
  readonly root: string;
  readonly storage = join(this.world, "storage");

  constructor(name = "the node") {
    this.root = join(this.world, name);
    chmodSync(join(this.world, "bin/hadoop"), 0o755);
    mkdirSync(this.storage);
  }

  path(absolute: string): string {
    return join(this.root, absolute);
  }

  installPython(): this {
    const python = spawnSync("python3", ["-c", "import sys; print(sys.executable)"], {
      encoding: "utf8",
    }).stdout.trim();
    mkdirSync(this.path("/usr/bin/miniforge/envs/py38/bin"), { recursive: true });
    symlinkSync(python, this.path("/usr/bin/miniforge/envs/py38/bin/python"));
    return this;
  }

  /** Uploads a project's libraries, as the component would. */
  upload(args: object, files: Members = {}, privateIndex = false): Libraries {
    const { libraries, refused, text } = prepare(args, files, { privateIndex });
    expect(refused, text).toEqual([]);
    for (const { file, blobName } of libraries.uploads) copyFileSync(file, join(this.storage, blobName));
    writeFiles(this.storage, { [libraries.manifest.blobName]: libraries.manifest.text });
    return libraries;
  }

  failCalls(...faults: ("ok" | "busy" | "full" | "garbled")[]): void {
    writeFiles(this.world, { faults: faults.map((fault) => `${fault}\n`).join("") });
  }

  stage({ manifest }: Pick<Libraries, "manifest">, env = {}) {
    return this.run(stagingParameters(`${CONTAINER}/${manifest.blobName}`, manifest.sha256), env);
  }

  /** Runs the script in a process group of its own, and gives its exit code, its log and its calls of hadoop. */
  async run(parameters: string, env = {}) {
    writeFiles(this.world, { calls: "" });
    const PATH = [join(this.world, "bin"), process.env.PATH].join(delimiter);
    const child = spawn("bash", [join(this.world, "script.sh"), ...parameters.split(" ")], {
      cwd: this.world,
      detached: true,
      env: { ...process.env, PATH, DESTDIR: this.root, WORLD: this.world, ...env },
    });
    let log = "";
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (log += text));
    const status = await new Promise((resolve) => child.on("close", resolve));
    return { status, log, calls: readFileSync(join(this.world, "calls"), "utf8").split("\n").filter(Boolean) };
  }

  /** Stages, and expects that to work. */
  async deploy(args: object, files: Members = {}) {
    const libraries = this.upload(args, files);
    const result = await this.stage(libraries);
    expect(result.status, result.log).toBe(0);
    return { ...result, libraries };
  }

  /** Stages a manifest's text, and expects that to work. */
  async deployManifest(text: string) {
    const manifest = textBlob("manifest", "tsv", text);
    writeFiles(this.storage, { [manifest.blobName]: text });
    const result = await this.stage({ manifest });
    expect(result.status, result.log).toBe(0);
    return result;
  }

  /** Makes waits between tries instant. */
  skipWaits(): this {
    writeFiles(this.world, { "bin/sleep": "#!/bin/sh\n" });
    chmodSync(join(this.world, "bin/sleep"), 0o755);
    return this;
  }

  /** The files in the two public folders, with their short hashes, as `Libraries.contents` lists them. */
  holds(): Record<string, string> {
    const folders = ["/usr/libs/sparklibs", "/usr/libs/pylibs"].map((folder) => this.path(folder)).filter(existsSync);
    return Object.fromEntries(
      folders.flatMap((folder) =>
        readdirSync(folder, { withFileTypes: true })
          .filter((entry) => !entry.isDirectory() && entry.name !== "sitecustomize.py")
          .map(({ name }) => [name, digest(readFileSync(join(folder, name))).slice(0, 12)]),
      ),
    );
  }

  list(folder: "sets" | "environments"): string[] {
    const path = this.path(`/usr/libs/hdinsight-spark/${folder}`);
    return existsSync(path) ? readdirSync(path) : [];
  }
}

/** Starts a job that prints a line and then waits. `finish` lets it go on, and gives the rest of its output. */
export async function startJob(command: string, args: string[], env = {}) {
  const child = spawn(command, args, { env: { ...process.env, ...env } });
  const closed = new Promise((resolve) => child.on("close", resolve));
  let output = "";
  child.stderr.on("data", (text) => (output += text));
  await Promise.race([closed, new Promise((resolve) => child.stdout.once("data", resolve))]);
  child.stdout.on("data", (text) => (output += text));
  return async function finish(): Promise<string> {
    child.stdin.end("\n");
    await closed;
    return output.trim();
  };
}
