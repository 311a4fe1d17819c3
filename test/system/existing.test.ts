// A cluster that Pulumi did not make, from `inspect` to `pulumi destroy`, on the real engine.
import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { transformSync } from "esbuild";
import { describe, test, type TestContext } from "vitest";
import { GATEWAY_PASSWORD, openStack } from "../sandbox";
import { jar } from "../support/archives";
import { writesSince } from "../support/inspect";
import { deploymentFor, fails, Project, REPOSITORY, secret, stepsOf, succeeds, warningsOf } from "../support/project";

const [DEFAULTS, MEMORY, PARTITIONS] = ["spark2-defaults", "spark.executor.memory", "spark.sql.shuffle.partitions"];
const EXISTING = "ExistingSparkCluster";

async function legacy(context: TestContext, scripts: "run" | "record" = "record") {
  const deployment = await deploymentFor(context, { scripts });
  const create = () =>
    deployment.azure.createCluster("data", "legacy", deployment.azure.clusterRequest("data", { workers: 3 }));
  const cluster = await create();
  const args = {
    resourceId: cluster.resourceId,
    sparkVersion: "3.3",
    workers: { vmSize: "E8ads_v5", count: 3 },
    gateway: { password: secret(GATEWAY_PASSWORD) },
  };
  return { ...deployment, cluster, args, create };
}

describe.concurrent("a running cluster", () => {
  test("is taken over by the printed program, changed in place, and given back", async (context) => {
    const { expect } = context;
    const { azure, project, stack, cluster } = await legacy(context, "run");
    cluster.editConfig(DEFAULTS, { [MEMORY]: "6g", "spark.my.key": 'say "hi"' });
    cluster.editConfig("core-site", { "fs.trash.interval": "5" });
    cluster.restartStale();
    const configs = () => Object.fromEntries(cluster.configTypes.map((type) => [type, cluster.config(type)]));
    const before = configs();

    const start = azure.calls.length;
    const { stdout } = await promisify(execFile)(
      process.execPath,
      [join(REPOSITORY, "dist/cli/main.js"), "inspect", cluster.resourceId],
      { env: stack.env },
    );
    expect(writesSince(azure, start)).toEqual([]);
    const write = (program: string) =>
      project.write("index.js", transformSync(program, { loader: "ts", format: "cjs" }).code);
    write(stdout);
    await stack.setConfig({}, { gatewayPassword: GATEWAY_PASSWORD });
    await succeeds(stack.up());
    expect(configs()).toMatchObject({
      [DEFAULTS]: { [MEMORY]: "6g", "spark.my.key": 'say "hi"' },
      "core-site": { "fs.trash.interval": "5" },
    });
    await succeeds(stack.refresh());
    expect(stepsOf(await succeeds(stack.preview()))).toEqual([]);

    project.write("a.jar", jar("acme/A"));
    write(
      stdout
        .replace("count: 3", "count: 4")
        .replace("sparkConf: {", `libraries: { jars: ["a.jar"] }, sparkConf: { "${PARTITIONS}": 77,`),
    );
    await succeeds(stack.up());
    expect([cluster.workerCount, cluster.config(DEFAULTS)[PARTITIONS], cluster.persistedScripts.length]).toEqual([
      4,
      "77",
      1,
    ]);

    await succeeds(stack.destroy());
    expect([cluster.state, cluster.workerCount, cluster.persistedScripts, azure.blobs()]).toEqual([
      "Running",
      3,
      [],
      [],
    ]);
    expect(configs()).toEqual(before);
    await cluster.resize(5);
    expect([cluster.workerCount, cluster.puts]).toEqual([5, 1]);
  });

  test("is refused if it differs, and its first preview shows old and new and writes nothing", async (context) => {
    const { expect } = context;
    const { azure, project, stack, cluster, args } = await legacy(context);
    const start = azure.calls.length;
    project.declare({ ...args, sparkVersion: "3.1", workers: { vmSize: "E16ads_v5", count: 3 } }, {}, EXISTING);
    expect(await fails(stack.up())).toMatch(/sparkVersion: .* runs "3.3"[^]*workers.vmSize: .* "Standard_E8ads_v5"/);

    cluster.editConfig(DEFAULTS, { [PARTITIONS]: "9", "spark.my.key": "old" });
    project.declare({ ...args, sparkConf: { [PARTITIONS]: 77, "spark.my.key": secret("hidden") } }, {}, EXISTING);
    const preview = await succeeds(stack.preview());
    expect(warningsOf(preview)).toMatch(/shuffle.partitions: "9" => "77"/);
    expect(warningsOf(preview)).toMatch(/restarts .*YARN \(running jobs/);
    expect([preview.output.includes("hidden"), writesSince(azure, start)]).toEqual([false, []]);
  });

  test("previews that a value which is taken out goes back to the cluster's own, and gets queues", async (context) => {
    const { expect } = context;
    const { project, stack, cluster, args } = await legacy(context);
    cluster.editConfig(DEFAULTS, { "spark.my.old": "64", "spark.my.hidden": "hidden" });
    cluster.editConfig("core-site", { "fs.trash.interval": "5" });
    cluster.setTags({ team: "theirs" });
    const sparkConf = { "spark.my.old": 64, "spark.my.new": 1, "spark.my.hidden": secret("hidden") };
    const configurations = { "core-site": { "fs.trash.interval": "9" } };
    project.declare({ ...args, sparkConf, configurations, tags: { team: "ours", more: "x" } }, {}, EXISTING);
    await succeeds(stack.up());

    project.declare({ ...args, workload: { queues: { default: { concurrentApps: 4, borrow: true } } } }, {}, EXISTING);
    const preview = await succeeds(stack.preview());
    const [restored] = /This update takes [^]*\[values-restored\]/.exec(warningsOf(preview)) ?? [""];
    expect(restored.match(/^ +\S.*$/gm)?.map((line) => line.trim())).toEqual([
      "core-site fs.trash.interval",
      "spark2-defaults spark.my.hidden",
      "spark2-defaults spark.my.old",
      "the tag team",
    ]);
    expect(preview.output).not.toMatch(/"hidden"/);
    await succeeds(stack.up());
    expect(cluster.config(DEFAULTS)).toMatchObject({ "spark.my.old": "64", "spark.dynamicAllocation.enabled": "true" });
    expect(cluster.config(DEFAULTS)).not.toHaveProperty(["spark.my.new"]);
  });

  test("is claimed by one stack only, and a refresh notices that it was rebuilt", async (context) => {
    const { expect } = context;
    const { azure, project, stack, cluster, args, create } = await legacy(context);
    project.declare(args, {}, EXISTING);
    await succeeds(stack.up());

    const other = new Project().link();
    context.onTestFinished(() => other.remove());
    other.declare(args, {}, EXISTING);
    expect(await fails((await openStack(azure, { dir: other.dir })).preview())).toContain("[cluster-claimed]");

    cluster.delete();
    const rebuilt = await create();
    expect(warningsOf(await succeeds(stack.refresh()))).toContain("[cluster-rebuilt]");
    await succeeds(stack.up());
    expect(rebuilt.config(DEFAULTS)[MEMORY]).toBe(cluster.config(DEFAULTS)[MEMORY]);
  });
});
