import { execFileSync } from "node:child_process";
import { transformSync } from "esbuild";
import { describe, expect, test } from "vitest";
import { planSpark } from "../../src/plan";
import { GATEWAY_PASSWORD } from "../sandbox";
import { AWKWARD, inspectCli, writesSince } from "../support/inspect";
import { DEFAULTS, MEMORY, OPTIONS, useAzure } from "../support/reconciler";
import { hasTools } from "../support/tools";

const azure = useAzure();
let serial = 0;

async function create(options = {}, edit = (_request) => {}) {
  const request = azure().clusterRequest("data", { workers: 4, ...options });
  edit(request);
  return azure().createCluster("data", `Legacy${++serial}`, request);
}

async function inspect(cluster, ...flags) {
  const { out, err } = await inspectCli(azure(), [cluster.resourceId, "--json", ...flags]);
  expect(err).not.toContain("error");
  return JSON.parse(out);
}

const messages = ({ findings }, code) => findings.flatMap((each) => (each.code === code ? [each.message] : []));

/** Makes Azure's reply to a GET differ from what the sandbox would create. */
const stored = (cluster) => Object.values(azure().world.state.clusters).find(({ id }) => id === cluster.resourceId);

describe("the report", () => {
  test("says what YARN grants today, beside the plan", async () => {
    // `yarn-scheduler.test.ts` holds these counts to Hadoop's own.
    const cluster = await create({ workers: 8 });
    cluster.editConfig(DEFAULTS, { "spark.executor.instances": "16", [MEMORY]: "6g", "spark.executor.cores": "4" });
    const report = await inspect(cluster, "--apps", "2");
    expect(report.capacity.today).toMatchObject({
      executorContainerMiB: 6656,
      executorsAsked: 16,
      executorsGranted: 11,
      executorsAlone: 16,
      appsServedInFull: 1,
    });
    expect(messages(report, "capacity-short")).toEqual([expect.stringMatching(/asks for 16 .* only 11/)]);
    expect(report.capacity.plan.executorsGranted).toBe(report.capacity.plan.executorsAsked);
    expect((await inspect(cluster)).program.args.workload.concurrentApps).toBe(1);
  });

  test.for([
    ["capacity-scheduler", { "yarn.scheduler.capacity.root.default.maximum-capacity": "50" }, 9],
    ["capacity-scheduler", { "yarn.scheduler.capacity.root.default.user-limit-factor": "1" }, 9],
    ["yarn-site", { "yarn.scheduler.minimum-allocation-mb": "4096" }, 9],
    ["yarn-site", { "yarn.scheduler.maximum-allocation-mb": "4096" }, 0],
    [DEFAULTS, { "spark.executor.memoryOverhead": "3g" }, 11],
  ])("counts a change to %s: %j", async ([type, changes, executors]) => {
    const cluster = await create();
    cluster.editConfig(DEFAULTS, { "spark.dynamicAllocation.enabled": "true" });
    expect((await inspect(cluster)).capacity.today.executorsAlone).toBe(17);
    cluster.editConfig(type, changes);
    expect((await inspect(cluster)).capacity.today.executorsAlone).toBe(executors);
  });

  test("names slips, pending restarts, scripts and what is retired", async () => {
    const script = { name: "tune", uri: azure().publish("https://scripts.example/tune.sh", "true") };
    const cluster = await create({ scripts: [script] });
    cluster.loseHosts("wn1");
    cluster.editConfig(DEFAULTS, {
      "spark.executor.memroy": "8g",
      "spark.akka.threads": "4",
      "spark.speculation": "yes",
    });
    stored(cluster).persisted.push({ ...script, name: "old", uri: `${script.uri}?se=2020-01-01&sig=x`, roles: [] });
    const { properties } = stored(cluster).request;
    Object.assign(properties, { clusterVersion: "5.0" }).clusterDefinition.componentVersion = { Spark: "3.1" };
    properties.clusterDefinition.configurations["spark-defaults"] = { [MEMORY]: "9g" };
    properties.computeProfile.roles[1].hardwareProfile.vmSize = "Standard_D13_v2";

    const { code, err, out } = await inspectCli(azure(), [cluster.resourceId]);
    const report = err.replace(/\s+/g, " ");
    expect(code).toBe(0);
    for (const text of [
      /memroy.*Did you mean "spark.executor.memory"/,
      /spark.akka.threads.* is ignored/,
      /spark.speculation.*\[invalid-setting\]/,
      /create request sets spark-defaults, which no service reads/,
      /restart is pending for Spark and Livy/,
      /wn1.*\[hosts-lost\]/,
      /5.0 was retired on 2025-03-31/,
      /worker nodes are Standard_D13_v2, which HDInsight has withdrawn/,
      /tune, on headnode and workernode: https:\/\/scripts.example\/tune.sh/,
      /script "old" expired on 2020-01-01/,
    ])
      expect(report).toMatch(text);
    expect(out).toMatch(/^import \* as pulumi/);
  });

  test("plans for so few applications that none loses cores, and says if --apps makes one lose", async () => {
    const cluster = await create({ workers: 3 });
    cluster.editConfig(DEFAULTS, { [MEMORY]: "6g" });
    const coresAlone = ({ executorsAlone, executorCores }) => executorsAlone * executorCores;
    const report = await inspect(cluster);
    expect(coresAlone(report.capacity.program)).toBeGreaterThanOrEqual(coresAlone(report.capacity.today));
    expect([report.program.args.workload, messages(report, "program-gives-less")]).toEqual([{ concurrentApps: 2 }, []]);

    expect(messages(await inspect(cluster, "--apps", "4"), "program-gives-less")).toEqual([
      expect.stringMatching(/alone gets 4 task slots, and today it gets 9\. .*--apps/),
    ]);
  });

  test("suggests a queue that borrows, with a change that gives what it says", async () => {
    const cluster = await create({ workers: 8 });
    const { findings, program } = await inspect(cluster);
    const { message, change } = findings.find(({ code }) => code === "queues-would-help");
    const { sparkVersion, workers, sparkConf } = program.args;
    const { queues, executor } = planSpark({ sparkVersion, workers, sparkConf, ...change });
    expect(message).toContain("default-1 to default-4");
    expect(message).toContain(`${queues.default.maxExecutorsPerApp * executor.cores} task slots`);
    expect((await inspectCli(azure(), [cluster.resourceId])).err).toContain(
      "workload: { queues: { default: { concurrentApps: 4, borrow: true } } },",
    );
  });

  test("says that the program limits jobs that have no limit today, and offers the queue", async () => {
    const cluster = await create();
    cluster.editConfig(DEFAULTS, { "spark.dynamicAllocation.enabled": "true" });
    const codes = (await inspect(cluster)).findings.map(({ code }) => code);
    expect(codes).toEqual(["restart-pending", "program-gives-less", "queues-would-help"]);
  });

  test.for([
    ["one application", {}, ["--apps", "1"]],
    ["autoscale", { autoscale: { capacity: { minInstanceCount: 3, maxInstanceCount: 9 } } }],
    ["queues of its own", {}, [], "capacity-scheduler", { "yarn.scheduler.capacity.root.default.capacity": "60" }],
  ])("suggests no queue to a cluster with %s", async ([, options, flags = [], type, changes]) => {
    const cluster = await create({ workers: 8, ...options });
    if (type) cluster.editConfig(type, changes);
    expect(messages(await inspect(cluster, ...flags), "queues-would-help")).toEqual([]);
  });

  test("finds nothing wrong with a new cluster", async () => {
    const { findings, customSettings, missing } = await inspect(await create());
    expect({ findings: findings.filter(({ code }) => code !== "queues-would-help"), customSettings, missing }).toEqual({
      findings: [],
      customSettings: [],
      missing: [],
    });
  });

  test("without Ambari gives what ARM knows, and a program that overwrites nothing", async () => {
    const cluster = await create({ autoscale: { capacity: { minInstanceCount: 3, maxInstanceCount: 9 } } });
    azure().faults.set("gatewayUnreachable");
    const { missing, capacity, program, cluster: facts } = await inspect(cluster);
    expect(facts.workers).toEqual({ vmSize: "Standard_E8ads_v5", running: 4, autoscale: { min: 3, max: 9 } });
    expect(missing).toEqual([{ code: "gateway-unreachable", message: expect.stringMatching(/^Ambari's settings/) }]);
    expect(Object.keys(capacity)).toEqual(["plan"]);
    expect(program.overwrites).toEqual([]);
    expect(program.args.unmanaged[DEFAULTS]).toContain(MEMORY);
  });

  test("signs in to Ambari with the user and password that it is given", async () => {
    const { resourceId } = await create();
    const missing = async (password, user) => {
      const env = { HDINSIGHT_GATEWAY_PASSWORD: password };
      return JSON.parse(
        (await inspectCli(azure(), [resourceId, "--json", "--gateway-user", user], env)).out,
      ).missing.map(({ code }) => code);
    };
    expect(await missing(GATEWAY_PASSWORD, "admin")).toEqual([]);
    expect(await missing("Another-password-1", "admin")).toEqual(["gateway-login-refused"]);
    expect(await missing(GATEWAY_PASSWORD, "nobody")).toEqual(["gateway-login-refused"]);
  });

  test("says why it has no program for another kind of cluster", async () => {
    const cluster = await create();
    stored(cluster).request.properties.clusterDefinition.kind = "Hadoop";
    const { code, out, err } = await inspectCli(azure(), [cluster.resourceId]);
    expect([code, out]).toEqual([1, ""]);
    expect(err).toContain("This is a hadoop cluster");
  });

  test("refuses what is no cluster", async () => {
    const { resourceId } = await create();
    expect((await inspectCli(azure(), ["etl"])).err).toMatch(/RESOURCE_ID: must be one id of the form/);
    expect((await inspectCli(azure(), [`${resourceId}x`])).err).toMatch(/has no HDInsight cluster.*cluster-not-found/);
    const insecure = await inspectCli(azure(), [resourceId, "--gateway-url", azure().url.replace("https", "ftp")]);
    expect(insecure.err).toMatch(/--gateway-url: must be an https/);
  });
});

test("it only reads, and prints no secret in any form", async () => {
  const uri = azure().publish("https://scripts.example/mount.sh", "true");
  const hive = {
    "javax.jdo.option.ConnectionURL": "jdbc:sqlserver://sql.database.windows.net;database=tables;password=hidden1",
    "javax.jdo.option.ConnectionUserName": "owner",
    "javax.jdo.option.ConnectionPassword": "hidden-2-hive",
  };
  const cluster = await create({ configurations: { "hive-site": hive }, tags: { apiToken: "hidden3" } });
  const { key } = cluster.createRequest.properties.storageProfile.storageaccounts[0];
  stored(cluster).persisted.push({
    name: "mount",
    uri: `${uri}?sig=hidden4`,
    parameters: "me hidden5",
    roles: ["headnode"],
  });
  cluster.editConfig(DEFAULTS, {
    "spark.hadoop.fs.azure.account.key.other.blob.core.windows.net": "hidden6",
    "spark.my.jdbc": "jdbc:mysql://me:hidden7@db/x",
    "spark.my.copy": `user:${GATEWAY_PASSWORD}`,
    "spark.my.store": key,
    "spark.my.login": "hidden-2-hive",
    "spark.my.opaque": "hidden8Zq1Xw7Lm3Np9Rt5Vb2Kd4",
    [OPTIONS]: `${cluster.config(DEFAULTS)[OPTIONS]} -Ddb.pass=hidden9`,
  });
  cluster.editConfig("spark2-env", { content: `${cluster.config("spark2-env").content}\nexport API_KEY=hidden10` });

  const start = azure().calls.length;
  for (const flags of [[], ["--json"], ["--rebuild"], ["--rebuild", "--json", "--language", "python"]]) {
    const { code, out, err } = await inspectCli(azure(), [cluster.resourceId, ...flags]);
    expect(code).toBe(0);
    expect(out).toContain("spark.my.opaque");
    for (const secret of ["hidden", GATEWAY_PASSWORD, key]) expect(out + err).not.toContain(secret);
  }
  expect(writesSince(azure(), start)).toEqual([]);
});

describe("the program", () => {
  test("lists what was set by hand or at the create, and lets the plan change none of it", async () => {
    const cluster = await create({ configurations: { [DEFAULTS]: { "spark.executor.cores": "2" } } });
    cluster.editConfig(DEFAULTS, {
      [MEMORY]: "6g",
      "spark.driver.memory": "2 gigs",
      "spark.executor.instances": undefined,
    });
    cluster.editConfig("yarn-site", {
      "yarn.scheduler.minimum-allocation-mb": "1024",
      "yarn.log-aggregation-enable": "false",
    });
    cluster.editConfig("spark2-hive-site-override", { "hive.exec.parallel": "true" });
    const { args, overwrites } = (await inspect(cluster)).program;
    expect(args).toMatchObject({
      workers: { count: 4, yarnMemoryMiB: 25600 },
      hiveSiteOverride: { "hive.exec.parallel": "true" },
      configurations: { "yarn-site": { "yarn.log-aggregation-enable": "false" } },
    });
    expect(args.sparkConf).toEqual({ [MEMORY]: "6g", "spark.executor.cores": "2" });
    expect(args.unmanaged[DEFAULTS]).toEqual(["spark.driver.memory", "spark.executor.instances"]);
    expect(args.unmanaged["yarn-site"]).toContain("yarn.scheduler.minimum-allocation-mb");
    expect(overwrites.map(({ key }) => key)).toContain("spark.default.parallelism");
  });

  test("with --rebuild has the cluster's storage, scripts and additions, and names what is lost", async () => {
    const script = { name: "Install Giraph", uri: azure().publish("https://scripts.example/giraph.sh", "true") };
    const cluster = await create({ tags: { team: "data" } });
    stored(cluster).persisted.push({ ...script, parameters: "", roles: ["workernode"] });
    cluster.editConfig(DEFAULTS, {
      [OPTIONS]: `${cluster.config(DEFAULTS)[OPTIONS]} -Dx=1`,
      "spark.sql.cbo.enabled": undefined,
    });
    cluster.editConfig("spark2-env", { content: `${cluster.config("spark2-env").content}\nexport A=1\nexport B=2\n` });
    const { args, leftOut, component } = (await inspect(cluster, "--rebuild")).program;
    expect(component).toBe("SparkCluster");
    expect(args).toMatchObject({
      clusterName: cluster.name,
      storage: { kind: "blob", container: "cluster", accountResourceId: { config: "storage1Id" } },
      sparkConf: { [OPTIONS]: "-Dx=1" },
      configurations: { "spark2-env": { content: "export A=1\nexport B=2" } },
      scriptActions: [{ name: "Install Giraph", uri: script.uri, roles: ["worker"] }],
      tags: { team: "data" },
    });
    expect(leftOut.join("\n")).toMatch(/spark.sql.cbo.enabled \(removed\)[^]*built-in Hive metastore[^]*SSH keys/);
  });

  /** The arguments that a program's text gives, with stand-ins for the two packages that it imports. */
  const EVALUATE = {
    typescript(text) {
      let given;
      const Component = class {
        constructor(_name, args) {
          given = args;
        }
      };
      const Config = class {
        require = (name) => name;
        requireSecret = (name) => name;
      };
      const modules = { Config, SparkCluster: Component, ExistingSparkCluster: Component };
      const { code } = transformSync(text, { loader: "ts", format: "cjs" });
      new Function("require", "module", code)(() => modules, {});
      return given;
    },
    python(text) {
      const host = `
import json, sys, unittest.mock as mock
package = sys.modules["pulumi_hdinsight_spark"] = sys.modules["pulumi"] = mock.Mock()
exec(compile(sys.stdin.buffer.read(), "__main__.py", "exec"))
args = (package.SparkCluster.call_args or package.ExistingSparkCluster.call_args)[1]
print(json.dumps({"sparkConf": args["spark_conf"], "tags": args.get("tags")}))`;
      return JSON.parse(execFileSync("python3", ["-W", "error", "-c", host], { input: text, encoding: "utf8" }));
    },
  };

  test.for(hasTools("Running a Python program", "python3") ? ["typescript", "python"] : ["typescript"])(
    "keeps quotes and line breaks as text in %s",
    async (language) => {
      const cluster = await create();
      const tag = `${AWKWARD}\r\nthrow raise`;
      cluster.setTags({ note: tag });
      const plain = `say "hi" it's \${env:HOME} \`x\` # */`;
      cluster.editConfig(DEFAULTS, {
        "spark.my.quotes": plain,
        "spark.my.escaped": "one\\ntwo\\\\",
        "spark.my.broken": "one\nthrow raise\u2028throw raise",
        "spark.my.key\nthrow raise": "x",
      });
      const sparkConf = { "spark.my.quotes": plain, "spark.my.escaped": "one\ntwo\\" };
      const evaluate = async (...flags) =>
        EVALUATE[language]((await inspect(cluster, "--language", language, ...flags)).program.text);
      expect((await evaluate()).sparkConf).toEqual(sparkConf);
      expect(await evaluate("--rebuild")).toMatchObject({ sparkConf, tags: { note: tag } });
    },
  );
});
