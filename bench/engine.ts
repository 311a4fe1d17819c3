// What the component costs on the real Pulumi engine: a preview's time beside hand-written resources, and for each kind
// of edit the calls to Azure and the servers stopped.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { jar } from "../test/support/archives";
import { PASSWORD, SSH_KEY } from "../test/support/logins";
import { type Deployment, newDeployment, smallest, succeeds } from "../test/support/project";
import { table } from "./support/table";

const RUNS = 31;
const TARGET_RATIO = 1.4;

/** Each is made on top of those before it. The first two must stop no server. */
const EDITS = {
  "A resize": { workers: { vmSize: "Standard_E8ads_v5", count: 4 } },
  "A new executor size": { workload: { executorCores: 2 } },
  "A setting that applications read": { sparkConf: { "spark.sql.shuffle.partitions": 800 } },
  "A jar added": { libraries: { jars: ["a.jar", "b.jar"] } },
  "A variable of `sparkEnv`": { sparkEnv: { TEAM: "data" } },
  "A key of `yarn-site`": { configurations: { "yarn-site": { "yarn.log-aggregation.retain-seconds": 86400 } } },
  "A key of `core-site`": {
    configurations: {
      "yarn-site": { "yarn.log-aggregation.retain-seconds": 86400 },
      "core-site": { "fs.trash.interval": 60 },
    },
  },
};

const args = { ...smallest(), libraries: { jars: ["a.jar"] } };
const median = (values: number[]) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

async function callsOf({ azure }: Deployment, action: () => Promise<unknown>) {
  const [start, stopped] = [azure.calls.length, azure.cluster().outages.length];
  await action();
  const calls = azure.calls.slice(start);
  const count = (pattern: RegExp) =>
    calls.filter(({ service, method, path }) => pattern.test(`${service} ${method} ${path}`)).length;
  return {
    arm: count(/^arm /),
    ambari: count(/^ambari /),
    writes: count(/^ambari PUT /),
    stops: azure.cluster().outages.length - stopped,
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

    const costs = { Nothing: unchanged };
    ours.project.write("b.jar", jar("acme/B"));
    let edited: object = args;
    for (const [title, edit] of Object.entries(EDITS)) {
      ours.project.declare((edited = { ...edited, ...edit }));
      costs[title] = await callsOf(ours, () => succeeds(ours.stack.up("--skip-preview=false")));
    }
    console.log();
    table(
      ["Edit", "ARM calls", "Ambari calls", "Types written", "Servers stopped"],
      Object.entries(costs).map(([title, cost]) => [title, ...Object.values(cost)]),
    );

    const [, resize, newSize] = Object.values(costs);
    const holds = unchanged.arm + unchanged.ambari + resize.stops + newSize.stops === 0;
    if (!holds || ratio > TARGET_RATIO) process.exitCode = 1;
  } finally {
    await Promise.all([ours.close(), theirs.close()]);
  }
}

void main();
