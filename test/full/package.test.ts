import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readFileSync, renameSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { type Azure, openStack, type Stack, startAzure } from "../sandbox";
import { jar, zip } from "../support/archives";
import { PASSWORD, SSH_KEY } from "../support/logins";
import { Project, REPOSITORY, stepsOf, succeeds } from "../support/project";

const { devDependencies } = JSON.parse(readFileSync(join(REPOSITORY, "package.json"), "utf8"));
const PEERS = ["@pulumi/pulumi", "@pulumi/azure-native"].map((name) => `${name}@${devDependencies[name]}`);
/** With libraries, which need the package's other files. */
const EXAMPLE = /```ts\n(.*?)```/s
  .exec(readFileSync(join(REPOSITORY, "README.md"), "utf8"))[1]
  .replace("  gateway:", '  libraries: { jars: ["lib/*.jar"], python: ["dist/etl.zip"] },\n$&');

/** The README's example in each way of loading a package: its file and its text. */
const PROGRAMS = {
  TypeScript: ["index.ts", EXAMPLE],
  import: ["index.mjs", EXAMPLE.replace('azure-native/resources"', 'azure-native/resources/index.js"')],
  require: [
    "index.js",
    EXAMPLE.replace(/import (?:\* as )?(.+) from (".+");/g, "const $1 = require($2);").replace(
      /export const /g,
      "exports.",
    ),
  ],
};

/** Without the settings that `npm test` hands down, which name this repository as the project. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(?!config_(registry|cache)$)/i.test(name)),
);
const run = async (cwd: string, command: string, ...args: string[]) =>
  (
    await promisify(execFile)(command, args, {
      cwd,
      env: { ...env, npm_config_update_notifier: "false" },
      maxBuffer: 1 << 26,
    })
  ).stdout;
const npmInstall = (project: Project, ...packages: string[]) =>
  run(project.dir, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", ...PEERS, ...packages);

let scratch: string;
let azure: Azure;
const projects: Project[] = [];

function newProject() {
  const project = new Project();
  projects.push(project);
  project.write("lib/etl.jar", jar("acme/Etl"));
  project.write("dist/etl.zip", zip({ "etl/__init__.py": "" }));
  return project;
}

function use(project: Project, way: keyof typeof PROGRAMS) {
  const [main, text] = PROGRAMS[way];
  project.write(main, text);
  project.write("Pulumi.yaml", `name: lake\nruntime: nodejs\nmain: ${main}\n`);
}

const open = (project: Project, backend?: string) =>
  openStack(azure, {
    dir: project.dir,
    backend,
    ...(!backend && { config: { sshKey: SSH_KEY }, secrets: { gatewayPassword: PASSWORD } }),
  });

async function expectPreviews(project: Project) {
  const stack = await open(project);
  for (const way of ["TypeScript", "import", "require"] as const) {
    use(project, way);
    const preview = await succeeds(stack.preview());
    expect(stepsOf(preview), way).toContain("create Cluster etl");
    expect(preview.output, way).toMatch(/etl.jar.*etl.zip/s);
  }
  return stack;
}

beforeAll(async () => {
  azure = await startAzure({ scripts: "record" });
  scratch = mkdtempSync(join(tmpdir(), "spark-package-"));
  // A repository of the work tree, so that what is not committed yet is tested too.
  const files = (await run(REPOSITORY, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard")).split(
    "\0",
  );
  for (const file of files)
    if (file && existsSync(join(REPOSITORY, file))) cpSync(join(REPOSITORY, file), join(scratch, "clone", file));
  const git = (...args: string[]) =>
    run(join(scratch, "clone"), "git", "-c", "user.name=test", "-c", "user.email=test@example.com", ...args);
  await git("init", "--quiet");
  await git("add", ".");
  await git("commit", "--quiet", "--no-gpg-sign", "--message", "Work tree");
});

afterAll(async () => {
  await azure?.stop();
  for (const project of projects) project.remove();
  rmSync(scratch, { recursive: true, force: true });
});

test("installed from a git URL, the package previews the README's example", async () => {
  const project = newProject();
  await npmInstall(
    project,
    `git+${pathToFileURL(join(scratch, "clone"))}`,
    `typescript@${devDependencies.typescript}`,
    "@types/node@20",
  );
  await expectPreviews(project);
});

describe("installed from `npm pack`", () => {
  let tarball: string;
  let first: Stack;

  beforeAll(async () => {
    // `dist` is built already, and other tests are using it.
    cpSync(join(REPOSITORY, "dist"), join(scratch, "clone/dist"), { recursive: true });
    await run(join(scratch, "clone"), "npm", "pkg", "delete", "scripts.prepare");
    const [{ filename }] = JSON.parse(
      await run(join(scratch, "clone"), "npm", "pack", "--json", "--pack-destination", scratch),
    );
    tarball = join(scratch, filename);
  });

  test("the package previews the README's example, and has its command and its planner", async () => {
    const project = newProject();
    await npmInstall(project, tarball, `typescript@${devDependencies.typescript}`, "@types/node@20");
    first = await expectPreviews(project);
    await succeeds(first.up());

    const plan = await run(
      project.dir,
      "node_modules/.bin/hdinsight-spark",
      "plan",
      "--vm-size",
      "D4v2",
      "--workers",
      "8",
      "--json",
    );
    const planner = `import { planSpark } from "pulumi-hdinsight-spark/plan";
      console.log(JSON.stringify(planSpark({ sparkVersion: "3.3", workers: { vmSize: "D4v2", count: 8 } })));`;
    expect(JSON.parse(await run(project.dir, "node", "--input-type=module", "--eval", planner))).toEqual(
      JSON.parse(plan),
    );
  });

  test("its stack previews empty, refreshes and is destroyed from other folders: by npm, pnpm and a link", async () => {
    const state = await first.exportState();
    const saved = azure.save();
    const installs = {
      npm: async () => {
        const project = newProject();
        renameSync(join(first.dir, "node_modules"), join(project.dir, "node_modules"));
        return project;
      },
      pnpm: async () => {
        const project = newProject();
        await run(
          project.dir,
          join(REPOSITORY, "node_modules/.bin/pnpm"),
          "add",
          "--prefer-offline",
          ...PEERS,
          tarball,
        );
        return project;
      },
      link: async () => newProject().link(),
    };
    for (const [way, install] of Object.entries(installs)) {
      const project = await install();
      use(project, "require");
      const again = await startAzure({ state: saved });
      try {
        const stack = await openStack(again, { dir: project.dir, backend: first.backend });
        await stack.importState(state);
        expect(stepsOf(await succeeds(stack.preview())), way).toEqual([]);
        await again.cluster().resize(9);
        await succeeds(stack.refresh());
        expect((await succeeds(stack.preview())).output, way).toContain("count: 9 => 4");
        await succeeds(stack.destroy());
        expect(again.clusters(), way).toEqual([]);
      } finally {
        await again.stop();
      }
    }
  });
});
