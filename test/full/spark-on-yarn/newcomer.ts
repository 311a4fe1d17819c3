import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { planJob, planSpark, type SparkPlan } from "../../../src/plan";
import { encodeProperty } from "../../../src/plan/settings";
import { writeFiles } from "../../support/files";
import { sparkHome } from "../../support/spark";
import { SHIPPED_QUEUES } from "../yarn-scheduler/script";
import { compile } from "./tools";
import { Yarn } from "./yarn";

const DEADLINE_MS = 8 * 60_000;

/** One worker with room for two applications of two executors each. */
export const twoQueues = (borrow: boolean) =>
  planSpark({
    sparkVersion: "3.3",
    workers: { vmSize: "Standard_E4ads_v5", count: 1, yarnMemoryMiB: 10_240 },
    workload: {
      queues: { default: {}, etl: { borrow } },
      profile: "compute",
      executorCores: 1,
      executorMemory: "512m",
      driverMemory: "512m",
    },
  });

interface Cluster {
  plan: SparkPlan;
  yarn: Yarn;
  spark: string;
  dir: string;
  signal: AbortSignal;
}

/** Starts `Sums.java` in a queue, with the real `spark-submit` and the arguments of `planJob`. */
function startSums({ plan, yarn, spark, dir, signal }: Cluster, queue: string) {
  const folder = join(dir, queue);
  mkdirSync(folder);
  const command = [...planJob(plan, { queue }).sparkSubmitArgs, "--class", "Sums", join(dir, "sums.jar"), folder];
  const child = spawn(join(spark, "bin/spark-submit"), ["--master", "yarn", ...command], {
    cwd: folder,
    env: {
      ...yarn.env,
      SPARK_HOME: spark,
      SPARK_CONF_DIR: join(dir, "conf"),
      HADOOP_CONF_DIR: yarn.clientConf,
      SPARK_SUBMIT_OPTS: `-Duser.home=${folder} -Djava.io.tmpdir=${folder}`,
    },
    stdio: ["ignore", "pipe", "pipe"],
    signal,
    killSignal: "SIGKILL",
  });
  const events: { event: string; time: number; detail: string }[] = [];
  let log = "";
  child.stderr.on("data", (text) => (log += text));
  createInterface(child.stdout).on("line", (line) => {
    const [, event, time, detail] = /^(\w+) (\d+) (.*)$/.exec(line) ?? [];
    if (event !== undefined) events.push({ event, time: Number(time), detail });
  });
  const exited = once(child, "close").then(
    ([code]) => code,
    () => null,
  );
  const all = (event: string, detail?: string) =>
    events.filter((each) => each.event === event && (detail ?? each.detail) === each.detail);

  return {
    open: (stage: "map" | "reduce") => writeFileSync(join(folder, stage), ""),

    async until(count: number, event: string, detail?: string) {
      while (all(event, detail).length < count) {
        if (child.exitCode !== null || signal.aborted) throw new Error(`${queue} saw no ${count} "${event}":\n${log}`);
        await sleep(100);
      }
    },

    executors: () => all("added").length - all("removed").length,
    secondsTo: (executors: number) => (all("added")[executors - 1].time - all("submitting")[0].time) / 1000,

    async outcome() {
      if ((await exited) !== 0) throw new Error(`${queue} failed:\n${log}`);
      return {
        answer: JSON.parse(all("answer")[0].detail),
        losses: all("removed").map((each) => each.detail),
        failedTasks: all("failed").length,
        finishedMapTasks: all("finished", "map").length,
      };
    },
  };
}

/** A job in `etl` takes all that it may, and writes its shuffle files. Then one arrives in `default`. Both finish. */
async function meet(cluster: Cluster) {
  const { etl, default: other } = cluster.plan.queues;
  const first = startSums(cluster, "etl");
  await first.until(etl.maxExecutorsPerApp, "started", "map");
  first.open("map");
  await first.until(etl.maxExecutorsPerApp, "started", "reduce");
  const alone = first.executors();

  const newcomer = startSums(cluster, "default");
  await newcomer.until(other.guaranteedExecutorsPerApp, "added");
  await first.until(alone - etl.guaranteedExecutorsPerApp, "removed");
  const together = [first.executors(), newcomer.executors()];
  first.open("reduce");
  const firstOutcome = await first.outcome();
  newcomer.open("map");
  newcomer.open("reduce");
  return {
    alone,
    together,
    first: firstOutcome,
    newcomer: await newcomer.outcome(),
    newcomerSeconds: newcomer.secondsTo(other.guaranteedExecutorsPerApp),
  };
}

/** Plays that meeting on a real YARN with the plan's settings. */
export async function meetNewcomer(plan: SparkPlan, javaHome: string) {
  const dir = mkdtempSync(join(tmpdir(), "newcomer-"));
  const yarn = new Yarn(join(dir, "yarn"), javaHome);
  const stopping = new AbortController();
  try {
    const spark = await sparkHome();
    const settings = {
      ...plan.sparkDefaults,
      "spark.yarn.jars": `local:${spark}/jars/*`,
      "spark.ui.enabled": "false",
      "spark.extraListeners": "Sums$Events",
    };
    const lines = Object.entries(settings).map(([key, value]) => `${key} ${encodeProperty(value)}\n`);
    writeFiles(dir, { "conf/spark-defaults.conf": lines.join("") });
    mkdirSync(join(dir, "classes"));
    await compile("Sums.java", join(spark, "jars/*"), join(dir, "classes"));
    execFileSync("jar", ["cf", join(dir, "sums.jar"), "-C", join(dir, "classes"), "."]);
    // A JVM maps far more than a container this small may, and uses little of it.
    const yarnSite = { ...plan.yarnSite, "yarn.nodemanager.vmem-check-enabled": "false" };
    await yarn.start(yarnSite, { ...SHIPPED_QUEUES, ...plan.capacityScheduler });
    const deadline = setTimeout(() => stopping.abort(), DEADLINE_MS);
    return await meet({ plan, yarn, spark, dir, signal: stopping.signal }).finally(() => clearTimeout(deadline));
  } finally {
    stopping.abort();
    await yarn.stop();
    rmSync(dir, { recursive: true, force: true });
  }
}
