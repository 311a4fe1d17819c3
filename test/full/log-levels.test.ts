import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { levelLine } from "../../src/ambari-config/log-levels";
import { mergeFor } from "../../src/ambari-config/additive";
import { folderWith } from "../support/libraries";
import { sparkHome } from "../support/spark";
import { hasTools } from "../support/tools";

const LEVELS = {
  root: "ERROR",
  "org.sparkproject.jetty": "DEBUG",
  "org.apache.parquet": "TRACE",
  "com.acme": "WARN",
  "com.acme.io": "INFO",
};

const PROBE = `import org.apache.logging.log4j.LogManager;
public class Probe {
  public static void main(String[] names) {
    for (String name : names) System.out.println(LogManager.getLogger(name.equals("root") ? "" : name).getLevel());
    LogManager.getLogger("com.acme").warn("appended");
  }
}`;

const CONSOLE = "appender.console.type = Console\nappender.console.name = console\n";
const NAMED = ["jetty", "parquet1"]
  .map((id, index) => `logger.${id}.name = ${Object.keys(LEVELS)[index + 1]}\nlogger.${id}.level = warn\n`)
  .join("");
const ROOT = "rootLogger.level = info\nrootLogger.appenderRef.out.ref = console\n";
const VERSION_1 = `log4j.appender.console=org.apache.log4j.ConsoleAppender
log4j.appender.console.layout=org.apache.log4j.PatternLayout
log4j.appender.console.layout.ConversionPattern=%m%n
log4j.logger.org.sparkproject.jetty=WARN\n`;

describe.runIf(hasTools("Log levels on Spark's own Log4j", "java", "python3"))(
  "on Spark's own Log4j, levels win and appenders stay",
  () => {
    test.each([
      ["that names the loggers already", "log4j.configurationFile", CONSOLE + ROOT + NAMED],
      ["with the root in one line", "log4j.configurationFile", `${CONSOLE}rootLogger = INFO, console\n`],
      ["with a list of its loggers", "log4j.configurationFile", `${CONSOLE}${ROOT}loggers = jetty, parquet1\n${NAMED}`],
      ["of Log4j 1, with rootCategory", "log4j.configuration", `log4j.rootCategory=INFO, console\n${VERSION_1}`],
      [
        "of Log4j 1, with rootLogger and CRLF",
        "log4j.configuration",
        `log4j.rootLogger=INFO,console\n${VERSION_1}`.replaceAll("\n", "\r\n"),
      ],
    ])("in a file %s", async (_, property, shipped) => {
      const merge = mergeFor("spark2-log4j-properties", "content");
      const addition = Object.entries(LEVELS)
        .map(([logger, level]) => levelLine(logger, level))
        .join("\n");
      const merged = merge.add(shipped, addition);
      expect([merge.holds(merged, {}, addition), merge.remove(merged, {})]).toEqual([true, shipped]);

      const folder = folderWith({ "Probe.java": PROBE, "log.properties": merged });
      const classPath = ["api", "core", "1.2-api"].map(async (part) =>
        join(await sparkHome(), `jars/log4j-${part}-2.17.2.jar`),
      );
      const args = [
        "-cp",
        (await Promise.all(classPath)).join(":"),
        `-D${property}=file:${folder}/log.properties`,
        "Probe.java",
      ];
      const output = execFileSync("java", [...args, ...Object.keys(LEVELS)], { cwd: folder, encoding: "utf8" });
      expect(output.trim().split("\n")).toEqual([...Object.values(LEVELS), "appended"]);
    });
  },
);
