import fc from "fast-check";
import { expect, it } from "vitest";
import { VM_SIZES } from "../../../src/catalog/vm-sizes";
import { guaranteedExecutors, masterLimitMiB, THRIFT } from "../../../src/plan/sizing/yarn";
import { plan, thrown } from "./support";

const SEED = 20_260_101;
const WORKER_SIZES = VM_SIZES.filter((size) => size.roles.includes("worker")).map((size) => size.name);

/** Small numbers are where rounding bites, so they are drawn as often as large ones. */
const upTo = (small, max) => fc.oneof(fc.integer({ min: 1, max: small }), fc.integer({ min: 1, max }));
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const heap = fc.integer({ min: 512, max: 40_000 }).map((mib) => `${mib}m`);
const profile = fc.constantFrom("io", "compute", "memory");

/** The task slots of a plan that keeps every rule, or 0 for a refusal with a reason. */
function checkedSlots(vmSize, count, workload, sparkConf) {
  let result;
  const refusals = thrown(() => (result = plan({ workers: { vmSize, count }, workload, sparkConf })));
  for (const { message } of refusals) expect(message).toMatch(/nearest that fits|largest value|larger workers|Lower /);
  if (result === undefined) return 0;

  const { executor, driver, node, executorsPerApp, concurrentApps: apps } = result;
  const taken = apps * (executorsPerApp * executor.containerMiB + driver.containerMiB) + 3072;
  const broken = Object.entries({
    fitsCluster: taken <= count * node.yarnMemoryMiB,
    fitsNodes: apps * executorsPerApp <= count * Math.floor(node.yarnMemoryMiB / executor.containerMiB),
    fitsCores: apps * executorsPerApp * executor.cores <= count * node.yarnVcores,
    mastersStart: apps === 1 || apps * driver.containerMiB <= 0.33 * (count * node.yarnMemoryMiB) + 512,
    containersHold: [executor, driver].every(
      (c) => c.containerMiB % 512 === 0 && c.heapMiB + c.overheadMiB <= c.containerMiB,
    ),
    heapRuns: executor.heapMiB >= 512 && driver.heapMiB >= 512,
    heapCompressed: workload.executorMemory !== undefined || executor.heapMiB <= 31 * 1024,
    allGuaranteed: executorsPerApp >= 1 && result.guaranteedExecutorsPerApp === executorsPerApp,
  }).filter(([, holds]) => !holds);
  expect(broken).toEqual([]);
  return result.taskSlotsPerApp;
}

function holdsAndGrows(vmSize, count, workload, sparkConf) {
  const slots = checkedSlots(vmSize, count, workload, sparkConf);
  expect(checkedSlots(vmSize, count + 1, workload, sparkConf)).toBeGreaterThanOrEqual(slots);
}

it("fits or refuses on every size, and one more worker never gives fewer task slots", () => {
  for (const [index, vmSize] of WORKER_SIZES.entries()) {
    const property = fc.property(upTo(12, 999), upTo(8, 64), profile, (count, concurrentApps, profile) =>
      holdsAndGrows(vmSize, count, { concurrentApps, profile }),
    );
    fc.assert(property, { seed: SEED + index, numRuns: 5 });
  }
});

it("does the same around odd pins", () => {
  const workload = fc.record({
    concurrentApps: upTo(4, 16),
    profile,
    python: fc.boolean(),
    executorMemory: maybe(heap),
    executorCores: maybe(upTo(5, 20)),
    driverMemory: maybe(heap),
  });
  const sparkConf = fc.record({
    "spark.executor.memoryOverhead": maybe(fc.nat(9000)),
    "spark.executor.pyspark.memory": maybe(fc.nat(5000)),
    "spark.yarn.am.memory": maybe(upTo(2000, 9000)),
  });
  fc.assert(fc.property(fc.constantFrom(...WORKER_SIZES), upTo(12, 999), workload, sparkConf, holdsAndGrows), {
    seed: SEED,
    numRuns: 400,
  });
});

/** Tries every order of requests and every node for each. Returns whether all of them are always granted. */
function alwaysGranted({ workers, nodeMiB, apps }, executorMiB, masterMiB, executors) {
  const seen = new Set();
  const explore = (free, thrift, masters, placed) => {
    const key = `${free.toSorted()} ${thrift} ${masters} ${placed}`;
    if (seen.has(key)) return true;
    seen.add(key);
    const place = (size, ...next) =>
      free.some((room) => room >= size) &&
      free.every((room, node) => room < size || explore(free.with(node, room - size), ...next));
    if (thrift < THRIFT.masters) return place(THRIFT.containerMiB, thrift + 1, 0, 0);
    return (
      (masters === apps || place(masterMiB, thrift, masters + 1, placed)) &&
      (placed === masters * executors || place(executorMiB, thrift, masters, placed + 1))
    );
  };
  return explore(Array(workers).fill(nodeMiB), 0, 0, 0);
}

it("guarantees what an exhaustive search does, and with masters no larger than executors, no less", () => {
  const steps = (min, max) => fc.integer({ min, max }).map((count) => count * 512);
  const cluster = fc.record({
    workers: fc.integer({ min: 1, max: 3 }),
    nodeMiB: steps(8, 26),
    apps: fc.integer({ min: 1, max: 3 }),
  });
  const property = fc.property(cluster, steps(2, 9), steps(2, 8), (cluster, executorMiB, masterMiB) => {
    fc.pre(cluster.apps * masterMiB <= masterLimitMiB(cluster));
    const count = guaranteedExecutors(cluster, executorMiB, masterMiB);
    if (count > 0) expect(alwaysGranted(cluster, executorMiB, masterMiB, count)).toBe(true);
    if (masterMiB <= executorMiB) expect(alwaysGranted(cluster, executorMiB, masterMiB, count + 1)).toBe(false);
  });
  fc.assert(property, { seed: SEED, numRuns: 300 });
});
