import { definedEntries } from "../../common/records";
import { formatPath } from "../../diagnostics";
import type { Libraries } from "../../libraries";
import { levelLine } from "../../live";
import { encodeProperty } from "../../plan/settings";
import type { SparkClusterArgs } from "../args/cluster";
import type { Checks } from "../checks/checks";
import type { ClusterSettings } from "./cluster-settings";
import { joinPaths } from "./spark-defaults";
import { checkKey, render, shellWord } from "./values";

type Args = Partial<SparkClusterArgs>;

const LOG_LEVELS = ["ALL", "TRACE", "DEBUG", "INFO", "WARN", "ERROR", "FATAL", "OFF"];

/** `spark-env.sh`, and Livy's counterpart. A client-mode driver gets its Python path from nowhere else. */
export function addEnvironment(
  args: Args,
  libraries: Libraries | undefined,
  into: ClusterSettings,
  checks: Checks,
): void {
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
      if (/\p{Cc}/u.test(text)) checks.refuse("unsafe-value", path, "holds a line break or another control character.");
    });
    const format = (text: string): string =>
      name === "PYTHONPATH"
        ? `export PYTHONPATH=${shellWord(joinPaths(text, pythonPath))}"\${PYTHONPATH:+:$PYTHONPATH}"`
        : `export ${name}=${shellWord(text)}`;
    into.addLine("spark2-env", name, render(name, value, format));
  }
  if (interpreter === undefined) return;
  for (const name of ["PYSPARK_PYTHON", "PYSPARK_DRIVER_PYTHON"]) {
    into.addLine("livy2-env", name, `export ${name}=${shellWord(interpreter)}`);
  }
}

export function addLogLevels({ logLevels }: Args, into: ClusterSettings, checks: Checks): void {
  for (const [logger, level] of definedEntries(logLevels)) {
    const path = formatPath(["logLevels", logger]);
    checkKey(path, logger, /^[\w$-]+(\.[\w$-]+)*$/, 'a logger\'s name, such as "org.apache.spark", or "root"', checks);
    checks.text(path, level, (text, shown) => {
      if (LOG_LEVELS.includes(text.toUpperCase())) return;
      checks.refuse("invalid-argument", path, `must be one of ${LOG_LEVELS.join(", ")}, not ${shown}.`);
    });
    const format = (text: string): string => levelLine(logger, text.toUpperCase());
    into.addLine("spark2-log4j-properties", logger, render("", level, format));
  }
}

export function addMetrics({ metrics }: Args, into: ClusterSettings, checks: Checks): void {
  for (const [key, value] of definedEntries(metrics)) {
    const path = formatPath(["metrics", key]);
    const allowed = 'an instance, then "sink" or "source", a name and an option, such as "*.sink.csv.period"';
    checkKey(path, key, /^(\*|\w+)\.(sink|source)\.[\w-]+\.[\w.-]+$/, allowed, checks);
    checks.scalar(path, value, () => undefined);
    into.addLine(
      "spark2-metrics-properties",
      key,
      render(key, value, (text) => `${key}=${encodeProperty(text)}`),
    );
  }
}
