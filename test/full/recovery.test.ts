import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "vitest";
import { jar } from "../support/archives";
import { PASSWORD } from "../support/logins";
import { CLUSTER, deploymentFor, fails, secret, smallest, stepsOf, succeeds, warningsOf } from "../support/project";

const PARTITIONS = "spark.sql.shuffle.partitions";
const withCount = (count: number) => ({ workers: { vmSize: "Standard_E8ads_v5", count } });

test.concurrent("every kind of replacement is created from today's arguments", async (context) => {
  const { expect } = context;
  const { azure, project, stack } = await deploymentFor(context, { scripts: "run" });
  let day = 0;
  const edit = (more = {}) => {
    day++;
    project.write("a.jar", jar(`acme/Day${day}`));
    project.write("a.py", "");
    project.write("setup.sh", `touch "$DESTDIR/day${day}"`);
    project.declare({
      ...smallest(),
      ...withCount(1 + (day % 2)),
      gateway: { password: secret(`${PASSWORD}-${day}`) },
      sparkConf: { [PARTITIONS]: 100 + day },
      libraries: { jars: ["a.jar"], python: ["a.py"] },
      scriptActions: [{ name: "setup", path: "setup.sh" }],
      ...more,
    });
  };
  const expectToday = () => {
    const cluster = azure.cluster();
    const { configurations } = cluster.createRequest.properties.clusterDefinition;
    expect(configurations["spark2-defaults"][PARTITIONS]).toBe(String(100 + day));
    expect(configurations.gateway["restAuthCredential.password"]).toBe(`${PASSWORD}-${day}`);
    expect([cluster.workerCount, cluster.puts]).toEqual([1 + (day % 2), 1]);
    expect(cluster.scriptHistory.map(({ name }) => name)).toEqual(["stage-libraries", "setup"]);
    expect(existsSync(join(cluster.nodes[0].root, `day${day}`))).toBe(true);
    expect(cluster.contentFile("spark2-env")).toContain("/usr/libs/pylibs");
  };

  edit();
  azure.faults.set("roleNotEffective", { when: "provisioning", times: 1 });
  await fails(stack.up());
  edit();
  const retry = await succeeds(stack.up());
  expect(stepsOf(retry, CLUSTER)).toContain("replace Cluster etl");
  expectToday();

  edit();
  await succeeds(stack.up());
  await succeeds(stack.up("--replace", retry.steps.find(({ type }) => type === CLUSTER).urn));
  expectToday();

  edit();
  await succeeds(stack.up());
  azure.cluster().delete();
  await succeeds(stack.up("--refresh"));
  expectToday();

  edit({ head: { vmSize: "Standard_E8ads_v5" } });
  await succeeds(stack.up());
  expectToday();
  expect(azure.resources("storageAccounts")).toHaveLength(1);
  expect(stepsOf(await succeeds(stack.preview()))).toEqual([]);
});

test.concurrent("refresh finds drift, the preview shows it, and up repairs it in place", async (context) => {
  const { expect } = context;
  const { azure, project, stack } = await deploymentFor(context);
  const scriptActions = [{ name: "setup", uri: azure.publish("https://scripts.example/setup.sh", "true") }];
  const sparkConf = { [PARTITIONS]: 400, "spark.hadoop.token": "hidden-token" };
  const args = {
    ...smallest(),
    sparkConf,
    sparkEnv: { A: "1", B_TOKEN: "hidden-token" },
    scriptActions,
    tags: { team: "red" },
  };
  project.declare(args);
  await succeeds(stack.up());
  expect(stepsOf(await succeeds(stack.refresh()))).toEqual([]);

  const cluster = azure.cluster();
  cluster.editConfig("spark2-defaults", {
    [PARTITIONS]: "7",
    "spark.hadoop.token": "hidden-other",
    "spark.theirs": "kept",
  });
  cluster.editConfig("spark2-env", {
    content: cluster.config("spark2-env").content.replace("export A=1", "export A=2"),
  });
  await cluster.resize(5);
  cluster.removeScript("setup");
  cluster.setTags({ team: "blue" });
  const refresh = await succeeds(stack.refresh());
  expect(JSON.stringify(await stack.exportState())).not.toContain("hidden-");

  const preview = await succeeds(stack.preview());
  expect(stepsOf(preview)).toEqual(["update Reconciler etl"]);
  for (const text of ['"7" => "400"', "count: 5 => 2", /\+ setup/, '"blue" => "red"'])
    expect(preview.output).toMatch(text);
  expect(refresh.output + preview.output).not.toContain("hidden-");
  await succeeds(stack.up());
  expect(cluster.config("spark2-defaults")).toMatchObject({
    [PARTITIONS]: "400",
    "spark.hadoop.token": "hidden-token",
    "spark.theirs": "kept",
  });
  expect(cluster.contentFile("spark2-env")).toContain("export A=1");
  expect([cluster.workerCount, cluster.persistedScripts.length, cluster.tags]).toEqual([2, 1, { team: "red" }]);

  project.declare({ ...args, workers: { vmSize: "Standard_E8ads_v5", autoscale: { min: 3, max: 9 } } });
  await succeeds(stack.up());
  await cluster.autoscaleStep(7);
  await succeeds(stack.refresh());
  expect(stepsOf(await succeeds(stack.up()))).toEqual([]);
  expect([azure.cluster().clusterId, cluster.puts, cluster.workerCount]).toEqual([cluster.clusterId, 1, 7]);
});

test.concurrent("an edit that failed halfway can be taken back", async (context) => {
  const { expect } = context;
  const { azure, project, stack } = await deploymentFor(context);
  const args = { ...smallest(), libraries: { jars: ["a.jar"] } };
  const first = () => {
    project.write("a.jar", jar("acme/A"));
    project.declare({ ...args, sparkConf: { "spark.hadoop.token": "hidden-token" } });
  };
  first();
  await succeeds(stack.up());
  const persisted = azure.cluster().persistedScripts;

  project.write("a.jar", jar("acme/B"));
  project.declare({ ...args, ...withCount(4) });
  azure.faults.set("restartFails", { times: 1 });
  expect(await fails(stack.up())).toContain("[restart-failed]");
  await succeeds(stack.refresh());
  expect(JSON.stringify(await stack.exportState())).not.toContain("hidden-token");

  first();
  await succeeds(stack.up());
  expect([azure.cluster().workerCount, azure.cluster().persistedScripts, azure.cluster().staleServices]).toEqual([
    2,
    persisted,
    [],
  ]);
  expect(stepsOf(await succeeds(stack.preview()))).toEqual([]);
});

test.concurrent("a gateway out of reach stops only what needs it, and gateway.url is the way in", async (context) => {
  const { expect } = context;
  const { azure, project, stack } = await deploymentFor(context);
  const subnetResourceId = `/subscriptions/${azure.subscriptionId}/resourceGroups/data/providers/Microsoft.Network/virtualNetworks/net/subnets/a`;
  const args = { ...smallest(), network: { subnetResourceId, privateLink: true }, libraries: { jars: ["a.jar"] } };
  project.write("a.jar", jar("acme/A"));
  project.declare(args);
  expect(warningsOf(await succeeds(stack.up()))).toContain("[gateway-unreachable]");

  project.write("a.jar", jar("acme/B"));
  await succeeds(stack.up());

  const sparkConf = { [PARTITIONS]: 9 };
  project.declare({ ...args, sparkConf });
  expect(await fails(stack.up())).toMatch(/set gateway.url/);
  project.declare({ ...args, sparkConf, gateway: { ...args.gateway, url: azure.gatewayUrl } });
  await succeeds(stack.up());
  expect(azure.cluster().config("spark2-defaults")[PARTITIONS]).toBe("9");
});

describe.concurrent("data and secrets outlive an edit", () => {
  test("deleteOnDestroy lets destroy delete the account, and no edit", async (context) => {
    const { expect } = context;
    const { azure, project, stack } = await deploymentFor(context);
    project.declare({ ...smallest(), storage: { deleteOnDestroy: true } });
    await succeeds(stack.up());
    const before = [azure.resources("storageAccounts"), azure.cluster().clusterId];
    project.declare({ ...smallest(), storage: { kind: "blob" } });
    expect(await fails(stack.preview())).toContain("[data-at-risk]");
    expect(await fails(stack.up())).toContain("[data-at-risk]");
    expect([azure.resources("storageAccounts"), azure.cluster().clusterId]).toEqual(before);
    await succeeds(stack.destroy());
    expect(azure.resources("storageAccounts")).toEqual([]);
  });

  test("a rotated storage key leaves the script's plain link as it is, and says what is left to do", async (context) => {
    const { expect } = context;
    const { azure, project, stack } = await deploymentFor(context);
    project.write("a.jar", jar("acme/A"));
    project.declare({ ...smallest(), storage: { kind: "blob" }, libraries: { jars: ["a.jar"] } });
    await succeeds(stack.up());
    const [{ uri }] = azure.cluster().persistedScripts;
    const [key] = azure.rotateKeys(azure.resources("storageAccounts")[0].name);
    const up = await succeeds(stack.up());
    expect(stepsOf(up, CLUSTER)).toEqual([]);
    expect(warningsOf(up)).toContain("[storage-key-rotated]");
    expect([azure.cluster().persistedScripts[0].uri, uri.includes("?")]).toEqual([uri, false]);
    expect(up.output + JSON.stringify(await stack.exportState())).not.toContain(key);
  });

  test("a replacement on a used Ambari database is refused while the old cluster runs", async (context) => {
    const { azure, project, stack } = await deploymentFor(context);
    const metastores = {
      ambari: { server: "sql.database.windows.net", database: "ambari", username: "owner", password: "x" },
    };
    project.declare({ ...smallest(), metastores });
    await succeeds(stack.up());
    const { clusterId } = azure.cluster();
    project.declare({ ...smallest(), metastores, head: { vmSize: "Standard_E8ads_v5" } });
    for (const command of [() => stack.preview(), () => stack.up()])
      context.expect(await fails(command())).toMatch(/head.vmSize.*\[ambari-database-used]/);
    context.expect(azure.cluster().clusterId).toBe(clusterId);
  });
});
