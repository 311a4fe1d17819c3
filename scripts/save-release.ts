// Records what a release stores, as fixtures: `npx tsx scripts/save-release.ts [built checkout of the release]`.
// The upgrade tests open every fixture with today's code, so one that exists is never made again.
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { brotliCompressSync, constants } from "node:zlib";
import { startAzure } from "../test/sandbox";
import { openExample, RELEASES } from "../test/support/examples";
import { writeFiles } from "../test/support/files";
import type { Release } from "../test/support/mocked-stack";
import { fails, newDeployment, REPOSITORY, smallest, succeeds } from "../test/support/project";
import { SERIES } from "../test/system/edits";
import { batchesOf } from "../test/system/edits/batches";
import { openMocked } from "../test/system/edits/mocked";
import type { SavedEdit, SavedStack } from "../test/system/upgrade/fixtures";
import { ODDITIES, PROGRAMS } from "../test/system/upgrade/programs";

const checkout = resolve(process.argv[2] ?? REPOSITORY);
const load = createRequire(join(checkout, "package.json"));

/** Where each resource was declared is of no use to an upgrade, and holds paths. */
const LEFT_OUT = ["stackTrace", "sourcePosition", "secrets_providers"];
const SCAFFOLD = ["Pulumi.yaml", "package.json", "index.js", "node_modules"];

async function save(name: string, record: () => Promise<SavedStack | SavedEdit[]>) {
  const file = join(RELEASES, `${load("./package.json").version}-${name}`);
  if (existsSync(file)) return;
  const text = JSON.stringify(await record(), (key, value) => (LEFT_OUT.includes(key) ? undefined : value));
  const params = { [constants.BROTLI_PARAM_QUALITY]: 9 };
  writeFileSync(file, name.endsWith(".br") ? brotliCompressSync(text, { params }) : `${text}\n`);
  console.log(`Wrote ${file}`);
}

function filesIn(dir: string, folder = ""): Record<string, string> {
  const entries = readdirSync(join(dir, folder))
    .map((name) => join(folder, name))
    .filter((path) => !SCAFFOLD.includes(path))
    .map((path) =>
      statSync(join(dir, path)).isDirectory()
        ? filesIn(dir, path)
        : { [path]: readFileSync(join(dir, path), "base64") },
    );
  return Object.assign({}, ...entries);
}

async function deployExample(example: string): Promise<SavedStack> {
  const azure = await startAzure();
  try {
    const stack = await openExample(azure, example, checkout);
    await succeeds(stack.up());
    return { example, state: await stack.exportState("--show-secrets"), azure: azure.save() };
  } finally {
    await azure.stop();
  }
}

async function deployProgram(name: string): Promise<SavedStack> {
  const { azure, project, stack, close } = await newDeployment({ scripts: "record" }, { checkout });
  try {
    const { args, files = {}, interrupted } = PROGRAMS[name](azure);
    writeFiles(project.dir, files);
    project.declare(args);
    await succeeds(stack.up());
    if (interrupted) {
      project.declare(interrupted);
      azure.faults.set("restartFails");
      await fails(stack.up());
    }
    const state = await stack.exportState("--show-secrets");
    return { args: interrupted ?? args, files: filesIn(project.dir), state, azure: azure.save() };
  } finally {
    await close();
  }
}

async function makeEdits(): Promise<SavedEdit[]> {
  const release: Release = {
    pulumi: load("@pulumi/pulumi"),
    library: load("pulumi-hdinsight-spark"),
    dynamic: load("pulumi-hdinsight-spark/provider"),
  };
  const saved: SavedEdit[] = [];
  for (const series of SERIES) {
    const stack = await openMocked(release, series);
    for (const { earlier, edits } of batchesOf(series)) {
      const before = (await stack.up(earlier)).state;
      for (const edit of edits) {
        const { args, state } = await stack.up([...earlier, edit], before);
        const program = { component: series.component, args, files: filesIn(stack.dir), azure: stack.azure.save() };
        saved.push({ name: edit.arguments[0], effect: edit.effect, ...program, before, after: state });
      }
    }
    await stack.close();
  }
  for (const [name, more] of Object.entries(ODDITIES)) {
    const start = () => ({ args: { ...smallest(), ...more } });
    const stack = await openMocked(release, { title: name, scripts: "record", start, edits: [] });
    const { args, state } = await stack.up([]);
    saved.push({ name, args, files: {}, azure: stack.azure.save(), after: state });
    await stack.close();
  }
  return saved;
}

async function main() {
  await save("edits.json.br", makeEdits);
  for (const example of ["etl", "private"]) await save(`${example}.json`, () => deployExample(example));
  for (const name of Object.keys(PROGRAMS)) await save(`${name}.json`, () => deployProgram(name));
}

void main();
