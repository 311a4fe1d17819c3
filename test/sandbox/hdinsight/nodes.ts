import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, rmSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import { onPath } from "../../support/tools";
import { parseHost, storagePath } from "../storage";
import type { Env, World } from "../world";
import { canRead } from "./access";
import { accountsOf, type Cluster, defaultFileSystemOf, type Node, type Task } from "./model";

const PYTHON = "usr/bin/miniforge/envs/py38/bin/python";
const SPARKMAGIC = {
  kernel_python_credentials: { username: "", base64_password: "", url: "http://localhost:8998", auth: "None" },
  session_configs: { conf: {} },
  python3_executable_path: `/${PYTHON}`,
};

const clusterFolder = (world: World, cluster: Cluster) => join(world.root, "clusters", cluster.clusterId);
const startsFile = (world: World, cluster: Cluster) => join(clusterFolder(world, cluster), "hadoop-starts");

export function nodeRoot(world: World, cluster: Cluster, node: Node): string {
  return join(clusterFolder(world, cluster), node.host.split(".")[0]);
}

function write(file: string, content: string | Buffer, mode?: number): void {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, content, { mode });
}

let python: string | undefined;

/** Lays out what HDInsight's image holds. */
export function imageNode(world: World, cluster: Cluster, node: Node): void {
  if (cluster.scripts === "record") return;
  const root = nodeRoot(world, cluster, node);
  for (const folder of ["tmp", "root", dirname(PYTHON)]) mkdirSync(join(root, folder), { recursive: true });
  // The command on PATH may be a version manager's shim, which a link would break.
  python ??=
    onPath("python3") && execFileSync("python3", ["-c", "import sys; print(sys.executable)"]).toString().trim();
  if (python) symlinkSync(python, join(root, PYTHON));
  if (node.role === "headnode") {
    write(join(root, "home/spark/.sparkmagic/config.json"), `${JSON.stringify(SPARKMAGIC, null, 2)}\n`);
  }
}

/** Removes one node's folder, or those of all. */
export function wipe(world: World, cluster: Cluster, node?: Node): void {
  if (cluster.scripts === "record") return;
  rmSync(node ? nodeRoot(world, cluster, node) : clusterFolder(world, cluster), { recursive: true, force: true });
}

/** The environment of a script on a node, with a `hadoop` that reads what the cluster may read at this moment. */
export function nodeEnvironment(world: World, cluster: Cluster, node: Node): Env {
  const bin = join(clusterFolder(world, cluster), "bin");
  const hadoop = join(bin, "hadoop");
  if (!statSync(hadoop, { throwIfNoEntry: false })) {
    write(hadoop, `#!/bin/sh\nexec "${process.execPath}" "${join(__dirname, "hadoop.mjs")}" "$@"\n`, 0o755);
  }
  const accounts = accountsOf(cluster.request).map((entry) => {
    const name = parseHost(entry.name)!.account;
    return [entry.name, { folder: storagePath(world, name), readable: canRead(world, cluster, entry) }];
  });
  const site = {
    defaultFileSystem: defaultFileSystemOf(cluster.request),
    accounts: Object.fromEntries(accounts),
    startsFile: startsFile(world, cluster),
  };
  const root = nodeRoot(world, cluster, node);
  return {
    HOME: join(root, "root"),
    TMPDIR: join(root, "tmp"),
    HOSTNAME: node.host.split(".")[0],
    PIP_NO_INDEX: world.nodeEnv.PIP_INDEX_URL ? undefined : "1",
    PIP_DISABLE_PIP_VERSION_CHECK: "1",
    CONDA_OFFLINE: "true",
    ...world.nodeEnv,
    PATH: [bin, world.nodeEnv.PATH ?? process.env.PATH].join(delimiter),
    DESTDIR: root,
    SANDBOX_HADOOP_SITE: JSON.stringify(site),
  };
}

export function hadoopStarts(world: World, cluster: Cluster): number {
  return statSync(startsFile(world, cluster), { throwIfNoEntry: false })?.size ?? 0;
}

/** Runs a script with bash. Its parameters are one string that the shell parses, as on HDInsight. */
export async function runOnNode(
  world: World,
  cluster: Cluster,
  node: Node,
  id: number,
  script: Buffer,
  parameters: string,
): Promise<Task> {
  const root = nodeRoot(world, cluster, node);
  const data = join(root, "var/lib/ambari-agent/data");
  const file = join(data, `script-${id}.sh`);
  write(file, script);
  const child = spawn("bash", ["-c", `exec bash "$0" ${parameters}`, file], {
    cwd: join(root, "tmp"),
    env: nodeEnvironment(world, cluster, node),
    stdio: ["ignore", "pipe", "pipe"],
    signal: world.stopped,
  });
  const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
  write(join(data, `output-${id}.txt`), stdout);
  write(join(data, `errors-${id}.txt`), stderr);
  return { id, host: node.host, exitCode: code ?? 137, stdout, stderr };
}
