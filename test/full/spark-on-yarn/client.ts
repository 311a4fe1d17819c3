import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import type { Azure } from "../../sandbox";
import { writeFiles } from "../../support/files";
import type { Yarn } from "./yarn";

type Cluster = ReturnType<Azure["cluster"]>;

/*
 * All that differs from the cluster's own settings, since it cannot work off HDInsight:
 * - A node's paths start at that node's folder, and Spark's jars are those of the local distribution.
 * - Microsoft's listeners, the history server's host and YARN's shuffle services are not here, so they are left out.
 * - The shipped Log4j lines, which name Microsoft's appender, give way to a console in Log4j 2's form.
 * - The default file system is the local one, and Spark has no web UI. `Yarn` sets addresses and folders.
 */
const NODE_PATH = /(?<![\w/!])\/(usr|var|hdp)\//g;
const HDINSIGHT_ONLY = /^spark\.(extraListeners|yarn\.historyServer\.address) .*\n/gm;
export const CONSOLE = `rootLogger.level = INFO
rootLogger.appenderRef.console.ref = console
appender.console.type = Console
appender.console.name = console
appender.console.target = SYSTEM_ERR
`;

export const yarnSiteOf = (cluster: Cluster) => ({
  ...cluster.config("yarn-site"),
  "yarn.nodemanager.aux-services": "",
});

/** Spark's configuration folder, as Ambari would write it at this moment on a node of this role. */
export function sparkFilesOf(cluster: Cluster, role: "headnode" | "workernode", sparkHome: string) {
  const { root } = cluster.nodes.find((node) => node.role === role);
  const reroot = (content: string) => content.replace(NODE_PATH, (path) => root + path);
  mkdirSync(reroot(cluster.config("spark2-defaults")["spark.eventLog.dir"]), { recursive: true });
  const local = `spark.yarn.jars local:${sparkHome}/jars/*\nspark.ui.enabled false\n`;
  return {
    "spark-defaults.conf": reroot(cluster.sparkDefaultsFile()).replace(HDINSIGHT_ONLY, "") + local,
    "spark-env.sh": reroot(cluster.contentFile("spark2-env")),
    "log4j2.properties": cluster.contentFile("spark2-log4j-properties"),
    "metrics.properties": cluster.contentFile("spark2-metrics-properties"),
  };
}

export interface Submission {
  files: Record<string, string>;
  options: string[];
  loggers: string[];
}

/** Runs `job.py` with the real `spark-submit`. `signal` ends it. */
export async function submit(
  { yarn, sparkHome, dir, signal }: { yarn: Yarn; sparkHome: string; dir: string; signal: AbortSignal },
  { files, options, loggers }: Submission,
) {
  const folder = mkdtempSync(join(dir, "job-"));
  const [conf, reportFile] = [join(folder, "conf"), join(folder, "report.json")];
  writeFiles(conf, files);
  const command = [...options, join(__dirname, "job.py"), reportFile, ...loggers];
  const child = spawn(join(sparkHome, "bin/spark-submit"), command, {
    cwd: folder,
    env: {
      ...yarn.env,
      SPARK_HOME: sparkHome,
      SPARK_CONF_DIR: conf,
      HADOOP_CONF_DIR: yarn.clientConf,
      // Spark stages an application under the user's home, and leaves files in the temporary folder when it is killed.
      SPARK_SUBMIT_OPTS: `-Duser.home=${folder} -Djava.io.tmpdir=${folder}`,
    },
    stdio: ["ignore", "pipe", "pipe"],
    signal,
    killSignal: "SIGKILL",
  });
  const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
  const output = [stdout, stderr, yarn.latestOutput()].join("\n");
  if (!existsSync(reportFile)) throw new Error(`The job wrote no report. spark-submit exited with ${code}:\n${output}`);
  return { code, output, ...JSON.parse(readFileSync(reportFile, "utf8")) };
}
