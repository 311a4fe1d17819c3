import { expect, test } from "vitest";
import { planSpark } from "../../src/plan";
import { codes, DEFAULTS, deploy, useAzure } from "../support/reconciler";

const azure = useAzure();
const LEAVES = "yarn.scheduler.capacity.root.planned.queues";
const stateOf = ({ cluster }, leaf) => cluster.yarnQueues[`yarn.scheduler.capacity.root.planned.${leaf}.state`];

function withQueues(queues?) {
  const plan = planSpark({ sparkVersion: "3.3", workers: { vmSize: "E8ads_v5", count: 4 }, workload: { queues } });
  const scheduler = plan.capacityScheduler && { "capacity-scheduler": plan.capacityScheduler };
  return { settings: { [DEFAULTS]: plan.sparkDefaults, "yarn-site": plan.yarnSite, ...scheduler } };
}

const TWO = withQueues({ default: {}, etl: { concurrentApps: 2, borrow: true } });
const ONE = withQueues({ default: {} });

test("a queue is added, resized and removed with no server stopped", async () => {
  const stack = await deploy(azure(), ONE);
  for (const [edit, leaves] of [
    [TWO, "default-1,etl,etl-2"],
    [withQueues({ default: {}, etl: { concurrentApps: 3, borrow: true } }), "default-1,etl,etl-2,etl-3"],
    [ONE, "default-1"],
  ]) {
    await stack.up(edit);
    expect(stack.cluster.yarnQueues[LEAVES]).toBe(leaves);
    expect([stack.cluster.outages, stack.warnings, stack.pendingRestarts]).toEqual([[], [], []]);
  }
  expect(Object.keys(stack.cluster.yarnQueues).filter((key) => key.includes(".etl"))).toEqual([]);
});

test("a queue that has applications is stopped, and removed by a later update", async () => {
  const stack = await deploy(azure(), TWO);
  stack.cluster.setApplications(["etl-2"]);
  await stack.up(ONE);
  expect([stack.cluster.yarnQueues[LEAVES], stateOf(stack, "etl-2")]).toEqual(["default-1,etl-2", "STOPPED"]);
  expect([codes(stack.warnings), stack.pendingRestarts]).toEqual([["queue-draining"], ["YARN queues"]]);

  stack.cluster.setApplications([]);
  await stack.up();
  expect([stack.cluster.yarnQueues[LEAVES], stack.pendingRestarts, stack.cluster.outages]).toEqual([
    "default-1",
    [],
    [],
  ]);
});

test("a stopped queue runs again when the edit is taken back", async () => {
  const stack = await deploy(azure(), TWO);
  stack.cluster.setApplications(["etl"]);
  await stack.up(ONE);
  await stack.up(TWO);
  expect([stateOf(stack, "etl"), stack.pendingRestarts]).toEqual(["RUNNING", []]);
});

test.each([
  ["it was created with", TWO],
  ["it got later", withQueues()],
])("a cluster gets HDInsight's queues back in place of those that %s", async (_, first) => {
  const stack = await deploy(azure(), first);
  await stack.up(TWO);
  stack.cluster.setApplications(["etl"]);
  await stack.up(withQueues());
  expect(stateOf(stack, "etl")).toBe("STOPPED");

  stack.cluster.setApplications([]);
  await stack.up();
  expect(stack.cluster.yarnQueues).toMatchObject({
    "yarn.scheduler.capacity.root.queues": "default,thriftsvr",
    "yarn.scheduler.capacity.root.default.capacity": "50",
  });
  expect(JSON.stringify(stack.cluster.yarnQueues)).not.toContain("planned");
});
