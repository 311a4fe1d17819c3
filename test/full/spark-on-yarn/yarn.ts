import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { globSync } from "tinyglobby";
import { writeFiles } from "../../support/files";
import { compile, yarnClassPath } from "./tools";

type Strings = Record<string, string>;

/** Port 0 is any free port. */
const LISTENERS = [
  ...["", "scheduler.", "resource-tracker.", "admin.", "webapp."].map((name) => `resourcemanager.${name}address`),
  ...["", "localizer.", "webapp."].map((name) => `nodemanager.${name}address`),
].map((key) => [`yarn.${key}`, "127.0.0.1:0"]);

const LOG4J = `log4j.rootLogger=INFO,console
log4j.appender.console=org.apache.log4j.ConsoleAppender
log4j.appender.console.target=System.err
log4j.appender.console.layout=org.apache.log4j.SimpleLayout
`;

function siteXml(values: Strings) {
  const escape = (text: string) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  const properties = Object.entries(values).map(
    ([key, value]) => `<property><name>${key}</name><value>${escape(value)}</value></property>`,
  );
  return `<configuration>\n${properties.join("\n")}\n</configuration>\n`;
}

/** Each running container leads a process group and has a pid file. A NodeManager that stops in order leaves none. */
function killContainers(dir: string) {
  for (const file of globSync("tmp/nm-local-dir/nmPrivate/*/*/*.pid", { cwd: dir, absolute: true })) {
    try {
      process.kill(-Number(readFileSync(file, "utf8")), "SIGKILL");
    } catch (error) {
      if (error.code !== "ESRCH") throw error;
    }
  }
}

/** A real ResourceManager and one NodeManager on loopback, with all their files in one folder. */
export class Yarn {
  /** `HADOOP_CONF_DIR` for a client. */
  readonly clientConf: string;
  /** The environment of every process, containers included. */
  readonly env: Strings;
  private log = "";
  private end = async () => {};

  constructor(
    private readonly dir: string,
    javaHome: string,
  ) {
    this.clientConf = join(dir, "client");
    this.env = {
      PATH: process.env.PATH,
      HOME: dir,
      JAVA_HOME: javaHome,
      LC_ALL: "C.UTF-8",
      SPARK_LOCAL_IP: "127.0.0.1",
      // Short-lived JVMs start sooner without the optimizing compiler.
      JAVA_TOOL_OPTIONS: "-XX:TieredStopAtLevel=1 -Djava.net.preferIPv4Stack=true",
    };
  }

  async start(yarnSite: Strings, capacityScheduler: Strings) {
    const server = join(this.dir, "server");
    writeFiles(this.dir, {
      "client/core-site.xml": siteXml({}),
      "server/core-site.xml": siteXml({ "hadoop.tmp.dir": join(this.dir, "tmp") }),
      "server/log4j.properties": LOG4J,
      "server/capacity-scheduler.xml": siteXml(capacityScheduler),
      "server/yarn-site.xml": siteXml({
        ...yarnSite,
        ...Object.fromEntries(LISTENERS),
        "yarn.nodemanager.env-whitelist": Object.keys(this.env).join(),
        "yarn.nodemanager.log-dirs": join(this.dir, "logs"),
        "yarn.nodemanager.disk-health-checker.enable": "false",
        "yarn.resourcemanager.connect.max-wait.ms": "30000",
        "yarn.resourcemanager.nodemanagers.heartbeat-interval-ms": "200",
      }),
    });
    const classPath = [server, await yarnClassPath()].join(delimiter);
    await compile("Yarn.java", classPath, server);

    const options = ["-Xmx512m", "-XX:+IgnoreUnrecognizedVMOptions", "--add-opens=java.base/java.lang=ALL-UNNAMED"];
    const main = [`-Djava.io.tmpdir=${this.dir}`, "-cp", classPath, "Yarn", join(this.clientConf, "yarn-site.xml")];
    const child = spawn("java", [...options, ...main], { cwd: this.dir, env: this.env });
    child.stderr.on("data", (text) => (this.log += text));
    const exited = once(child, "exit");
    this.end = async () => {
      child.stdin.destroy();
      const timer = setTimeout(() => child.kill("SIGKILL"), 60_000);
      const [code] = await exited.finally(() => clearTimeout(timer));
      if (code !== 0) killContainers(this.dir);
    };
    const ready = await Promise.race([once(child.stdout, "data").then(() => true), exited.then(() => false)]);
    if (!ready) throw new Error(`YARN did not start:\n${this.log}`);
  }

  /** The size in MiB of each container that the scheduler gave an application, its master first. */
  granted(applicationId: string) {
    const line = `Assigned container ${applicationId.replace("application", "container")}\\w+ of capacity <memory:(\\d+)`;
    return [...this.log.matchAll(new RegExp(line, "g"))].map((match) => Number(match[1]));
  }

  /** What the containers of the latest application wrote. */
  latestOutput() {
    const folder = join(this.dir, "logs", readdirSync(join(this.dir, "logs")).sort().at(-1));
    const files = globSync("*/std{out,err}", { cwd: folder }).sort();
    return files.map((file) => `--- ${file}\n${readFileSync(join(folder, file), "utf8")}`).join("\n");
  }

  stop() {
    return this.end();
  }
}
