// What a takeover leaves alone, and what it gives back.
import { expect, test } from "vitest";
import { giveBack, takeOver } from "../../src/live";
import { GATEWAY_PASSWORD } from "../sandbox";
import { createCluster, DEFAULTS, MEMORY, scripts, useAzure } from "../support/reconciler";

const azure = useAzure();
const AUTOSCALE = { capacity: { minInstanceCount: 3, maxInstanceCount: 9 } };
const PARTITIONS = "spark.sql.shuffle.partitions";
const OURS = { owner: "ours" };
let serial = 0;

const session = () => ({ settings: {}, env: azure().env, progress() {}, warn() {} });

const desiredFor = (cluster, more = {}) => ({
  stack: "etl/prod",
  resourceId: cluster.resourceId,
  instance: cluster.clusterId,
  gateway: { username: "admin", password: GATEWAY_PASSWORD },
  workers: { count: 4 },
  tags: { team: "ours", added: "ours" },
  settings: { [DEFAULTS]: { [MEMORY]: "7g", [PARTITIONS]: "77" } },
  additions: {},
  restart: "automatic",
  ...scripts(azure(), { ours: "" }),
  ...more,
});

function legacy(options = {}) {
  const theirs = { name: "theirs", ...scripts(azure(), { theirs: "" }).scripts.theirs };
  const request = azure().clusterRequest("data", {
    workers: 3,
    tags: { team: "theirs" },
    scripts: [theirs],
    ...options,
  });
  return azure().createCluster("data", `Legacy${++serial}`, request);
}

const stateOf = (cluster) => ({
  tags: cluster.tags,
  autoscale: cluster.autoscale,
  scripts: cluster.persistedScripts.map(({ name }) => name),
  settings: cluster.config(DEFAULTS),
});

test.for([
  ["a fixed count", { count: 4 }, undefined],
  ["another rule", { autoscale: { min: 4, max: 6 } }, { capacity: { minInstanceCount: 4, maxInstanceCount: 6 } }],
])(
  "a cluster that autoscales takes %s, and gets its rule, tags, script and settings back",
  async ([, workers, rule]) => {
    const cluster = await legacy({ autoscale: AUTOSCALE });
    const [before, desired] = [stateOf(cluster), desiredFor(cluster, { workers })];
    await takeOver(desired, undefined, OURS, session());
    expect(stateOf(cluster)).toMatchObject({
      tags: desired.tags,
      scripts: ["theirs", "ours"],
      settings: { [MEMORY]: "7g" },
    });
    expect(cluster.autoscale ?? undefined).toEqual(rule);

    await giveBack(desired, OURS, session());
    expect([stateOf(cluster), cluster.staleClients]).toEqual([before, []]);
  },
);

test("what somebody has changed since is left as they set it", async () => {
  const cluster = await legacy();
  const [before, desired] = [stateOf(cluster), desiredFor(cluster)];
  await takeOver(desired, undefined, OURS, session());
  cluster.editConfig(DEFAULTS, { [MEMORY]: "9g" });
  cluster.setTags({ ...cluster.tags, team: "others" });
  await cluster.resize(6);

  await giveBack(desired, OURS, session());
  const kept = { ...before, tags: { team: "others" }, settings: { ...before.settings, [MEMORY]: "9g" } };
  expect([stateOf(cluster), cluster.workerCount]).toEqual([kept, 6]);
});

test("a script does not take the name of one of the cluster's own", async () => {
  const cluster = await legacy();
  const before = stateOf(cluster);
  const desired = desiredFor(cluster, scripts(azure(), { THEIRS: "other" }));
  await expect(takeOver(desired, undefined, OURS, session())).rejects.toMatchObject({ code: "script-name-taken" });
  expect(stateOf(cluster)).toEqual(before);
});

test("takeOverFrom takes the claim of a lost stack, with the values to give back", async () => {
  const cluster = await legacy();
  const [before, lost] = [stateOf(cluster), desiredFor(cluster)];
  await takeOver(lost, undefined, OURS, session());

  const [next, heir] = [
    { ...lost, stack: "etl/new" },
    { owner: "heir", takeOverFrom: "etl/prod" },
  ];
  await expect(takeOver(next, undefined, { owner: "heir" }, session())).rejects.toMatchObject({
    code: "cluster-claimed",
  });
  await takeOver(next, undefined, heir, session());
  await giveBack(lost, OURS, session());
  expect(cluster.workerCount).toBe(4);
  await giveBack(next, heir, session());
  expect([stateOf(cluster), cluster.workerCount]).toEqual([before, 3]);
});

test("a cluster that a SparkCluster manages is refused", async () => {
  const stack = await createCluster(azure());
  await stack.up();
  await expect(takeOver(desiredFor(stack.cluster), undefined, OURS, session())).rejects.toMatchObject({
    code: "cluster-claimed",
  });
});
