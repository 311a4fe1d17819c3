import { describe, expect, test } from "vitest";
import {
  codes,
  DEFAULTS,
  deploy,
  HIVE_PASSWORD,
  MEMORY,
  RECORD,
  runsAfterCreate,
  scripts,
  sparkDefaults,
  useAzure,
} from "../support/reconciler";

const azure = useAzure();
const URN = "urn:pulumi:prod::etl::hdinsight-spark:index:SparkCluster$azure-native:hdinsight:Cluster::etl";
const withoutTags = (writes) => writes.filter((write) => write !== "PATCH cluster");

describe("the monitor agent", () => {
  const monitoring = { workspaceId: "workspace-one", primaryKey: "a-workspace-key" };
  const on = { systemIdentity: true, monitoring };

  test("is turned on, moved, given a new key and turned off", async () => {
    const stack = await deploy(azure(), on);
    expect(stack.cluster.monitoring).toEqual(monitoring);
    await stack.up();
    expect(stack.writes()).toEqual([]);
    for (const edit of [{ workspaceId: "workspace-two" }, { primaryKey: "another-key" }]) {
      await stack.up({ monitoring: { ...stack.desired.monitoring, ...edit } });
      expect(stack.cluster.monitoring).toEqual(stack.desired.monitoring);
    }
    await stack.up({ monitoring: undefined });
    expect([stack.cluster.monitoring, stack.cluster.tags]).toEqual([undefined, {}]);
  });

  test("that was switched off by hand is found and switched on", async () => {
    const stack = await deploy(azure(), on);
    expect(await stack.refresh()).toEqual(stack.desired);
    stack.cluster.setMonitoring(undefined);
    expect(await stack.refresh()).not.toHaveProperty("monitoring");
    await stack.up();
    expect(stack.cluster.monitoring).toEqual(monitoring);
  });

  test("of somebody else stays, and that of a run which failed goes", async () => {
    const stack = await deploy(azure());
    stack.cluster.setMonitoring(monitoring);
    await stack.up({ tags: { a: "1" } });
    expect(stack.cluster.monitoring).toEqual(monitoring);

    azure().faults.set("operationFails", { match: /azureMonitorAgent/, message: "Bad key a-workspace-key." });
    const error = await stack.failure({ ...on, monitoring: { ...monitoring, workspaceId: "workspace-two" } });
    expect(error.message).toMatch(/turning the Azure Monitor agent on: .*Bad key \[hidden\]/);
    azure().faults.clear();
    await stack.up({ monitoring: undefined });
    expect(stack.cluster.monitoring).toBeUndefined();
  });
});

describe("a cluster's state", () => {
  test.each([
    ...["Error", "Aborted", "Timedout"].map((state) => [state, "cluster-failed", `pulumi up --replace '${URN}'`]),
    ...["DeleteError", "DeleteTimedout"].map((state) => [state, "cluster-failed", "It still exists"]),
    ...["Deleting", "DeleteQueued"].map((state) => [state, "cluster-gone", "`pulumi up --refresh` once it is gone"]),
  ])("%s ends an update at once, and a refresh warns", async (state, code, advice) => {
    const stack = await deploy(azure(), { guardUrn: URN });
    stack.cluster.setState(state);
    expect(await stack.refresh()).toEqual(stack.desired);
    expect(codes(stack.warnings)).toEqual([code]);
    stack.timing = { operation: 500 };
    expect(await stack.failure({ tags: { a: "1" } })).toMatchObject({ code, message: expect.stringContaining(advice) });
  });

  test("Deleted is gone", async () => {
    const stack = await deploy(azure());
    stack.cluster.setState("Deleted");
    expect(await stack.refresh()).toBeUndefined();
  });

  test("the stages of other operations are waited for", async () => {
    const stack = await deploy(azure());
    stack.timing = { operation: 0 };
    const stages = `Accepted ClusterStorageProvisioned AzureVMConfiguration HDInsightConfiguration Operational
      PatchQueued CertRolloverQueued ResizeQueued ClusterCustomization Updating`;
    for (const state of stages.split(/\s+/)) {
      stack.cluster.setState(state);
      expect((await stack.failure()).code, state).toBe("timed-out");
    }
  });

  test("after a failed step of autoscale, autoscale can be turned off", async () => {
    const stack = await deploy(azure(), { workers: { autoscale: { min: 3, max: 6 } } });
    stack.cluster.setState("UpdatingError");
    await stack.up({ workers: { count: 3 } });
    expect([stack.cluster.autoscale, stack.cluster.state]).toEqual([undefined, "Running"]);
  });
});

test("a plan is not written to workers of another size", async () => {
  const stack = await deploy(azure(), { guardUrn: URN });
  const { vmSize } = stack.cluster.createRequest.properties.computeProfile.roles[1].hardwareProfile;
  await stack.up({ workerVmSize: vmSize.toUpperCase() });
  const error = await stack.failure({ workerVmSize: "Standard_E96ads_v5", workers: { count: 3 } });
  expect(error).toMatchObject({ code: "cluster-outdated", message: expect.stringContaining(`--replace '${URN}'`) });
  expect(stack.writes()).toEqual([]);
});

test("a failed operation shows the entries of errors[] that are new, even one that was seen before", async () => {
  const stack = await deploy(azure());
  const fail = async (message) => {
    azure().faults.set("operationFails", { detail: { code: "Detail", message } });
    return (await stack.failure({ workers: { count: 3 } })).message;
  };
  expect(await fail("first")).toContain("Detail: first");
  expect(await fail("second")).not.toContain("first");
  expect(await fail("first")).toMatch(/Azure\. Detail: first\. \[/);
});

describe("scripts", () => {
  test("that fail are named with their hosts and logs when Ambari is out of reach", async () => {
    const stack = await deploy(azure());
    stack.timing = { contact: 100 };
    azure().faults.set("gatewayUnreachable");
    azure().faults.set("scriptFails", { host: "wn1" });
    expect((await stack.failure(scripts(azure(), { a: "1" }))).message).toMatch(/on wn1-\S+ FAILED[^]*errors-\d+\.txt/);
  });

  test("for the heads alone run once, if Azure does not persist them", async () => {
    azure().faults.set("persistsWorkersOnly");
    const heads = (parameters) => scripts(azure(), { heads: { parameters, roles: ["headnode"] }, all: "1" });
    const stack = await deploy(azure(), heads("1"));
    await stack.up(heads("2"));
    await stack.up();
    expect(runsAfterCreate(stack.cluster)).toEqual(["heads(2)"]);
    expect(await stack.refresh()).toEqual(stack.desired);
  });

  test("that 0.1.0 persisted with a signed link keep it while it is valid", async () => {
    azure().addResourceGroup("group");
    azure().addStorageAccount({ name: "signing", resourceGroup: "group" });
    const uri = azure().publish(azure().putBlob("signing", "scripts", "a.sh", "true"), "true");
    const signedUri = azure().signedUrl("signing", "scripts", "a.sh");
    const stack = await deploy(azure(), scripts(azure(), { a: { uri: signedUri } }));
    await stack.up(scripts(azure(), { a: { uri, signedUri } }));
    expect(stack.writes().join()).not.toContain("executeScriptActions");
    await stack.up(scripts(azure(), { a: { uri, signedUri: `${uri}?sig=rotated` } })).catch(() => undefined);
    expect(stack.writes().join()).toContain("executeScriptActions");
  });

  test("whose link Azure spells otherwise are not run again", async () => {
    azure().faults.set("respeltLinks");
    const uri = azure().publish("https://scripts.example/a.sh?se=00%3A00&sig=x", "true");
    const stack = await deploy(azure(), scripts(azure(), { a: { uri } }));
    expect(stack.writes()).toEqual([]);
    expect(await stack.refresh()).toEqual(stack.desired);
  });
});

test("as many tags as a preview allows can be added in one update, beside a script", async () => {
  const tags = Object.fromEntries(Array.from({ length: 48 }, (_, index) => [`cost-center-${index}`, "1"]));
  const stack = await deploy(azure());
  await stack.up({ tags, ...scripts(azure(), { a: "1" }) });
  expect(stack.cluster.tags).toEqual(tags);
  expect(withoutTags(stack.writes())).toEqual(["POST executeScriptActions"]);
});

describe("a setting of the create request that is taken out", () => {
  const PYTHON = "spark.yarn.appMasterEnv.PYSPARK_PYTHON";
  test.each([
    [DEFAULTS, PYTHON, "/usr/bin/miniforge/envs/py38/bin/python", []],
    [DEFAULTS, "spark.hdi.ama.enabled", "false", []],
    [DEFAULTS, "spark.yarn.queue", "default", []],
    [DEFAULTS, "spark.mine", undefined, []],
    [DEFAULTS, MEMORY, undefined, ["shipped-value-unknown"]],
    [DEFAULTS, "spark.yarn.jars", "mine", ["shipped-value-unknown"]],
    ["hive-site", HIVE_PASSWORD, "mine", ["shipped-value-unknown"]],
    ["cluster-env", "recovery_enabled", "true", ["restart-not-asked"]],
  ])("%s %s", async (type, key, value, warnings) => {
    const stack = await deploy(azure(), { settings: { [type]: { [key]: "mine" } } });
    if (type === "cluster-env") stack.timing = { lag: 100 };
    await stack.up({ settings: {} });
    expect([stack.cluster.config(type)[key], codes(stack.warnings)]).toEqual([value, warnings]);
  });
});

test("a configuration group that overrides a setting is named by a refresh and by an update", async () => {
  const stack = await deploy(azure());
  stack.cluster.addConfigGroup("others", DEFAULTS, { "spark.theirs": "1" });
  stack.cluster.addConfigGroup("small", DEFAULTS, { [MEMORY]: "1g" });
  const warning = { code: "setting-overridden", fields: { group: "small", keys: [MEMORY] } };
  await stack.refresh();
  expect(stack.warnings).toMatchObject([warning]);
  await stack.up({ settings: sparkDefaults({ [MEMORY]: "9g" }) });
  expect(stack.warnings).toMatchObject([warning]);
});

test("a record of the wrong shape is refused, with the command that clears it", async () => {
  const stack = await deploy(azure());
  const { persist } = azure().world.state.clusters[stack.cluster.name.toLowerCase()].ambari;
  persist[RECORD] = JSON.stringify({ ...JSON.parse(persist[RECORD]), owed: "Spark" });
  expect((await stack.failure()).message).toMatch(/curl -u admin .*\/api\/v1\/persist`.*\[record-damaged\]/);
  persist[RECORD] = "";
  await stack.up();

  stack.cluster.setTags({
    "hidden-pulumi-hdinsight-spark-0": Buffer.from('{"format":1,"tags":7}').toString("base64url"),
  });
  expect((await stack.failure()).message).toContain(`az tag update --resource-id ${stack.cluster.resourceId}`);
});
