import fc from "fast-check";
import { expect, test } from "vitest";
import {
  createCluster,
  DEFAULTS,
  deploy,
  HIVE_PASSWORD,
  scripts,
  sparkDefaults,
  useAzure,
} from "../support/reconciler";

const azure = useAzure();
const QUICK = { firstPoll: 1, retry: 0, contact: 0 };
const UNDO = "undo";

const oneOf = (...values) => fc.constantFrom(...values);
const some = (model) => fc.record(model, { requiredKeys: [], noNullPrototype: true });

const argumentsOf = {
  workers: oneOf(
    { count: 1 },
    { count: 3 },
    { count: 4 },
    { autoscale: { min: 3, max: 5 } },
    {
      autoscale: { timeZone: "UTC", schedule: [{ days: ["Monday"], time: "08:00", count: 4 }] },
    },
  ),
  tags: some({ team: oneOf("a", "b"), stage: oneOf("c", "d") }),
  gateway: fc.record({ username: oneOf("admin"), password: oneOf("Correct-Horse-42", "Another-Horse-43") }),
  restart: oneOf("automatic", "automatic", "deferred"),
  scripts: fc.uniqueArray(fc.tuple(oneOf("libs", "a", "b"), oneOf("1", "2")), { selector: ([name]) => name }),
  settings: fc.record({
    [DEFAULTS]: some({ "spark.yarn.queue": oneOf("default", "a", "b"), "spark.mine": oneOf("", "1") }),
    "yarn-site": some({ "yarn.scheduler.minimum-allocation-mb": oneOf("256", "1024") }),
    "hive-site": fc.record({ [HIVE_PASSWORD]: oneOf("first-password", "second-password") }),
  }),
  additions: some({
    [DEFAULTS]: some({
      "spark.executor.extraJavaOptions": oneOf("-XX:+UseG1GC", "-Da=1 -XX:+UseG1GC", "-Da=2"),
      "spark.extraListeners": oneOf("my.A", "my.B,org.apache.spark.sql.scheduler.EnhancementSparkListener"),
      "spark.driver.extraClassPath": oneOf("/a/*", "/b:/a/*"),
    }),
    "spark2-env": fc.record({ content: oneOf("export A=1", "export B=2\n") }),
  }),
};

const breakOff = fc.record({
  call: fc.integer({ min: 1, max: 110 }),
  when: oneOf("before", "after"),
  how: oneOf("refuse", "drop"),
  /** The process died, so Pulumi has not even stored that the run failed. */
  killed: fc.boolean(),
});

function toArguments({ scripts: list, ...rest }) {
  if (list === undefined) return rest;
  const entries = list.map(([name, parameters]) => [
    name,
    { parameters, undoParameters: name === "libs" ? UNDO : undefined },
  ]);
  return { ...rest, ...scripts(azure(), Object.fromEntries(entries)) };
}

/** All that a user could tell two clusters apart by, less what HDInsight derives from the name or the first size. */
function stateOf({ cluster, desired }) {
  const configs = cluster.configTypes
    .filter((type) => type !== "core-site")
    .map((type) => [type, cluster.config(type)]);
  const installed = ({ ran }) =>
    Object.entries(Object.fromEntries(ran.map(({ name, parameters }) => [name, parameters])))
      .filter(([name, parameters]) => (name === "libs" ? parameters !== UNDO : name in desired.scripts))
      .sort()
      .join(" ");
  return {
    configs: {
      ...Object.fromEntries(configs),
      [DEFAULTS]: { ...cluster.config(DEFAULTS), "spark.executor.instances": "" },
    },
    workers: cluster.autoscale ?? cluster.workerCount,
    tags: cluster.tags,
    password: cluster.gatewayPassword,
    persisted: cluster.persistedScripts.map(({ name, uri, parameters }) => [name, uri, parameters]),
    installed: [...new Set(cluster.nodes.filter(({ role }) => role !== "zookeepernode").map(installed))],
    // Spark's servers keep their marks after an edit that only applications read.
    stale: [cluster.staleClients, cluster.staleServices.filter((service) => service !== "SPARK2")],
  };
}

async function upBrokenOff(stack, edit, { call, when, how, killed }) {
  const fired = azure().faults.fired("breakOff");
  const { previous, unfinished } = stack;
  azure().faults.breakOff(call, when, how);
  stack.timing = QUICK;
  await stack.up(edit).catch((error) => {
    expect(error.name).toBe("LiveError");
    expect(azure().faults.fired("breakOff")).toBeGreaterThan(fired);
    if (killed && previous) stack.unfinished = unfinished;
  });
  azure().faults.clear();
  return azure().faults.fired("breakOff") > fired;
}

async function expectConverges(stack, last, fresh = undefined) {
  await stack.up({ ...last, restart: "automatic" });
  const { resourceId, instance, ...args } = stack.desired;
  expect(stateOf(stack)).toEqual(fresh ?? stateOf(await deploy(azure(), args)));
  expect(await stack.refresh()).toEqual(stack.desired);
}

test("random edits, each broken off at a random call, end as a cluster created with the last arguments", async () => {
  let [runs, broken] = [0, 0];
  const steps = fc.array(fc.tuple(some(argumentsOf), breakOff), { minLength: 2, maxLength: 5 });
  await fc.assert(
    fc.asyncProperty(
      fc.record(argumentsOf),
      breakOff,
      steps,
      some(argumentsOf),
      async (first, firstBreak, edits, last) => {
        const stack = await createCluster(azure(), toArguments(first));
        for (const [edit, where] of [[{}, firstBreak], ...edits]) {
          runs += 1;
          if (await upBrokenOff(stack, toArguments(edit), where)) broken += 1;
        }
        await expectConverges(stack, toArguments(last));
      },
    ),
    { seed: Number(process.env.SEED ?? 5), numRuns: 40, endOnFailure: true },
  );
  expect(broken / runs).toBeGreaterThan(0.3);
});

test("an edit that is broken off after any one of its writes, and then taken back, leaves no trace", async () => {
  const hive = (password) => ({ "hive-site": { [HIVE_PASSWORD]: password } });
  const before = toArguments({
    settings: { ...sparkDefaults({ "spark.executor.memory": "5g" }), ...hive("first-password") },
    additions: sparkDefaults({ "spark.driver.extraClassPath": "/a/*" }),
    scripts: [
      ["a", "1"],
      ["b", "1"],
    ],
    tags: { old: "1" },
    workers: { count: 2 },
    gateway: { username: "admin", password: "Correct-Horse-42" },
  });
  const edit = toArguments({
    settings: { ...sparkDefaults({ "spark.mine": "1" }), ...hive("second-password") },
    additions: sparkDefaults({ "spark.executor.extraJavaOptions": "-XX:+UseG1GC" }),
    scripts: [
      ["libs", "1"],
      ["b", "1"],
      ["a", "2"],
    ],
    tags: { new: "1" },
    workers: { count: 3 },
    gateway: { username: "admin", password: "Another-Horse-43" },
  });
  const model = await deploy(azure(), before);
  const fresh = stateOf(model);
  await model.up(edit);
  const calls = model.calls().filter(({ service }) => /arm|ambari/.test(service));
  const writes = calls.flatMap(({ method }, index) => (method === "GET" ? [] : [index + 1]));
  expect(writes.length).toBeGreaterThan(15);

  for (const call of writes) {
    const stack = await deploy(azure(), before);
    expect(await upBrokenOff(stack, edit, { call, when: "after", how: "refuse", killed: true })).toBe(true);
    await expectConverges(stack, before, fresh);
  }
});
