import type { SettingsBuilder } from "../../../ambari-config/builder";
import { levelLine } from "../../../ambari-config/log-levels";
import { envLine } from "../../../ambari-config/shell";
import { definedEntries } from "../../../common/records";
import { formatPath } from "../../../diagnostics";
import { encodeProperty } from "../../../plan/settings";
import type { Text, UncheckedCluster } from "../../description";
import { checkKey, joinPaths, render } from "./values";

const LOG_LEVELS = ["ALL", "TRACE", "DEBUG", "INFO", "WARN", "ERROR", "FATAL", "OFF"];

/** `spark-env.sh`. A client-mode driver gets its Python path from nowhere else. */
export function addEnvironment({ args, libraries, checks }: UncheckedCluster, types: SettingsBuilder<Text>): void {
  const interpreter = libraries?.interpreter;
  // This line can only be written through the gateway, and costs a restart. So jars alone go without it.
  const pythonPath = (args.libraries?.python?.length && libraries?.pythonPath) || [];
  const implied = {
    PYTHONPATH: pythonPath.length > 0 ? "" : undefined,
    PYSPARK_PYTHON: interpreter,
    PYSPARK3_PYTHON: interpreter,
  };
  for (const [name, value] of [...definedEntries(implied), ...definedEntries(args.sparkEnv)]) {
    const path = formatPath(["sparkEnv", name]);
    checkKey(path, name, /^[A-Za-z_]\w*$/, "letters, digits and underscores, not starting with a digit", checks);
    checks.scalar(path, value, (text) => {
      if (text.includes("\0"))
        checks.refuse("unsafe-value", path, "holds a NUL character, which no variable can. Take it out.");
    });
    const format = (text: string): string =>
      name === "PYTHONPATH"
        ? `${envLine(name, joinPaths(text, pythonPath))}"\${PYTHONPATH:+:$PYTHONPATH}"`
        : envLine(name, text);
    types.addLine("spark2-env", name, render(name, value, format));
  }
}

export function addLogLevels({ args, checks }: UncheckedCluster, types: SettingsBuilder<Text>): void {
  for (const [logger, level] of definedEntries(args.logLevels)) {
    const path = formatPath(["logLevels", logger]);
    checkKey(path, logger, /^[\w$-]+(\.[\w$-]+)*$/, 'a logger\'s name, such as "org.apache.spark", or "root"', checks);
    checks.text(path, level, (text, shown) => {
      if (LOG_LEVELS.includes(text.toUpperCase())) return;
      checks.refuse("invalid-argument", path, `must be one of ${LOG_LEVELS.join(", ")}, not ${shown}.`);
    });
    const format = (text: string): string => levelLine(logger, text.toUpperCase());
    types.addLine("spark2-log4j-properties", logger, render("", level, format));
  }
}

export function addMetrics({ args, checks }: UncheckedCluster, types: SettingsBuilder<Text>): void {
  for (const [key, value] of definedEntries(args.metrics)) {
    const path = formatPath(["metrics", key]);
    const allowed = 'an instance, then "sink" or "source", a name and an option, such as "*.sink.csv.period"';
    checkKey(path, key, /^(\*|\w+)\.(sink|source)\.[\w-]+\.[\w.-]+$/, allowed, checks);
    checks.scalar(path, value, () => undefined);
    types.addLine(
      "spark2-metrics-properties",
      key,
      render(key, value, (text) => `${key}=${encodeProperty(text)}`),
    );
  }
}
