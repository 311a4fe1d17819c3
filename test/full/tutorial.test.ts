// Follows docs/tutorial.md as a new user would, in an empty folder: it saves the page's files and runs its commands.
import { execFile } from "node:child_process";
import { cpSync, existsSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { describe, test, type TestContext } from "vitest";
import { GATEWAY_PASSWORD, openStack, startAzure } from "../sandbox";
import { writeFiles } from "../support/files";
import { folderFor, pythonEnv } from "../support/languages";
import { NEWEST, newestToolchain } from "../support/newest";
import { REPOSITORY, type Toolchain } from "../support/project";
import { hasTools } from "../support/tools";

const PAGE = readFileSync(join(REPOSITORY, "docs/tutorial.md"), "utf8");
const BLOCKS = [...PAGE.matchAll(/^```(\w+)(?: file=(\S+))?(?: only=(\w+))?\n(.*?)^```/gms)].map(
  ([, kind, file, only, text]) => ({ kind, file, only: kind === "ts" ? "typescript" : only, text }),
);

/** The sandbox has made the resource group and the stack, and nobody is there to confirm an update. */
const PRELUDE = `az() { :; }
pulumi() {
  case "$1 \${2-}" in
    "stack init") ;;
    up* | destroy*) command pulumi "$@" --yes ;;
    *) command pulumi "$@" ;;
  esac
}`;

const bash = (script: string, cwd: string, env: NodeJS.ProcessEnv) =>
  promisify(execFile)("bash", ["-euo", "pipefail", "-c", script], { cwd, env, maxBuffer: 2 ** 26 }).catch((error) => {
    throw new Error(error.stdout + error.stderr);
  });

/** Saves the page's files in a folder beside the one that stands for the clone. */
function newProject(context: TestContext, language: string) {
  const parent = folderFor(context);
  const [dir, clone] = [join(parent, "project"), join(parent, "pulumi-hdinsight-spark")];

  const files = BLOCKS.filter(({ file, only = language }) => file && only === language);
  writeFiles(dir, Object.fromEntries(files.map(({ file, text }) => [file, text])));
  return { dir, clone };
}

async function follow({ expect, onTestFinished }: TestContext, dir: string, tools: Toolchain) {
  const azure = await startAzure();
  onTestFinished(() => azure.stop());
  azure.addResourceGroup("spark-tutorial", "westeurope");
  azure.onLivyBatch(({ file }, { nodes }) => {
    const isThere = existsSync(join(nodes.find(({ role }) => role === "workernode").root, file.replace("local:", "")));
    return { state: isThere ? "success" : "dead", log: [] };
  });
  const stack = await openStack(azure, { dir, ...tools });
  // Each step has a shell of its own, as it may after a create of 25 minutes.
  const commands = BLOCKS.filter(({ kind, only }) => kind === "sh" && !only).map(({ text }) => `(\n${text})`);
  const env = { ...stack.env, CURL_CA_BUNDLE: azure.env.NODE_EXTRA_CA_CERTS };
  const { stdout } = await bash([PRELUDE, ...commands].join("\n"), dir, env);

  expect(stdout).toMatch(/summary[^]*^success$[^]*partitions *: "200" => "64"/m);
  expect(stdout).not.toMatch(/Tw7-|services-restart/);
  expect([azure.clusters(), azure.resources("storageAccounts").length]).toEqual([[], 1]);
}

/** Runs the commands at the top of docs/migrating.md, in the tutorial's project. */
async function takeOver({ expect, onTestFinished }: TestContext, dir: string, tools: Toolchain) {
  const azure = await startAzure({ scripts: "record" });
  onTestFinished(() => azure.stop());
  const cluster = await azure.createCluster("data", "etl", azure.clusterRequest("data", { workers: 3 }));
  cluster.editConfig("spark2-defaults", { "spark.executor.memory": "6g" });
  const stack = await openStack(azure, { dir, ...tools });
  const [, commands] = /^```sh\n(.*?)^```/ms.exec(readFileSync(join(REPOSITORY, "docs/migrating.md"), "utf8"));
  const typed = commands.replace("pulumi config set", `printf %s '${GATEWAY_PASSWORD}' | $&`);
  await bash([PRELUDE, `az() { echo '${cluster.resourceId}'; }`, typed].join("\n"), dir, stack.env);

  const { "spark.executor.memory": memory, "spark.default.parallelism": planned } = cluster.config("spark2-defaults");
  expect([memory, planned]).toEqual(["6g", expect.any(String)]);
}

test.runIf(hasTools("The tutorial's job", "jq"))("the wait for the job ends when Livy refuses", async ({ expect }) => {
  const { text } = BLOCKS.find((block) => block.text.includes("/batches"));
  const typedByHand = "set +euo pipefail; pulumi() { :; }; curl() { return 22; }; sleep() { echo waits; exit; }";
  expect((await bash(`${typedByHand}\n${text}\ntrue`, ".", process.env)).stdout).not.toContain("waits");
});

const TOOLS = ["go", "micromamba", "python3", "curl", "jq", "openssl", "ssh-keygen"];

describe.runIf(hasTools("The tutorial", ...TOOLS)).concurrent("the tutorial", () => {
  test("in TypeScript, on the newest Node and Pulumi, and then the takeover of a cluster", async (context) => {
    const { dir, clone } = newProject(context, "typescript");
    const { checkout, cli, env } = await newestToolchain();
    rmSync(checkout, { recursive: true });
    // Without the settings that `npm test` hands down, which name this repository as the project.
    const own = Object.entries(process.env).filter(([name]) => !/^npm_(?!config_(registry|cache)$)/i.test(name));
    const user = { ...Object.fromEntries(own), ...env, npm_config_update_notifier: "false", npm_config_audit: "false" };
    for (const name of ["dist", "package.json"]) cpSync(join(REPOSITORY, name), join(clone, name), { recursive: true });
    await bash("npm pkg delete scripts.prepare && npm pack", clone, user);

    const { text } = BLOCKS.find(({ kind, only }) => kind === "sh" && only === "typescript");
    const pinned = text
      .replace("/pulumi ", `/pulumi@${NEWEST.sdk} `)
      .replace("-native ", `-native@${NEWEST.azureNative} `);
    await bash(pinned, dir, user);
    await follow(context, dir, { cli, env });
    await takeOver(context, dir, { cli, env });
  });

  test("in Python", async (context) => {
    const { dir, clone } = newProject(context, "python");
    symlinkSync(REPOSITORY, clone);
    await follow(context, dir, { env: await pythonEnv() });
  });
});
