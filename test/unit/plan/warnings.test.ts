import { describe, expect, it } from "vitest";
import { isAccepted } from "../../../src/diagnostics/accept";
import { plan } from "./support";

const OFF_HEAP = { "spark.memory.offHeap.enabled": true, "spark.memory.offHeap.size": "2g" };

describe("a warning of the plan", () => {
  it.each([
    ["retired-version", "sparkVersion", { sparkVersion: "2.4" }],
    ["no-skew-handling", "workload.skewedJoins", { sparkVersion: "2.4", workload: { skewedJoins: true } }],
    ["overstated-vm-size", "workers.memoryGiB", { workers: { memoryGiB: 640 } }],
    ["overstated-vm-size", "workers.cores", { workers: { cores: 16 } }],
    ["autoscale-below-three", "workers.autoscale", { workers: { count: undefined, autoscale: { min: 2, max: 4 } } }],
    ["large-heap", "workload.executorMemory", { workload: { executorMemory: "40g" } }],
    ["large-broadcast", "workload.broadcastJoinThreshold", { workload: { broadcastJoinThreshold: "4g" } }],
    ["not-guaranteed", 'sparkConf["spark.executor.instances"]', { sparkConf: { "spark.executor.instances": 99 } }],
    [
      "pin-overridden",
      "workload.executorCores",
      { workload: { executorCores: 2 }, sparkConf: { "spark.executor.cores": 3 } },
    ],
    [
      "off-heap-uncounted",
      'sparkConf["spark.executor.memoryOverhead"]',
      { sparkVersion: "2.4", sparkConf: { ...OFF_HEAP, "spark.executor.memoryOverhead": "1g" } },
    ],
  ])("%s can be accepted for %s alone", (code, path, args) => {
    const warning = plan(args).warnings.find((each) => each.code === code);
    expect(warning.path).toBe(path);
    expect([path, "libraries"].map((at) => isAccepted(warning, [{ code, path: at }]))).toEqual([true, false]);
  });

  it("compares a described size with the catalogue's, and is silent about a smaller one", () => {
    expect(plan({ workers: { memoryGiB: 640 } }).warnings[0].fields).toEqual({ given: 640, catalogue: 64 });
    expect(plan({ workers: { cores: 8, memoryGiB: 60 } }).warnings).toEqual([]);
  });
});
