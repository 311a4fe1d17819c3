// Seeded runs of edits under Pulumi's other commands, on the real engine. `SEEDS=1,2,3` runs others.
import fc from "fast-check";
import { describe, test } from "vitest";
import { jar } from "../support/archives";
import { CLUSTER, deploymentFor, smallest, stepsOf, succeeds } from "../support/project";

const SEEDS = (process.env.SEEDS ?? "1,2").split(",").map(Number);

const urnOf = (type: string) => `urn:pulumi:dev::lake::hdinsight-spark:index:SparkCluster$${type}::etl`;
const dynamic = (kind: string) => urnOf(`pulumi-nodejs:dynamic/hdinsight-spark:${kind}`);

const PROGRAM = fc.record({
  vmSize: fc.constantFrom("Standard_E8ads_v5", "Standard_E16ads_v5"),
  sshUser: fc.constantFrom("sshuser", "sshuser", "deploy"),
  count: fc.integer({ min: 2, max: 4 }),
  partitions: fc.integer({ min: 100, max: 999 }),
  library: fc.constantFrom("acme/A", "acme/B"),
});

const killedAt = (pattern: RegExp) => (stack) =>
  stack.killedUp(({ service, method, path }) => pattern.test(`${service} ${method} ${path}`));

const COMMANDS = {
  refresh: (stack) => stack.refresh(),
  "refresh --run-program": (stack) => stack.refresh("--run-program"),
  "up --refresh": (stack) => stack.up("--refresh"),
  "up --refresh --run-program": (stack) => stack.up("--refresh", "--run-program"),
  "up --target Guard": (stack) => stack.up("--target", dynamic("Guard")),
  "up --target Reconciler": (stack) => stack.up("--target", dynamic("Reconciler")),
  "up --target Cluster": (stack) => stack.up("--target", urnOf(CLUSTER)),
  "up --plan": (stack) => stack.up("--plan", "plan.json"),
  "up, killed at the delete": killedAt(/^provider Delete .*Cluster|^ambari PUT/),
  "up, killed at the create": killedAt(/^provider Create .*Cluster|^arm POST .*resize/),
  "up, killed in Ambari": killedAt(/^ambari POST .*(requests|persist)/),
};

describe.concurrent("edits under other commands", () => {
  test.for(SEEDS)("end as the program says, seed %i", async (seed, context) => {
    const { expect } = context;
    const { azure, project, stack } = await deploymentFor(context);
    stack.env.PULUMI_EXPERIMENTAL = "true";
    // Each seed runs every command once.
    const names = Object.keys(COMMANDS);
    const [order] = fc.sample(fc.shuffledSubarray(names, { minLength: names.length }), { seed, numRuns: 1 });
    const programs = fc.sample(PROGRAM, { seed, numRuns: names.length + 1 });
    const declare = ({ vmSize, sshUser, count, partitions, library }) => {
      project.write("a.jar", jar(library));
      const { ssh, ...args } = smallest();
      project.declare({
        ...args,
        workers: { vmSize, count },
        ssh: { ...ssh, username: sshUser },
        sparkConf: { "spark.sql.shuffle.partitions": partitions },
        libraries: { jars: ["a.jar"] },
        storage: { deleteOnDestroy: true },
      });
    };
    const instance = () => azure.clusters()[0]?.clusterId;
    const workers = () => azure.cluster().createRequest.properties.computeProfile.roles[1];

    declare(programs[0]);
    await succeeds(stack.up());
    const [{ name: account }] = azure.resources("storageAccounts");
    const [root] = azure.cluster().createRequest.properties.storageProfile.storageaccounts;
    azure.putBlob(account, root.fileSystem, "table/part-0", "rows");

    /** Runs a command, and holds it to what a preview of the same program has shown. */
    async function run(name: string, command: (on: typeof stack) => Promise<{ code: number; output: string }>) {
      const preview = await stack.preview("--save-plan", "plan.json");
      const before = instance();
      const result = await command(stack);
      const isShown = stepsOf(preview, CLUSTER).some((step) => /^(replace|create)/.test(step));
      if (before !== undefined && !isShown) expect(instance(), `${name} replaced the cluster unseen`).toBe(before);
      if (instance() !== undefined && azure.cluster().state === "Running") {
        const yarnMiB = Number(azure.cluster().config("yarn-site")["yarn.nodemanager.resource.memory-mb"]);
        expect(yarnMiB > 65_536, `${name} wrote a plan to other nodes`).toBe(
          /E16/.test(workers().hardwareProfile.vmSize),
        );
      }
      return result;
    }

    for (const [index, name] of order.entries()) {
      declare(programs[index + 1]);
      await run(name, COMMANDS[name]);
    }

    // A plain `up` gets there, or its error says how.
    let last = await run("up", () => stack.up());
    for (let tries = 0; last.code !== 0 && tries < 3; tries++) {
      const urn = /pulumi up --replace '([^']+)'/.exec(last.output)?.[1];
      const flags = urn ? ["--replace", urn] : last.output.includes("pulumi up --refresh") ? ["--refresh"] : [];
      if (last.output.includes("az hdinsight delete")) azure.cluster().delete();
      else expect(flags, `the error gives no way out:\n${last.output}`).not.toEqual([]);
      last = await stack.up(...flags);
    }
    expect(last.code, last.output).toBe(0);

    const { vmSize, sshUser, count, partitions } = programs.at(-1);
    const { hardwareProfile, osProfile } = workers();
    expect([hardwareProfile.vmSize, osProfile.linuxOperatingSystemProfile.username]).toEqual([vmSize, sshUser]);
    expect(azure.cluster().workerCount).toBe(count);
    expect(azure.cluster().config("spark2-defaults")["spark.sql.shuffle.partitions"]).toBe(String(partitions));
    expect(azure.blobs(account, root.fileSystem).map(({ name }) => name)).toEqual(["table/part-0"]);
  });
});
