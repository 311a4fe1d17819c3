import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { promisify } from "node:util";
import type { SparkPlan } from "../../../src/plan";
import { digest } from "../../support/archives";
import { cached, hasTools } from "../../support/tools";

type Strings = Readonly<Record<string, string>>;

const run = promisify(execFile);
const COPY_DEPENDENCIES = "org.apache.maven.plugins:maven-dependency-plugin:3.6.1:copy-dependencies";
const THRIFT_MASTERS = ["thrift0", "thrift1"];

/** The queues of a new HDInsight cluster. */
export const SHIPPED_QUEUES: Strings = Object.fromEntries(
  Object.entries({
    "maximum-am-resource-percent": "0.33",
    "node-locality-delay": "0",
    "root.queues": "default,thriftsvr",
    "root.default.capacity": "50",
    "root.default.maximum-capacity": "100",
    "root.default.user-limit-factor": "10",
    "root.thriftsvr.capacity": "50",
    "root.thriftsvr.maximum-capacity": "100",
    "root.thriftsvr.user-limit-factor": "10",
  }).map(([key, value]) => [`yarn.scheduler.capacity.${key}`, value]),
);

/** The cluster at one moment. The counts of events are those since the last report. */
export interface Report {
  /** -1 for an application whose master has not started, or was killed. */
  executors: Record<string, number>;
  thriftMasters: number;
  killed: number;
  /** The rounds of the preemption policy that killed. */
  rounds: number;
  /** Why YARN turned down an application or a refresh. */
  refusal?: string;
}

/** What Spark would ask of YARN, worked out from its settings alone. */
function requestOf(settings: Strings, sparkVersion: string) {
  const mib = (key: string) => parseInt(settings[key] ?? "0") * (settings[key]?.endsWith("g") ? 1024 : 1);
  const offHeap = sparkVersion === "2.4" ? 0 : mib("spark.memory.offHeap.size");
  const client = settings["spark.submit.deployMode"] === "client";
  const dynamic = settings["spark.dynamicAllocation.enabled"] === "true";
  return {
    master: {
      queue: settings["spark.yarn.queue"] ?? "default",
      mib: client
        ? (mib("spark.yarn.am.memory") || 512) + (mib("spark.yarn.am.memoryOverhead") || 384)
        : mib("spark.driver.memory") + mib("spark.driver.memoryOverhead"),
      cores: client ? 1 : settings["spark.driver.cores"],
    },
    executors: {
      executors: settings[dynamic ? "spark.dynamicAllocation.maxExecutors" : "spark.executor.instances"],
      mib: mib("spark.executor.memory") + mib("spark.executor.memoryOverhead") + offHeap,
      cores: settings["spark.executor.cores"],
    },
  };
}

/** What happens on one cluster, as commands for `Scheduler.java`. The Thrift masters come first. */
export class Script {
  readonly lines: string[] = [];
  readonly reports: string[] = [];
  private readonly requests = new Map<string, ReturnType<typeof requestOf>>();

  constructor(
    private readonly plan: SparkPlan,
    { heartbeats = "shuffle", seed = 1, workers = plan.workers.min, yarnSite = plan.yarnSite } = {},
  ) {
    this.add("cluster", { workers, heartbeats, seed, ...yarnSite, ...SHIPPED_QUEUES, ...plan.capacityScheduler });
    for (const app of THRIFT_MASTERS)
      this.add("submit", { app, queue: "thriftsvr", user: "hive", mib: 1536, cores: 1 });
  }

  /** Submits as Livy does, always as one user. `settings` are laid over the plan's. */
  submit(app: string, settings: Strings = {}) {
    const request = requestOf({ ...this.plan.sparkDefaults, ...settings }, this.plan.sparkVersion);
    this.requests.set(app, request);
    return this.add("submit", { app, user: "livy", ...request.master });
  }

  /** From now on the application wants this many executors, or else all that its settings allow. */
  ask(app: string, executors?: number) {
    return this.add("ask", { app, ...this.requests.get(app).executors, ...(executors !== undefined && { executors }) });
  }

  /** Some heartbeats of random workers. */
  beat = (count: number) => this.add("beat", { count });
  /** Heartbeats until nothing more is granted. */
  allocate = () => this.add("allocate");
  /** One round of the preemption policy. */
  preempt = () => this.add("preempt");
  /** Both in turn, until nothing more is granted or killed. */
  settle = () => this.add("settle");
  finish = (app: string) => this.add("finish", { app });
  /** Has YARN read a whole `capacity-scheduler` anew. */
  refresh = (queues: Strings, yarnSite = this.plan.yarnSite) => this.add("refresh", { ...yarnSite, ...queues });

  report(name: string) {
    this.reports.push(name);
    return this.add("report");
  }

  private add(command: string, words: object = {}) {
    this.lines.push([command, ...Object.entries(words).map((pair) => pair.join("="))].join(" "));
    return this;
  }
}

export const hasScheduler = () => hasTools("Hadoop's capacity scheduler", "java", "javac", "mvn");

async function classPath() {
  const hash = (file: string) => digest(readFileSync(join(__dirname, file))).slice(0, 12);
  const jars = await cached(`yarn-jars-${hash("pom.xml")}`, (folder) =>
    run("mvn", ["-q", "-B", "-f", join(__dirname, "pom.xml"), COPY_DEPENDENCIES, `-DoutputDirectory=${folder}`]),
  );
  const classes = await cached(`yarn-scheduler-${hash("Scheduler.java")}`, (folder) =>
    run("javac", ["-proc:none", "-cp", join(jars, "*"), "-d", folder, join(__dirname, "Scheduler.java")]),
  );
  return [classes, join(jars, "*")].join(delimiter);
}

/** Plays the scripts in one JVM. Returns each one's reports by name. */
export async function play(scripts: Script[]): Promise<Record<string, Report>[]> {
  const options = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "--add-opens", "java.base/java.lang=ALL-UNNAMED"];
  const java = run("java", [...options, "-cp", await classPath(), "Scheduler"], { maxBuffer: 2 ** 26 });
  // If the JVM fails, its own error says more than the broken pipe.
  java.child.stdin.on("error", () => {});
  java.child.stdin.end(scripts.flatMap((script) => script.lines).join("\n"));
  const reports = [...(await java).stdout.matchAll(/^report (.*)$/gm)].map(([, json]): Report => {
    const { executors, ...events } = JSON.parse(json);
    const thriftMasters = THRIFT_MASTERS.filter((app) => executors[app] >= 0).length;
    for (const app of THRIFT_MASTERS) delete executors[app];
    return { ...events, executors, thriftMasters };
  });
  return scripts.map((script) => Object.fromEntries(script.reports.map((name) => [name, reports.shift()])));
}
