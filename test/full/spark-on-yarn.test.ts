import { mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { planJob, planSpark } from "../../src/plan";
import { wheel, zip } from "../support/archives";
import { type Deployment, newDeployment, smallest, succeeds } from "../support/project";
import { sparkHome } from "../support/spark";
import { CONSOLE, sparkFilesOf, submit, yarnSiteOf } from "./spark-on-yarn/client";
import { compile, findRuntimes } from "./spark-on-yarn/tools";
import { Yarn } from "./spark-on-yarn/yarn";

/** One worker that the Thrift masters, a driver and three executors fill. Neither Spark nor HDInsight would ask for three. */
const SIZING = {
  sparkVersion: "3.3",
  workers: { vmSize: "Standard_E4ads_v5", count: 1, yarnMemoryMiB: 9216 },
  workload: { concurrentApps: 1, profile: "compute", executorCores: 1, executorMemory: "1g" },
} as const;

const SETTING = "first\nsecond C:\\new\\\\table {{x}} {% y %} {# z #} é 日本 \\";
const VARIABLE = `it's "$HOME" \`id\` C:\\new {{x}} {% y %} é`;
const METRICS_FOLDER = "metrics C:\\new {{x}} é";
const LOG_LEVELS = { root: "WARN", "org.apache.spark": "ERROR", "com.acme": "DEBUG", "com.acme.Outer$Inner": "TRACE" };
const INHERITED_LEVELS = { "org.apache.spark.scheduler": "ERROR", "com.acme.Greeter": "DEBUG", "org.other": "WARN" };
const LEVELS = { ...LOG_LEVELS, ...INHERITED_LEVELS };
const GREETINGS = ["module", "zip", "wheel"].map((kind) => `hello from the ${kind}`);

/** Spark's own size for a master that holds no driver, as YARN rounds it. */
const CLIENT_MASTER_MIB = 1024;
const JOB_TIMEOUT = 10 * 60_000;

const runtimes = findRuntimes();

describe.skipIf(!runtimes)("Spark 3.3 on YARN, with a deployed cluster's settings and files", () => {
  const plan = planSpark(SIZING);
  const stopping = new AbortController();
  let deployment: Deployment;
  let yarn: Yarn;
  let spark: string;
  let metricsFolder: string;
  let filesWithoutLibraries: Record<string, string>;

  const runJob = (files: Record<string, string>, ...options: string[]) =>
    submit(
      { yarn, sparkHome: spark, dir: deployment.project.dir, signal: stopping.signal },
      { files, options, loggers: Object.keys(LEVELS) },
    );

  async function writeLibraries() {
    const { project } = deployment;
    const [module, zipped, packaged] = GREETINGS.map((greeting) => `def greet():\n    return "${greeting}"\n`);
    await compile("Greeter.java", join(spark, "jars/*"), project.dir);
    const path = "com/acme/Greeter.class";
    project.write("lib/acme.jar", zip({ [path]: readFileSync(join(project.dir, path)) }));
    project.write("lib/acme_module.py", module);
    project.write("lib/acme.zip", zip({ "acme_zipped/__init__.py": "", "acme_zipped/words.py": zipped }));
    const pip = "lib/acme_wheel-1.0-py3-none-any.whl";
    project.write(pip, wheel("acme_wheel", "1.0", { "acme_wheel/__init__.py": packaged }));
    return { jars: ["lib/*.jar"], python: ["lib/acme_module.py", "lib/acme.zip"], pip: [pip] };
  }

  beforeAll(async () => {
    spark = await sparkHome();
    deployment = await newDeployment();
    const { azure, project, stack } = deployment;

    // A node's built-in Python is the `python3` on PATH.
    mkdirSync(join(project.dir, "bin"));
    symlinkSync(runtimes.python, join(project.dir, "bin/python3"));
    vi.stubEnv("PATH", [join(project.dir, "bin"), process.env.PATH].join(delimiter));

    metricsFolder = join(project.dir, METRICS_FOLDER);
    mkdirSync(metricsFolder);
    const args = {
      ...smallest(),
      ...SIZING,
      sparkConf: { "spark.acme.text": SETTING, "spark.yarn.maxAppAttempts": 1 },
      sparkEnv: { ACME_TEXT: VARIABLE },
      metrics: {
        "driver.sink.csv.class": "org.apache.spark.metrics.sink.CsvSink",
        "driver.sink.csv.directory": metricsFolder,
      },
    };
    project.declare(args);
    await succeeds(stack.up());
    azure.cluster().editConfig("spark2-log4j-properties", { content: CONSOLE });
    filesWithoutLibraries = sparkFilesOf(azure.cluster(), "workernode", spark);
    project.declare({ ...args, logLevels: LOG_LEVELS, libraries: await writeLibraries() });
    await succeeds(stack.up());

    yarn = new Yarn(join(project.dir, "yarn"), runtimes.javaHome);
    await yarn.start(yarnSiteOf(azure.cluster()), azure.cluster().config("capacity-scheduler"));
  });

  afterAll(async () => {
    stopping.abort();
    await yarn?.stop();
    await deployment?.close();
    vi.unstubAllEnvs();
  });

  describe.each([
    ["cluster", "workernode", plan.driver.containerMiB],
    ["client", "headnode", CLIENT_MASTER_MIB],
  ] as const)("in %s mode, with the files of a %s", (mode, role, masterMiB) => {
    let job: Awaited<ReturnType<typeof runJob>>;
    const inEveryJvm = (seen: object) => ({ driver: seen, 1: seen, 2: seen, 3: seen });

    beforeAll(async () => {
      job = await runJob(sparkFilesOf(deployment.azure.cluster(), role, spark), "--deploy-mode", mode);
      expect(job.code, job.output).toBe(0);
    }, JOB_TIMEOUT);

    it("gets exactly the planned executors, in containers of the planned size", () => {
      expect(plan.executorsPerApp).toBe(3);
      expect(job.executors).toBe(3);
      expect(new Set(job.tasks.map((task) => task.container)).size).toBe(3);
      expect(yarn.granted(job.conf["spark.app.id"])).toEqual([masterMiB, ...Array(3).fill(plan.executor.containerMiB)]);
    });

    it("calls the jar's class on the driver and on every executor", () => {
      expect(job.jvms).toMatchObject(inEveryJvm({ greeting: "hello from the jar" }));
    });

    it("calls the module, the zipped package and the pip package on the driver and on every executor", () => {
      expect(job.driver).toEqual({ greetings: GREETINGS, container: mode === "client" ? null : expect.any(String) });
      expect(job.tasks.map((task) => task.greetings)).toEqual([GREETINGS, GREETINGS, GREETINGS]);
    });

    it("reads a sparkConf value exactly", () => {
      expect(job.jvms).toMatchObject(inEveryJvm({ setting: SETTING }));
    });

    it("has the levels of logLevels in Log4j 2", () => {
      expect(job.jvms).toMatchObject(inEveryJvm({ levels: LEVELS }));
    });

    it("writes metrics to the very folder that metrics names", () => {
      expect(readdirSync(metricsFolder)).toContain(`${job.conf["spark.app.id"]}.driver.DAGScheduler.job.allJobs.csv`);
    });

    it("has a sparkEnv value exactly where spark-env.sh is read, which is outside YARN's containers", () => {
      expect(job.variable).toBe(mode === "client" ? VARIABLE : null);
    });
  });

  describe("with the arguments of planJob, and the settings from before the libraries were added", () => {
    const overrides = { name: "it's a job", executorMemory: "2g", executorCores: 2, driverMemory: "1g" };
    let job: Awaited<ReturnType<typeof runJob>>;

    beforeAll(async () => {
      const { sparkSubmitArgs } = planJob(plan, { ...overrides, conf: { "spark.acme.own": SETTING } });
      job = await runJob(filesWithoutLibraries, "--deploy-mode", "cluster", ...sparkSubmitArgs);
    }, JOB_TIMEOUT);

    it("runs at the job's own size", () => {
      expect(job.conf).toMatchObject({ "spark.app.name": overrides.name, "spark.acme.own": SETTING });
      expect(job.executors).toBe(1);
      expect(job.tasks).toHaveLength(overrides.executorCores);
      expect(yarn.granted(job.conf["spark.app.id"])).toEqual([1536, 2560]);
    });

    it("fails for want of each library, although the files are on the node", () => {
      const greetings = ["acme_module", "acme_zipped", "acme_wheel"].map(
        (name) => `ModuleNotFoundError("No module named '${name}'")`,
      );
      expect(job.code).toBe(1);
      expect(job.output).toContain("java.lang.ClassNotFoundException: com.acme.Greeter");
      expect([job.driver, ...job.tasks]).toMatchObject([{ greetings }, { greetings }, { greetings }]);
    });
  });
});
