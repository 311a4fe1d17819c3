import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { codes, DEFAULTS, deploy, MEMORY, RECORD, sparkDefaults, useAzure } from "../support/reconciler";

const azure = useAzure();
const BASE = sparkDefaults({ [MEMORY]: "5120m" });
const set = (type, values) => ({ settings: { ...BASE, [type]: { ...BASE[type], ...values } } });
const stopped = ({ cluster }) => cluster.outages.map(({ component, host }) => `${component} ${host}`);
const stale = ({ cluster }) => cluster.components.filter((each) => each.stale && each.down !== "stopped");
const down = ({ cluster }) => cluster.components.filter((each) => each.down === "crashed");
const meanwhile = (match, act) => azure().faults.set("meanwhile", { match, times: 1, act });

describe("an edit stops only the servers that read it", () => {
  const thrift = ["SPARK2_THRIFTSERVER hn0", "SPARK2_THRIFTSERVER hn1"];
  test.each([
    ["a resize", { workers: { count: 4 }, ...set(DEFAULTS, { "spark.executor.instances": "9" }) }, []],
    ["an executor size", set(DEFAULTS, { [MEMORY]: "9g" }), []],
    ["an executor size, with restarts deferred", { ...set(DEFAULTS, { [MEMORY]: "9g" }), restart: "deferred" }, []],
    ["the history server's", set(DEFAULTS, { "spark.history.retained": "9" }), ["SPARK2_JOBHISTORYSERVER hn0"]],
    ["the Thrift servers'", set("spark2-thrift-sparkconf", { a: "1" }), thrift],
    [
      "an unknown key",
      set(DEFAULTS, { "spark.a": "1" }),
      ["LIVY2_SERVER hn0", "SPARK2_JOBHISTORYSERVER hn0", ...thrift],
    ],
  ])("%s", async (name, edit, servers) => {
    const stack = await deploy(azure());
    await stack.up(edit);
    expect(stopped(stack).sort()).toEqual(servers);
    if (!name.includes("Thrift")) expect(stack.cluster.staleClients).toEqual([]);
    expect([stack.warnings, stack.pendingRestarts]).toEqual([[], []]);
    expect(await stack.refresh()).toEqual(stack.desired);
    await stack.up();
    expect(stack.writes()).toEqual([]);
  });

  test("a second executor size reaches the clients, although the servers' marks are old and theirs lag", async () => {
    const stack = await deploy(azure());
    await stack.up(set(DEFAULTS, { [MEMORY]: "6g" }));
    azure().faults.set("staleLag", { reads: 4 });
    await stack.up(set(DEFAULTS, { [MEMORY]: "7g" }));
    expect([stack.cluster.staleClients, stopped(stack)]).toEqual([[], []]);
  });

  test("a hand edit that is taken back restarts nothing until a preview has shown it", async () => {
    const stack = await deploy(azure(), set("yarn-site", { mine: "1" }));
    stack.cluster.editConfig("yarn-site", { mine: "2" });
    await stack.up({ tags: { a: "1" } });
    expect([stopped(stack), codes(stack.warnings)]).toEqual([[], ["restart-deferred"]]);
    expect(stack.pendingRestarts).toContain("YARN");
    await stack.up();
    expect([stale(stack), stack.pendingRestarts]).toEqual([[], []]);
  });
});

test("masters restart one at a time, the standby first, workers in batches, and clients apart", async () => {
  const stack = await deploy(azure(), { workers: { count: 15 } });
  await stack.up({ settings: { ...BASE, "core-site": { a: "1" }, "zoo.cfg": { b: "1" } } });
  const { outages, restarts } = stack.cluster;
  const of = (name) => outages.filter(({ component }) => component === name);
  for (const name of ["NAMENODE", "RESOURCEMANAGER"]) {
    expect(of(name)).toMatchObject([
      { host: "hn1", wasActive: false, peersUp: 1 },
      { host: "hn0", wasActive: true, peersUp: 1 },
    ]);
  }
  expect(of("ZOOKEEPER_SERVER").map(({ peersUp }) => peersUp)).toEqual([2, 2, 2]);
  expect(Math.min(...of("NODEMANAGER").map(({ peersUp }) => peersUp))).toBe(12);
  expect(Math.min(...of("DATANODE").map(({ peersUp }) => peersUp))).toBe(13);
  expect(restarts.filter(({ components }) => components.some((name) => name.endsWith("_CLIENT")))).toMatchObject([
    { components: ["HDFS_CLIENT", "MAPREDUCE2_CLIENT", "SPARK2_CLIENT", "YARN_CLIENT"] },
  ]);
  expect(stale(stack)).toEqual([]);
});

test("what was stopped on purpose stays stopped", async () => {
  const stack = await deploy(azure());
  stack.cluster.stop("SPARK2_THRIFTSERVER");
  await stack.up({ additions: { "spark2-env": { content: "export A=1" } } });
  expect([stack.cluster.revived, stack.warnings, stale(stack)]).toEqual([[], [], []]);
});

describe("a host that is away blocks nothing, is named, and is caught up later", () => {
  test.each([
    ["no heartbeat", (cluster, on) => cluster.loseHosts(...(on ? ["wn1"] : []))],
    ["decommissioned", (cluster, on) => cluster.decommission("wn1", on)],
    ["in maintenance", (cluster, on) => cluster.setMaintenance("NODEMANAGER", "wn1", on)],
  ])("%s", async (reason, away) => {
    const stack = await deploy(azure(), { workers: { count: 4 } });
    away(stack.cluster, true);
    await stack.up({ ...set("yarn-site", { a: "1" }), workers: { count: 3 } });
    expect(stack.cluster.workerCount).toBe(3);
    expect(stack.warnings).toMatchObject([
      { code: "hosts-skipped", message: expect.stringMatching(`wn1-\\S+ \\(${reason}`) },
    ]);
    expect(stack.pendingRestarts).toContain("YARN");

    away(stack.cluster, false);
    const before = stopped(stack).length;
    await stack.up();
    expect(stopped(stack).slice(before)).toEqual(["NODEMANAGER wn1"]);
    expect([stale(stack), stack.pendingRestarts]).toEqual([[], []]);
  });

  test("the last ResourceManager that runs is left running", async () => {
    const stack = await deploy(azure());
    stack.cluster.stop("RESOURCEMANAGER", "hn1");
    await stack.up(set("yarn-site", { a: "1" }));
    expect(stopped(stack).join()).not.toContain("RESOURCEMANAGER");
    expect(stack.warnings[0].message).toMatch(/YARN on hn0-\S+ \(its peers are down\)/);
  });

  test.each([
    ["lost", (cluster) => cluster.loseHosts("wn1"), ["hosts-skipped"]],
    ["removed", (cluster) => cluster.removeWorker("wn1"), []],
  ])("%s between the listing and the request", async (_name, act, warnings) => {
    const stack = await deploy(azure(), { workers: { autoscale: { min: 10, max: 12 } } });
    meanwhile(
      ({ body }) => /NODEMANAGER.*wn1-/.test(JSON.stringify(body?.["Requests/resource_filters"] ?? "")),
      () => act(stack.cluster),
    );
    await stack.up(set("yarn-site", { a: "1" }));
    expect(codes(stack.warnings)).toEqual(warnings);
    expect([...stale(stack), ...down(stack)].filter(({ host }) => host !== "wn1")).toEqual([]);
  });

  test("catching up does not restart servers that a later edit left running", async () => {
    const stack = await deploy(azure());
    stack.cluster.loseHosts("wn1");
    await stack.up({ additions: { "spark2-env": { content: "export A=1" } } });
    const before = stopped(stack);
    await stack.up(set(DEFAULTS, { [MEMORY]: "9g" }));
    stack.cluster.loseHosts();
    await stack.up();
    expect([stopped(stack), stack.cluster.staleClients]).toEqual([before, []]);
  });
});

test("a request that shows FAILED is waited for while its other tasks run", async () => {
  const stack = await deploy(azure());
  azure().faults.set("restartFails", { times: 1 });
  azure().faults.set("restartHangs");
  stack.timing = { restart: 200 };
  expect((await stack.failure(set("spark2-env", { a: "1" }))).code).toBe("timed-out");
  expect((await stack.failure()).message).toContain("an earlier restart");
});

test("restarts that 0.1.0 left to do are made", async () => {
  const stack = await deploy(azure());
  stack.cluster.editConfig("spark2-env", { a: "1" });
  const { format, instance, claims, writes } = JSON.parse(stack.cluster.persist[RECORD]);
  const { persist } = azure().world.state.clusters[stack.cluster.name.toLowerCase()].ambari;
  persist[RECORD] = JSON.stringify({ format, instance, claims, writes, owed: ["Spark", "Livy"] });
  await stack.up();
  expect(stale(stack)).toEqual([]);
});

test("updates on a cluster that loses hosts, has services stopped and is scaled meanwhile", async () => {
  const oneOf = (...values) => fc.constantFrom(...values);
  const host = oneOf("hn0", "hn1", "zk0", "zk1", "wn0", "wn1", "wn2");
  const server = oneOf("RESOURCEMANAGER", "NAMENODE", "SPARK2_THRIFTSERVER", "HIVE_METASTORE", "OOZIE_SERVER");
  const event = fc.oneof(
    fc.tuple(oneOf("loseHosts"), host),
    fc.tuple(oneOf("loseHosts"), host, host),
    fc.tuple(oneOf("loseHosts")),
    fc.tuple(oneOf("stop"), server, oneOf("hn0", "hn1")),
    fc.tuple(oneOf("decommission", "removeWorker"), oneOf("wn0", "wn1", "wn2")),
    fc.tuple(oneOf("autoscaleStep"), fc.integer({ min: 3, max: 11 })),
  );
  const update = fc.record({
    type: oneOf("core-site", "yarn-site", "zoo.cfg", "spark2-env", "hdfs-site"),
    events: fc.array(fc.tuple(fc.nat(12), event), { maxLength: 4 }),
  });
  const QUORUM = { NAMENODE: 1, RESOURCEMANAGER: 1, HIVE_METASTORE: 1, ZOOKEEPER_SERVER: 2 };
  const seen = { masters: 0, skipped: 0 };

  await fc.assert(
    fc.asyncProperty(fc.array(update, { minLength: 2, maxLength: 3 }), async (updates) => {
      const stack = await deploy(azure(), { workers: { autoscale: { min: 10, max: 12 } } });
      const { cluster } = stack;
      for (const [index, { type, events }] of updates.entries()) {
        let step = 0;
        const queue = [...events];
        // No client can foresee what befalls a master after its last look. A worker may go at any time.
        const canStrike = ([name, ...args], { method }) =>
          method === "GET" || (name !== "stop" && args.length > 0 && !/hn|zk/.test(args.join()));
        azure().faults.set("meanwhile", {
          match: ({ method, path }) => `${method} ${path}`.match(/^GET .*\/hosts$|^POST .*\/requests$/) !== null,
          async act(call) {
            step += 1;
            const at = queue.findIndex(([after, each]) => after <= step && canStrike(each, call));
            if (at >= 0) await (([name, ...args]) => cluster[name](...args))(queue.splice(at, 1)[0][1]);
          },
        });
        await stack.up({ settings: { ...stack.desired.settings, [type]: { edit: String(index) } } });
        seen.skipped += codes(stack.warnings).includes("hosts-skipped") ? 1 : 0;
      }
      azure().faults.clear();
      expect(cluster.revived).toEqual([]);

      cluster.loseHosts();
      for (const each of ["wn0", "wn1", "wn2"]) cluster.decommission(each, false);
      for (const each of cluster.components)
        if (each.down === "stopped" && each.name in QUORUM) cluster.start(each.name, each.host);
      await stack.up();
      expect([stale(stack), down(stack), stack.pendingRestarts, cluster.revived]).toEqual([[], [], [], []]);

      const masters = cluster.outages.filter(({ component }) => component in QUORUM);
      expect(masters.filter(({ component, peersUp }) => peersUp < QUORUM[component])).toEqual([]);
      seen.masters += masters.length;
    }),
    { seed: Number(process.env.SEED ?? 11), numRuns: Number(process.env.RUNS ?? 12), endOnFailure: true },
  );
  expect(Math.min(seen.masters, seen.skipped)).toBeGreaterThan(0);
});
