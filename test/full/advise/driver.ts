import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync } from "node:fs";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { globSync } from "tinyglobby";
import type { SparkPlan } from "../../../src/plan";
import { sparkHome } from "../../support/spark";
import { Yarn } from "../spark-on-yarn/yarn";
import { SHIPPED_QUEUES } from "../yarn-scheduler/script";

type Strings = Record<string, string>;

export interface Run {
  /** The path of the event log. */
  log: string;
  seconds: number;
  counts: { jobs: number; stages: number; tasks: number };
  error?: string;
}

/** A real Spark driver that runs the jobs of `jobs.py`, in its own JVM or on a real YARN. */
export async function startDriver(dir: string, runtimes: { javaHome: string; python: string }, heap: string) {
  const home = await sparkHome();
  const logs = join(dir, "logs");
  const yarn = new Yarn(join(dir, "yarn"), runtimes.javaHome);
  for (const folder of [logs, yarn.clientConf]) mkdirSync(folder, { recursive: true });
  const pyspark = globSync("python/lib/*.zip", { cwd: home, absolute: true }).join(delimiter);
  const child = spawn(runtimes.python, [join(__dirname, "jobs.py")], {
    cwd: dir,
    env: {
      ...yarn.env,
      // Jobs that are timed need the optimizing compiler.
      JAVA_TOOL_OPTIONS: `-Djava.net.preferIPv4Stack=true -XX:+UseParallelGC -Duser.home=${dir} -Djava.io.tmpdir=${dir}`,
      SPARK_HOME: home,
      HADOOP_CONF_DIR: yarn.clientConf,
      PYSPARK_PYTHON: runtimes.python,
      PYSPARK_SUBMIT_ARGS: `--driver-memory ${heap} pyspark-shell`,
      PYTHONPATH: pyspark,
    },
  });
  let output = "";
  child.stderr.on("data", (text) => (output += text));
  const closed = once(child, "close");
  const answers = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  let yarnStarted: Promise<void> | undefined;

  async function run(job: string, settings: Strings): Promise<Run> {
    const conf = {
      "spark.ui.enabled": "false",
      "spark.ui.showConsoleProgress": "false",
      "spark.eventLog.enabled": "true",
      "spark.eventLog.dir": logs,
      ...settings,
    };
    child.stdin.write(`${JSON.stringify({ job, conf })}\n`);
    let json: string | undefined;
    // Spark 3.3.1 logs to the same stream.
    while (json === undefined) {
      const { value, done } = await answers.next();
      if (done) throw new Error(`The driver ended during ${job}:\n${output.slice(-8000)}`);
      json = /^answer: (.*)/.exec(value)?.[1];
    }
    const { id, ...answer } = JSON.parse(json);
    return {
      ...answer,
      log: join(
        logs,
        readdirSync(logs).find((name) => name.includes(id) && name[0] !== "."),
      ),
    };
  }

  return {
    /** In the driver's JVM, which stands for one executor: only the plan's settings for queries apply. */
    locally(job: string, plan: SparkPlan, more: Strings = {}) {
      const forQueries = Object.entries(plan.sparkDefaults).filter(([key]) => /^spark\.(sql|default)\./.test(key));
      return run(job, { ...Object.fromEntries(forQueries), "spark.master": `local[${plan.executor.cores}]`, ...more });
    },

    /** In containers of the plan's size. The first failure ends the job. */
    async onYarn(job: string, plan: SparkPlan) {
      const watchful = {
        "yarn.nodemanager.vmem-check-enabled": "false",
        // With this on, the NodeManager leaves the limit to cgroups, which it does not have here.
        "yarn.nodemanager.resource.memory.enforced": "false",
        "yarn.nodemanager.resource-monitor.interval-ms": "300",
      };
      await (yarnStarted ??= yarn.start({ ...plan.yarnSite, ...watchful }, SHIPPED_QUEUES));
      return run(job, {
        ...Object.fromEntries(Object.entries(plan.sparkDefaults).filter(([key]) => !key.startsWith("spark.driver."))),
        "spark.master": "yarn",
        "spark.yarn.jars": `local:${home}/jars/*`,
        "spark.executorEnv.PYTHONPATH": pyspark,
        "spark.executor.instances": "1",
        "spark.task.maxFailures": "1",
      });
    },

    async stop() {
      child.stdin.end();
      const timer = setTimeout(() => child.kill("SIGKILL"), 60_000);
      await closed.finally(() => clearTimeout(timer));
      await yarn.stop();
    },
  };
}
