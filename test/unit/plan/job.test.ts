import { expect, it } from "vitest";
import { planJob } from "../../../src/plan";
import { codes, plan, thrown } from "./support";

it("gives the three forms of one application's settings", () => {
  const job = planJob(plan(), { executorMemory: "3072M", executorCores: 4, numExecutors: 10 });
  const [magic, ...json] = job.jupyter.split("\n");
  expect(magic).toBe("%%configure -f");
  expect(JSON.parse(json.join(""))).toEqual({ executorMemory: "3072M", executorCores: 4, numExecutors: 10 });
  expect(job.livy).toEqual(JSON.parse(json.join("")));
  expect(job.sparkSubmitArgs.join(" ")).toBe("--executor-memory 3072M --executor-cores 4 --num-executors 10");
  expect(job.warnings).toEqual([]);
});

it("repeats the plan when nothing is overridden, and none of the cluster's other settings", () => {
  const result = plan({ workload: { python: true }, sparkConf: { "spark.db.password": "hunter2" } });
  expect(planJob(result).livy).toEqual({
    executorMemory: `${result.executor.heapMiB}m`,
    executorCores: 4,
    numExecutors: 8,
  });
});

it("carries libraries and settings", () => {
  const own = { name: "a b", jars: ["abfs:///a.jar", "abfs:///b.jar"], pyFiles: ["abfs:///c.zip"] };
  const job = planJob(plan(), { ...own, packages: ["g:a:1"], conf: { "spark.speculation": true } });
  expect(job.livy).toMatchObject({ ...own, conf: { "spark.jars.packages": "g:a:1", "spark.speculation": "true" } });
  expect(job.sparkSubmitArgs.slice(6)).toEqual([
    "--name",
    "a b",
    "--jars",
    "abfs:///a.jar,abfs:///b.jar",
    "--packages",
    "g:a:1",
    "--conf",
    "spark.speculation=true",
    "--py-files",
    "abfs:///c.zip",
  ]);
});

it("raises the overhead for a larger heap, and keeps the job within one share", () => {
  const job = planJob(plan(), { executorMemory: "20g", driverMemory: "8g" });
  expect(job.livy).toMatchObject({
    numExecutors: 4,
    conf: { "spark.executor.memoryOverhead": "2048m", "spark.driver.memoryOverhead": "819m" },
  });
});

it("moves the bounds of dynamic allocation with the count", () => {
  const scaling = plan({ workers: { count: undefined, autoscale: { min: 3, max: 12 } } });
  expect(planJob(scaling).livy.conf).toBeUndefined();
  expect(planJob(scaling, { numExecutors: 2 }).livy.conf).toEqual({ "spark.dynamicAllocation.initialExecutors": "2" });
  expect(planJob(scaling, { numExecutors: 30 }).livy.conf["spark.dynamicAllocation.maxExecutors"]).toBe("30");
});

it("warns of more than one application's share", () => {
  expect(codes(planJob(plan(), { numExecutors: 12 }).warnings)).toEqual(["not-guaranteed"]);
});

it("reports every problem, by the override's name", () => {
  const overrides = {
    executorMemory: "100g",
    driverCores: 99,
    packages: ["a:b"],
    jars: ["a,b.jar"],
    numExecutor: 1,
    conf: { "spark.memory.fraction": 3 },
  };
  const found = thrown(() => planJob(plan(), overrides));
  expect(found.map(({ path }) => path).sort()).toEqual([
    'conf["spark.memory.fraction"]',
    "driverCores",
    "executorMemory",
    "jars[0]",
    "numExecutor",
    "packages",
  ]);
  expect(found.at(-1).message).toContain("largest value that can run is 53062m");
});
