// `npm start`: takes the project at the top of the repository through its life, on the real engine and in the sandbox.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Azure, openStack, type Result, startAzure } from "../test/sandbox";
import { jar } from "../test/support/archives";
import { PASSWORD, SSH_KEY } from "../test/support/logins";
import { CLUSTER, REPOSITORY, stepsOf, succeeds, warningsOf } from "../test/support/project";

const heading = (text: string) => console.log(`\n== ${text}\n`);
const indented = (lines: string[]) => console.log(lines.map((line) => `  ${line}`).join("\n"));

/** The tour states only what it has checked. */
function show(fact: string, holds: boolean) {
  if (!holds) throw new Error(`Expected, but not so: ${fact}`);
  console.log(`  ${fact}`);
}

function showNodes(azure: Azure) {
  const list = (root: string, folder: string) =>
    readdirSync(join(root, "usr/libs", folder)).filter((name) => /\.(jar|zip|py)$/.test(name));
  const nodes = azure.cluster().nodes.filter(({ role }) => role !== "zookeepernode");
  indented(
    nodes.map(
      ({ host, root }) =>
        `${host.split(".")[0].padEnd(12)} sparklibs: ${list(root, "sparklibs").join(", ")}   pylibs: ${list(root, "pylibs").join(", ")}`,
    ),
  );
}

function changedLines({ output }: Result) {
  return output.split("\n").filter((line) => /^\s+~ .* => |^\s+[+-] \S+\.jar/.test(line) && line.length < 110);
}

async function tour(azure: Azure, scratch: string) {
  console.log("Nothing here touches Azure: the Pulumi engine is real, and Azure is a stand-in on this machine.");
  const stack = await openStack(azure, {
    dir: REPOSITORY,
    config: { sshKey: SSH_KEY },
    secrets: { gatewayPassword: PASSWORD },
  });

  heading("The plan: hdinsight-spark plan --vm-size E8ads_v5 --workers 4 --apps 2");
  const plan = ["plan", "--vm-size", "E8ads_v5", "--workers", "4", "--apps", "2"];
  execFileSync(process.execPath, [join(REPOSITORY, "dist/cli/main.js"), ...plan], { stdio: "inherit" });

  heading("pulumi preview");
  indented(stepsOf(await succeeds(stack.preview())));

  heading("pulumi up");
  await succeeds(stack.up());
  const { clusterName, storageUri, executorsPerApp } = await stack.outputs();
  const { clusterId } = azure.cluster();
  const instances = azure.cluster().config("spark2-defaults")["spark.executor.instances"];
  show(
    `${clusterName} runs, with ${executorsPerApp} executors for each application. Its nodes hold:\n`,
    instances === String(executorsPerApp),
  );
  showNodes(azure);

  heading("pulumi preview, again");
  show("Nothing to change.", stepsOf(await succeeds(stack.preview())).length === 0);

  heading("A setting, a jar and the worker count change");
  writeFileSync(join(scratch, "greeter-2.jar"), jar("example/Greeter"));
  await stack.setConfig({ shufflePartitions: 800, workerCount: 5, jars: [join(scratch, "greeter-2.jar")] });
  const preview = await succeeds(stack.preview());
  indented([
    ...changedLines(preview).map((line) => line.trim().replace(/ +:/, ":")),
    "",
    `warning: ${warningsOf(preview)}`,
  ]);

  heading("pulumi up");
  const update = await succeeds(stack.up());
  indented([...update.diagnostics.filter(({ severity }) => severity === "info").map(({ message }) => message), ""]);
  showNodes(azure);
  const cluster = azure.cluster();
  show("\n  Ambari has the new setting.", cluster.config("spark2-defaults")["spark.sql.shuffle.partitions"] === "800");
  show("The cluster was not replaced.", cluster.clusterId === clusterId && stepsOf(update, CLUSTER).length === 0);

  heading("pulumi destroy");
  const [, container, account] = /\/\/(.+)@(\w+)/.exec(storageUri)!;
  azure.putBlob(account, container, "results/part-0", "rows");
  await succeeds(stack.destroy());
  show("The cluster is gone.", azure.clusters().length === 0);
  show(`The data is kept: ${storageUri}/results/part-0`, azure.blobs(account, container).length === 1);
}

async function main() {
  const scratch = mkdtempSync(join(tmpdir(), "spark-tour-"));
  const azure = await startAzure();
  try {
    await tour(azure, scratch);
  } finally {
    await azure.stop();
    rmSync(scratch, { recursive: true });
  }
}

main().catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
