// What the component costs on the real Pulumi engine: calls to Azure, and a preview's time beside hand-written resources.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { jar } from "../test/support/archives";
import { PASSWORD, SSH_KEY } from "../test/support/logins";
import { type Deployment, newDeployment, smallest, succeeds } from "../test/support/project";

const RUNS = 31;
const TARGET_RATIO = 1.3;

const args = { ...smallest(), libraries: { jars: ["a.jar"] } };
const median = (values: number[]) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

async function callsOf({ azure }: Deployment, action: () => Promise<unknown>) {
  const start = azure.calls.length;
  await action();
  const calls = azure.calls.slice(start);
  const count = (pattern: RegExp) =>
    calls.filter(({ service, method, path }) => pattern.test(`${service} ${method} ${path}`)).length;
  return {
    arm: count(/^arm /),
    ambari: count(/^ambari /),
    writes: count(/^ambari PUT /),
    restarts: count(/^ambari POST .*\/requests$/),
    lookUps: count(/^provider Invoke /i),
  };
}

async function main() {
  const [ours, theirs] = [await newDeployment({ scripts: "record" }), await newDeployment({ scripts: "record" })];
  try {
    for (const { project } of [ours, theirs]) project.write("a.jar", jar("acme/A"));
    ours.project.declare(args);
    // Compiled as Pulumi would, but ahead of time, so that neither side pays for TypeScript.
    const source = readFileSync(join(__dirname, "engine/by-hand.ts"), "utf8");
    theirs.project.write(
      "index.js",
      ts.transpile(source, { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2020, esModuleInterop: true }),
    );
    await theirs.stack.setConfig({ sshKey: SSH_KEY }, { password: PASSWORD });
    for (const { stack } of [ours, theirs]) await succeeds(stack.up());

    const unchanged = await callsOf(ours, () => succeeds(ours.stack.up("--skip-preview=false")));
    ours.project.declare({ ...args, sparkConf: { "spark.sql.shuffle.partitions": 800 } });
    const edit = await callsOf(ours, () => succeeds(ours.stack.up("--skip-preview=false")));
    console.log(
      "| `pulumi up` with its preview | ARM calls | Ambari calls | Settings written | Restart requests | azure-native look-ups |",
    );
    console.log("| --- | --: | --: | --: | --: | --: |");
    console.log(
      `| Unchanged | ${Object.values(unchanged).join(" | ")} |\n| One setting edited | ${Object.values(edit).join(" | ")} |`,
    );

    const seconds = [[], []];
    for (let run = 0; run < RUNS; run++) {
      for (const [index, { stack }] of [ours, theirs].entries()) {
        const start = performance.now();
        await succeeds(stack.preview());
        seconds[index].push((performance.now() - start) / 1000);
      }
    }
    const [component, byHand] = seconds.map(median);
    // Each run against the one beside it, so that a slow spell of the machine hits both.
    const ratio = median(seconds[0].map((time, run) => time / seconds[1][run]));
    console.log(
      `\n| Preview, median of ${RUNS} | Component | By hand | Ratio | Target |\n| --- | --: | --: | --: | --: |`,
    );
    console.log(
      `| Deployed and unchanged | ${component.toFixed(2)} s | ${byHand.toFixed(2)} s | ${ratio.toFixed(2)} | ${TARGET_RATIO} |`,
    );

    const holds = unchanged.arm + unchanged.ambari === 0 && edit.writes === 1 && edit.restarts === 1;
    if (!holds || ratio > TARGET_RATIO) process.exitCode = 1;
  } finally {
    await Promise.all([ours.close(), theirs.close()]);
  }
}

void main();
