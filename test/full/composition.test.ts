import { test } from "vitest";
import { jar } from "../support/archives";
import { PASSWORD } from "../support/logins";
import {
  CLUSTER,
  code,
  deploymentFor,
  fails,
  secret,
  smallest,
  source,
  stepsOf,
  succeeds,
  warningsOf,
} from "../support/project";

test.concurrent(
  "two clusters in a parent, with an explicit provider alone and ids that the preview cannot know",
  async (context) => {
    const { expect } = context;
    const { azure, project, stack } = await deploymentFor(context);
    const { ARM_CLIENT_ID, ARM_CLIENT_SECRET, ARM_TENANT_ID, ARM_SUBSCRIPTION_ID, ARM_METADATA_HOSTNAME } = azure.env;
    for (const name of Object.keys(stack.env)) if (name.startsWith("ARM_")) delete stack.env[name];
    // Were the provider's login not followed, sign-in would fall back to this one, and fail.
    await stack.setConfig({ "pulumi:disable-default-providers": ["*"], "azure-native:clientId": "someone-else" });
    const login = {
      clientId: ARM_CLIENT_ID,
      clientSecret: ARM_CLIENT_SECRET,
      tenantId: ARM_TENANT_ID,
      subscriptionId: ARM_SUBSCRIPTION_ID,
      metadataHost: ARM_METADATA_HOSTNAME,
      disableInstanceDiscovery: true,
    };
    const args = (count: number) => ({
      ...smallest(),
      resourceGroupName: code("group.name"),
      workers: { vmSize: "Standard_E8ads_v5", count },
      storage: { accountResourceId: code("lake.id") },
      libraries: { jars: ["a.jar"] },
      sparkConf: { "spark.sql.warehouse.dir": code("pulumi.interpolate`/warehouse/${lake.name}`") },
    });
    const program = (count: number) => `
    const { Provider } = require("@pulumi/azure-native/provider");
    const { ResourceGroup } = require("@pulumi/azure-native/resources");
    const { StorageAccount } = require("@pulumi/azure-native/storage");
    const parent = new pulumi.ComponentResource("team:index:Platform", "platform", {}, { providers: [new Provider("azure", ${source(login)})] });
    const group = new ResourceGroup("team", { location: "northeurope" }, { parent });
    const lake = new StorageAccount("lake", { resourceGroupName: group.name, kind: "StorageV2", sku: { name: "Standard_LRS" }, isHnsEnabled: true }, { parent });
    for (const name of ["analytics-batch", "analytics-notebooks"]) new SparkCluster(name, ${source(args(count))}, { parent });`;
    project.write("a.jar", jar("acme/A"));
    project.program(program(2));

    expect((await succeeds(stack.preview())).output).toMatch(/spark.executor.memory *: "\d+m"/);
    await succeeds(stack.up());
    project.program(program(3));
    expect(stepsOf(await succeeds(stack.up())).sort()).toEqual([
      "update Reconciler analytics-batch",
      "update Reconciler analytics-notebooks",
    ]);
    expect(azure.clusters().map((cluster) => [cluster.workerCount, cluster.arm.location])).toEqual([
      [3, "northeurope"],
      [3, "northeurope"],
    ]);
    expect(new Set(azure.clusters().map(({ name }) => name.slice(0, 6))).size).toBe(2);
    expect(stepsOf(await succeeds(stack.refresh()))).toEqual([]);
    expect(JSON.stringify(await stack.exportState())).not.toContain(ARM_CLIENT_SECRET);
    await succeeds(stack.destroy());
  },
);

test.concurrent(
  "the login in the stack's configuration is followed, and a wrong one fails before the create",
  async (context) => {
    const { expect } = context;
    const { azure, project, stack } = await deploymentFor(context);
    azure.addPrincipal("deployer", "right-secret");
    await stack.setConfig({ "azure-native:clientId": "deployer" }, { "azure-native:clientSecret": "wrong-secret" });
    project.declare(smallest());
    const output = await fails(stack.up());
    expect(output).toContain("[sign-in-failed]");
    expect(output).not.toContain("wrong-secret");
    expect(azure.clusters()).toEqual([]);

    await stack.setConfig({}, { "azure-native:clientSecret": "right-secret" });
    await succeeds(stack.up());
  },
);

test.concurrent("protect and dependsOn reach the children, and libraries can still change", async (context) => {
  const { expect } = context;
  const { azure, project, stack } = await deploymentFor(context);
  const declare = (more: object) => {
    const args = { ...smallest(), resourceGroupName: "later", libraries: { jars: ["a.jar"] }, ...more };
    project.program(`const { ResourceGroup } = require("@pulumi/azure-native/resources");
      const group = new ResourceGroup("later", { resourceGroupName: "later", location: "eastus" });
      new SparkCluster("etl", ${source(args)}, { protect: true, dependsOn: [group] });`);
  };
  project.write("a.jar", jar("acme/A"));
  declare({});
  await succeeds(stack.preview());
  await succeeds(stack.up());

  const children = (await stack.exportState()).deployment.resources.filter(({ parent }) =>
    parent?.endsWith("SparkCluster::etl"),
  );
  expect(children.length).toBeGreaterThan(10);
  expect(
    children.filter(({ dependencies }) => !dependencies?.some((urn) => urn.endsWith("ResourceGroup::later"))),
  ).toEqual([]);
  const unprotected = children
    .filter((child) => !child.protect)
    .map(({ urn }) =>
      urn
        .split("::")
        .at(-1)
        .replace(/-[0-9a-f]{10}$/, ""),
    );
  expect(unprotected.sort()).toEqual(["etl-a.jar", "etl-manifest", "etl-stage-libraries", "etl-staging"]);

  project.write("a.jar", jar("acme/B"));
  await succeeds(stack.up());
  declare({ head: { vmSize: "Standard_E8ads_v5" } });
  expect(await fails(stack.preview())).toContain("marked for protection");
  await fails(stack.destroy());
  expect(azure.cluster().persistedScripts).toHaveLength(1);
});

test.concurrent("moving the component into a parent keeps the cluster and its name", async (context) => {
  const { project, stack } = await deploymentFor(context);
  project.declare(smallest());
  await succeeds(stack.up());
  const parent = code('new pulumi.ComponentResource("team:index:Platform", "platform")');
  project.declare(smallest(), { parent, aliases: [{ parent: code("pulumi.rootStackResource") }] });
  context.expect(stepsOf(await succeeds(stack.preview()))).toEqual(["create Platform platform"]);
});

test.concurrent("mistakes are printed together, with no stack trace and no child registered", async (context) => {
  const { expect } = context;
  const { project, stack } = await deploymentFor(context);
  const weak = { ...smallest(), gateway: { password: secret("weak-one") } };
  const refusal = async (args: object) => {
    project.declare(args);
    const result = await stack.preview();
    expect(result.code).not.toBe(0);
    expect(result.output).not.toMatch(/weak-one|\n\s+at |promises were still active/);
    expect(result.steps.filter(({ type }) => !/Stack$|SparkCluster$|providers:azure-native$/.test(type))).toEqual([]);
    return result.output;
  };

  const plain = await refusal({
    ...weak,
    workers: { vmSize: "E8ads_v55", count: 2 },
    libraries: { jars: ["lib/*.jar"] },
    tagz: {},
  });
  for (const text of [
    'Did you mean "Standard_E8ads_v5"',
    "lib/*.jar",
    'Did you mean "tags"',
    "gateway.password: must have at least 10",
  ]) {
    expect(plain).toContain(text);
  }
  const late = await refusal({
    ...weak,
    clusterName: code('pulumi.output("no_good")'),
    storage: { accountResourceId: code('pulumi.output("lake")') },
  });
  expect(late.match(/has 3 problems/g)).toHaveLength(1);
});

test.concurrent("a locked-down account is refused with the way out, which works", async (context) => {
  const { expect } = context;
  const { azure, project, stack } = await deploymentFor(context, { scripts: "run" });
  const locked = { isHnsEnabled: true, allowSharedKeyAccess: false, networkRuleSet: { defaultAction: "Deny" } };
  const { id } = azure.addStorageAccount({ name: "lake", resourceGroup: "data", ...locked });
  const subnetResourceId = id.replace(/Microsoft.Storage.*/, "Microsoft.Network/virtualNetworks/net/subnets/spark");
  const args = { ...smallest(), network: { subnetResourceId }, libraries: { jars: ["a.jar"] } };
  project.write("a.jar", jar("acme/A"));

  project.declare({
    ...args,
    storage: { accountResourceId: id },
    libraries: { jars: ["a.jar", "abfs://c@stranger.dfs.core.windows.net/b.jar"] },
  });
  expect(await fails(stack.preview())).toMatch(
    /^(?=.*separateStaging.*\[storage-shared-key])(?=.*\[storage-firewall])(?=.*"stranger" is not attached)/s,
  );
  project.declare({ ...args, storage: { accountResourceId: `${id}x` } });
  expect(await fails(stack.preview())).toContain("[storage-not-found]");

  project.declare({ ...args, storage: { accountResourceId: id, separateStaging: true } });
  await succeeds(stack.up());
  expect(azure.cluster().scriptHistory.map(({ status }) => status)).toEqual(["Succeeded"]);
  // The kept container must not stand in the way of the next cluster.
  await succeeds(stack.destroy());
  await succeeds(stack.up());
});

test.concurrent("a replacing value that is not known yet previews as a replacement, and is named", async (context) => {
  const { expect } = context;
  const { project, stack } = await deploymentFor(context);
  project.declare({ ...smallest(), gateway: { password: PASSWORD } });
  await succeeds(stack.up());
  const subnet = `new (require("@pulumi/azure-native/network").Subnet)("spark", { resourceGroupName: "data", virtualNetworkName: "net" }).id`;
  project.declare({ ...smallest(), network: { subnetResourceId: code(subnet) } });
  const preview = await succeeds(stack.preview());
  expect(stepsOf(preview, CLUSTER)).toContain("replace Cluster etl");
  expect(warningsOf(preview)).toContain("network.subnetResourceId (not known yet)");
});

test.concurrent(
  "a secret that replaces the cluster previews as JSON, and marking a value as secret is no edit",
  async (context) => {
    const { expect } = context;
    const { project, stack } = await deploymentFor(context);
    const declare = (username: unknown, password: string) =>
      project.declare({ ...smallest(), ssh: { username, password } });
    const clusterSteps = async () =>
      JSON.parse(await stack.previewJson())
        .steps.filter(({ urn }) => urn.includes(CLUSTER))
        .map(({ op }) => op);
    declare("ops", "First-Pass-77");
    expect(await clusterSteps()).toEqual(["create"]);
    await succeeds(stack.up());
    declare(secret("ops"), "First-Pass-77");
    expect(await clusterSteps()).toEqual([]);
    declare("ops", "Other-Pass-77");
    expect(await clusterSteps()).toContain("replace");
  },
);

test.concurrent("a job that cannot run is reported, also from inside an apply", async (context) => {
  const { project, stack } = await deploymentFor(context);
  project.program(`const spark = new SparkCluster("etl", ${source(smallest())});
    spark.job({ executorMemory: "16g", numExecutors: 50 });
    exports.job = spark.plan.apply(() => {
      try {
        spark.job({ executorMemory: "900g" });
      } catch (error) {
        // With such a frame, Node 20.20 would take minutes to print the error.
        throw /@pulumi\\/\\w+\\.ts/.test(error.stack) ? new pulumi.RunError("has a frame of the SDK") : error;
      }
    });`);
  const output = await fails(stack.preview());
  context.expect(output).toMatch(/\[not-guaranteed].*has 1 problem:\s+- job\(executorMemory\): /s);
  context.expect(output).not.toContain("unhandled exception");
});

test.concurrent("a Pulumi CLI that is too old is refused", async (context) => {
  const { project, stack } = await deploymentFor(context);
  // There is one CLI here, so the engine is asked for a later one than it is.
  project.program(`const settings = require("@pulumi/pulumi/runtime/settings");
    const ask = settings.requirePulumiVersion;
    settings.requirePulumiVersion = (range) => ask(range.replace("3.", "999."));
    new SparkCluster("etl", ${source(smallest())});`);
  context.expect(await fails(stack.preview())).toContain("[pulumi-too-old]");
});
