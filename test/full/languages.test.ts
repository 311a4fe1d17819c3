// The plugin on the real engine, from programs in folders that have no `node_modules`.
import { execFile, spawnSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { beforeAll, describe, test, type TestContext } from "vitest";
import { version } from "../../package.json";
import { GATEWAY_PASSWORD, openStack, type Stack, startAzure } from "../sandbox";
import { writeFiles } from "../support/files";
import { writesSince } from "../support/inspect";
import { folderFor, go, PLUGIN, pythonEnv, sdk, withYaml, yamlHost } from "../support/languages";
import { serveRepository } from "../support/languages/git-server";
import { PASSWORD, SSH_KEY } from "../support/logins";
import { CLUSTER, fails, Project, REPOSITORY, smallest, stepsOf, succeeds, warningsOf } from "../support/project";
import { hasTools } from "../support/tools";

const run = promisify(execFile);
const CLI = join(REPOSITORY, "dist/cli/main.js");
const PARTITIONS = "spark.sql.shuffle.partitions";
const SETTINGS = { config: { resourceGroup: "data", sshKey: SSH_KEY }, secrets: { gatewayPassword: PASSWORD } };

async function sandbox(context: TestContext) {
  const azure = await startAzure({ scripts: "record" });
  context.onTestFinished(() => azure.stop());
  azure.addResourceGroup("data", "westeurope");
  return azure;
}

function edit(dir: string, file: string, from: string | RegExp, to: string) {
  const text = readFileSync(join(dir, file), "utf8");
  if (text.replace(from, to) === text) throw new Error(`${file} has no ${from}`);
  writeFileSync(join(dir, file), text.replace(from, to));
}

/** A copy of an example, outside the checkout. */
function example(context: TestContext, name: string) {
  const dir = folderFor(context);
  cpSync(join(REPOSITORY, "examples", name), dir, { recursive: true });
  edit(dir, "Pulumi.yaml", "../../plugin", PLUGIN);
  return dir;
}

/** A Python project named as `Project` names its own. `program` has `ARGS`, which are those of `smallest()`. */
function python(context: TestContext) {
  const dir = folderFor(context);
  writeFiles(dir, { "Pulumi.yaml": `name: lake\nruntime: python\npackages:\n  hdinsight-spark: ${PLUGIN}\n` });
  const start = `import pulumi
from pulumi_hdinsight_spark import SparkCluster
ARGS = dict(resource_group_name="data", spark_version="3.3", workers={"vm_size": "Standard_E8ads_v5", "count": 2},
  gateway={"password": "${PASSWORD}"}, ssh={"public_keys": ["${SSH_KEY}"]})`;
  return { dir, program: (body: string) => writeFiles(dir, { "__main__.py": `${start}\n${body}\n` }) };
}

/** Creates, changes a setting, previews a replacement, repairs drift and destroys. */
async function liveThrough({ expect }: TestContext, azure, stack: Stack, file: string) {
  const outputs: string[] = [];
  const step = async (command) => {
    const result = await succeeds(command);
    outputs.push(result.output);
    return result;
  };
  await step(stack.up("--skip-preview=false"));
  const { clusterId } = azure.cluster();
  expect((await stack.outputs()).jupyter).toMatch(/^https:.*\/jupyter$/);

  edit(stack.dir, file, ": 400", ": 800");
  const changed = await step(stack.up());
  expect(stepsOf(changed)).toEqual(["update Reconciler etl"]);
  expect(changed.output).toMatch(/partitions *: "400" => "800"/);
  expect(changed.output).toMatch(/etl: Writing spark2-defaults/);
  expect(azure.cluster().config("spark2-defaults")[PARTITIONS]).toBe("800");

  edit(stack.dir, file, "E8ads", "E16ads");
  const json = await stack.previewJson();
  const report = spawnSync(process.execPath, [CLI, "report", "--fail-on", "replace"], {
    input: json,
    encoding: "utf8",
  });
  expect([report.status, report.stdout]).toEqual([2, expect.stringMatching(/Replaced[^]*workers.vmSize/)]);
  edit(stack.dir, file, "E16ads", "E8ads");

  await azure.cluster().resize(7);
  expect((await step(stack.up("--refresh"))).output).toContain("count: 7 => 4");
  expect([azure.cluster().workerCount, azure.cluster().clusterId]).toEqual([4, clusterId]);

  const state = JSON.stringify(await stack.exportState());
  for (const secret of [PASSWORD, azure.env.ARM_CLIENT_SECRET]) expect(outputs + json + state).not.toContain(secret);
  await succeeds(stack.destroy());
  expect([azure.clusters(), existsSync(join(stack.dir, "node_modules"))]).toEqual([[], false]);
}

describe.runIf(hasTools("Other languages", "go", "python3", "git")).concurrent("from", () => {
  let env: Awaited<ReturnType<typeof pythonEnv>>;
  beforeAll(async () => void ([env] = await Promise.all([pythonEnv(), yamlHost()])));

  test("Python, the example lives through a cluster's life", async (context) => {
    const azure = await sandbox(context);
    const stack = await openStack(azure, { dir: example(context, "python"), env, ...SETTINGS });
    const preview = await succeeds(stack.preview());
    context.expect(preview.output).toMatch(/backfill[^]*"--executor-memory"\s+\[\d+\]: "4g"/);
    await liveThrough(context, azure, stack, "__main__.py");
  });

  test("YAML, so does the example, with the plugin from a git URL", async (context) => {
    const azure = await sandbox(context);
    const git = await serveRepository(folderFor(context), `v${version}`);
    context.onTestFinished(git.stop);
    const dir = example(context, "yaml");
    edit(dir, "Pulumi.yaml", /packages:\n.*\n/, "");
    const stack = await withYaml(await openStack(azure, { dir, env: git.env, ...SETTINGS }));

    // npm must trust the registry, and not the sandbox.
    const { NODE_EXTRA_CA_CERTS } = stack.env;
    stack.env.NODE_EXTRA_CA_CERTS = process.env.NODE_EXTRA_CA_CERTS;
    const installed = await stack.run(["package", "add", `${git.url}/plugin@v${version}`]);
    context.expect(installed.code, installed.output).toBe(0);
    stack.env.NODE_EXTRA_CA_CERTS = NODE_EXTRA_CA_CERTS;
    const plugins = join(stack.env.PULUMI_HOME, "plugins");
    const clone = join(
      plugins,
      readdirSync(plugins).find((name) => /acme.*\d$/.test(name)),
    );
    context.expect(existsSync(join(clone, "node_modules"))).toBe(false);
    context.expect(readdirSync(join(clone, "plugin/node_modules"))).not.toContain("vitest");

    await liveThrough(context, azure, stack, "Pulumi.yaml");
  });

  test("TypeScript to Python and back, a stack keeps its cluster and writes nothing", async (context) => {
    const { expect } = context;
    const azure = await sandbox(context);
    const [project, other] = [new Project().link(), python(context)];
    context.onTestFinished(() => project.remove());
    for (const dir of [project.dir, other.dir]) writeFiles(dir, { "own.py": "" });
    project.program(`new SparkCluster("etl", { ...${JSON.stringify({ ...smallest(), gateway: { password: PASSWORD } })},
      libraries: { python: ["own.py"] }, workload: { queues: { default: {}, night: { borrow: true } } },
      transform: { storageAccount: (args) => { args.accessTier = "Cool"; }, cluster: (args) => { args.properties.computeProfile.roles[1].encryptDataDisks = true; } } });`);
    other.program(`spark = SparkCluster("etl", **ARGS, libraries={"python": ["own.py"]},
  workload={"queues": {"default": {}, "night": {"borrow": True}}},
  overrides={"storage_account": {"accessTier": "Cool"},
    "cluster": {"properties": {"computeProfile": {"roles": {"workernode": {"encryptDataDisks": True}}}}}})
pulumi.export("account", spark.child_resource_ids.storage_account)`);
    const first = await openStack(azure, { dir: project.dir });
    const second = await openStack(azure, { dir: other.dir, env, backend: first.backend });
    await succeeds(first.up());

    const [start, { clusterId }] = [azure.calls.length, azure.cluster()];
    const moveTo = async (stack: Stack) =>
      (await succeeds(stack.up())).steps.filter(({ type }) => !type.startsWith("pulumi:providers:"));
    expect(await moveTo(second)).toEqual([]);
    expect((await second.outputs()).account).toContain("/storageAccounts/");
    await succeeds(second.refresh());
    expect(await moveTo(first)).toEqual([]);
    await succeeds(first.refresh());
    expect([writesSince(azure, start), azure.cluster().clusterId]).toEqual([[], clusterId]);
    await succeeds(first.destroy());
  });

  test("Python, every mistake is told at once, also between two clusters", async (context) => {
    const { expect } = context;
    const { dir, program } = python(context);
    const stack = await openStack(await sandbox(context), { dir, env });
    program(`SparkCluster("etl", **{**ARGS, "workers": {"vm_size": "E8ads_v55", "count": 0},
  "gateway": {"password": pulumi.Output.secret("hidden")}, "spark_conf": {"spark.executor.cores": "many"}})`);
    const output = await fails(stack.preview());
    for (const path of ["workers.vmSize", "workers.count", "gateway.password", "spark.executor.cores"])
      expect(output).toContain(path);
    expect(output).not.toMatch(/hidden|\.js:\d+/);

    program(`for name in "ab": SparkCluster(name, **ARGS, cluster_name="samename")`);
    const clash = await fails(stack.preview());
    expect(clash).toMatch(/clusterName: SparkCluster "[ab]"/);
    expect(clash).not.toMatch(/\.js:\d+/);
  });

  test("Python, an explicit provider's login is the only one, and a stack's transform does no harm", async (context) => {
    const { expect } = context;
    const azure = await sandbox(context);
    const { dir, program } = python(context);
    const stack = await openStack(azure, { dir, env });
    azure.addPrincipal("deployer", "hidden-login");
    stack.env.ARM_CLIENT_SECRET = "refused";
    const declare = (size: string) =>
      program(`pulumi.runtime.register_resource_transform(lambda each: pulumi.ResourceTransformResult(each.props, each.opts))
login = {"clientId": "deployer", "clientSecret": pulumi.Output.secret("hidden-login")}
provider = pulumi.ProviderResource("azure-native", "azure", login)
SparkCluster("etl", **ARGS, head={"vm_size": "${size}"}, opts=pulumi.ResourceOptions(providers=[provider]))
pulumi.ComponentResource("acme:data:Later", "later", {"on": provider, "file": pulumi.StringAsset("a")})`);
    declare("Standard_E4ads_v5");
    const created = await succeeds(stack.up());
    expect(created.output + JSON.stringify(await stack.exportState())).not.toMatch(
      new RegExp(`hidden-login|${PASSWORD}`),
    );

    declare("Standard_E8ads_v5");
    const replaced = await succeeds(stack.up());
    expect([stepsOf(replaced, CLUSTER), warningsOf(replaced)]).toEqual([
      expect.arrayContaining(["replace Cluster etl"]),
      expect.stringContaining("[cluster-replaced]"),
    ]);
  });

  test.for(["python", "yaml"])(
    "%s, the program of inspect runs, and its text stays text",
    async (language, context) => {
      const azure = await sandbox(context);
      const cluster = await azure.createCluster("data", "legacy", azure.clusterRequest("data", { workers: 3 }));
      const value = `say "hi" it's \${env:HOME} $$ \`x\` # */ ''' """ a: end`;
      cluster.editConfig("spark2-defaults", { "spark.my.note": value, "spark.my.lines": "one\\n- two: 2" });
      const { dir } = python(context);
      const stack = await withYaml(
        await openStack(azure, { dir, env, secrets: { gatewayPassword: GATEWAY_PASSWORD } }),
      );
      const { stdout } = await run(process.execPath, [CLI, "inspect", cluster.resourceId, "--language", language], {
        env: stack.env,
      });
      const yaml = `${stdout.replace(/^name: .*/, "name: lake")}packages:\n  hdinsight-spark: ${PLUGIN}\n`;
      writeFiles(dir, language === "yaml" ? { "Pulumi.yaml": yaml } : { "__main__.py": stdout });

      await succeeds(stack.up());
      const { resources } = (await stack.exportState()).deployment;
      const { settings } = resources.find(({ type }) => type.endsWith(":Takeover")).inputs;
      context.expect(cluster.config("spark2-defaults")["spark.my.note"]).toBe(value);
      context.expect(cluster.config("spark2-defaults")["spark.my.lines"]).toBe("one\\n- two: 2");
      context
        .expect(Object.keys(settings["spark2-defaults"]))
        .toEqual(context.expect.arrayContaining(["spark.my.note", "spark.my.lines"]));
      await succeeds(stack.destroy());
      context.expect(cluster.state).toBe("Running");
    },
  );

  test("Go, the example compiles against the generated SDK and creates a cluster", async (context) => {
    const azure = await sandbox(context);
    const dir = example(context, "go");
    cpSync(await sdk("go"), join(dir, "sdks/hdinsight-spark"), { recursive: true });
    await go(dir, "build", "-mod=mod", "-o", "program", ".");
    await go(dir, "vet", ".");
    edit(dir, "Pulumi.yaml", "runtime: go", "runtime: { name: go, options: { binary: ./program } }");
    const stack = await openStack(azure, { dir, ...SETTINGS });
    const { output } = await succeeds(stack.up());
    context.expect(azure.cluster().config("spark2-defaults")[PARTITIONS]).toBe("400");
    context.expect(output + JSON.stringify(await stack.exportState())).not.toContain(PASSWORD);
  });

  test("C#, the SDK is generated with both components", async ({ expect }) => {
    expect(readdirSync(await sdk("dotnet"))).toEqual(
      expect.arrayContaining(["SparkCluster.cs", "ExistingSparkCluster.cs"]),
    );
  });

  test("Python, the example passes mypy against the generated SDK, which refuses a wrong type", async (context) => {
    const dir = example(context, "python");
    const options = { cwd: dir, env: { ...process.env, ...env } };
    const mypy = () =>
      run("python3", ["-m", "mypy", "--strict", "--no-error-summary", "."], options).catch((error) => error);
    context.expect((await mypy()).stdout).toBe("");
    edit(dir, "__main__.py", '"count": 4', '"count": "4"');
    context.expect((await mypy()).stdout).toContain("error");
  });
});
