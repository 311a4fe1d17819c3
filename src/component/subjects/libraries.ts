import type { Input } from "@pulumi/pulumi";
import * as z from "zod";
import { envLine } from "../../ambari-config/shell";
import { SPARK_VERSIONS } from "../../catalog/versions";
import { type Findings, formatPath } from "../../diagnostics";
import { type Libraries, type LibrariesArgs, prepareLibraries } from "../../libraries";
import type { SettingValue } from "../../plan";
import type { SparkClusterArgs } from "../args";
import type { Checks } from "../checks";
import type { ManagedCluster, Subject, UncheckedCluster } from "../description";
import { mapInput } from "../inputs";
import { checkClasses } from "./named-classes";
import { thriftConfigurations } from "./settings/thrift";
import { CLASS_PATH_KEYS, joinPaths } from "./settings/values";

/** The libraries of a cluster. */
export interface ClusterLibrariesArgs extends LibrariesArgs {
  /**
   * A private index for `pip`, with its credential: `https://user:token@host/simple`. It is kept secret, and reaches
   * the nodes through private storage. An edit applies in place.
   * @default pip's own index
   */
  pipIndexUrl?: Input<string>;
}

const PYTHON_PATH_KEYS = ["spark.yarn.appMasterEnv.PYTHONPATH", "spark.executorEnv.PYTHONPATH"];

/** Spark takes this before any variable. */
const PYTHON = "spark.pyspark.python";
const PYTHON_VARIABLES = ["spark.yarn.appMasterEnv.PYSPARK_PYTHON", "spark.executorEnv.PYSPARK_PYTHON"];
/** On the driver, this comes even before `PYTHON`. */
const DRIVER_PYTHON = "spark.pyspark.driver.python";
const DRIVER_VARIABLE = "spark.yarn.appMasterEnv.PYSPARK_DRIVER_PYTHON";

/** What is pointed at the cluster's own Python: these settings, and these variables of Livy's. */
const INTERPRETER_KEYS = [PYTHON, "spark.yarn.appMasterEnv.PYSPARK_PYTHON", DRIVER_VARIABLE];
const INTERPRETER_ENV = ["PYSPARK_PYTHON", "PYSPARK_DRIVER_PYTHON"];

/** Points Spark at the libraries. `children/staging.ts` brings them to the nodes. */
export const libraries: Subject<"libraries", ManagedCluster> = {
  // The library reader parses the fields.
  schema: { libraries: z.optional(z.record(z.string(), z.unknown())) },

  check(cluster) {
    checkNamedClasses(cluster);
    checkInterpreter(cluster);
  },

  configure({ libraries: staged }, { types, sparkDefaults }) {
    if (staged === undefined) return;
    const append = (keys: readonly string[], entries: readonly string[]): void => {
      for (const key of entries.length > 0 ? keys : []) {
        sparkDefaults[key] = mapInput<unknown, string>(sparkDefaults[key] ?? "", (own) =>
          joinPaths(String(own), entries),
        );
      }
    };
    append(CLASS_PATH_KEYS, staged.classPath);
    append(PYTHON_PATH_KEYS, staged.pythonPath);

    const { interpreter } = staged;
    if (interpreter === undefined) return;
    for (const key of INTERPRETER_KEYS) sparkDefaults[key] ??= interpreter;
    for (const name of INTERPRETER_ENV) types.addLine("livy2-env", name, envLine(name, interpreter));
  },

  describe: (cluster) => ({ desired: { libraries: cluster.libraries?.contents ?? {} } }),
};

export function readLibraries(args: Partial<SparkClusterArgs>, root: string, checks: Checks): Libraries | undefined {
  if (args.libraries === undefined) return undefined;
  const { pipIndexUrl, ...libraries } = args.libraries;
  const path = "libraries.pipIndexUrl";
  checks.text(path, pipIndexUrl, (url) => {
    if (/^https?:\/\/\S+$/.test(url) && URL.canParse(url)) return;
    checks.refuse("invalid-argument", path, "must be an http(s) address, with special characters percent-encoded.");
  });
  // A wrong version has been reported. The files are still worth a look.
  const sparkVersion = SPARK_VERSIONS.find((version) => version === args.sparkVersion) ?? SPARK_VERSIONS[0];
  const indexUrl = typeof pipIndexUrl === "string" ? pipIndexUrl : undefined;
  return prepareLibraries(libraries, { root, sparkVersion, privateIndex: pipIndexUrl !== undefined, indexUrl }, checks);
}

function checkNamedClasses({ args, plan, libraries: staged, checks }: UncheckedCluster): void {
  if (plan === undefined || (!staged && checks.isMalformed("libraries") && args.libraries !== undefined)) return;
  const sources = { ...plan, staged };
  checkClasses(plan.sparkDefaults, (key) => formatPath(["sparkConf", key]), sources, checks);
  for (const [type, own] of thriftConfigurations(args)) {
    checkClasses(own, (key) => formatPath(["configurations", type, key]), sources, checks);
  }
}

function checkInterpreter({ args, plan, libraries: staged, checks }: UncheckedCluster): void {
  if (staged?.interpreter === undefined) return;
  const isSet = (key: string): boolean => {
    const value = args.sparkConf?.[key] ?? plan?.sparkDefaults[key];
    return value !== undefined && value !== staged.interpreter;
  };
  const own = [PYTHON, DRIVER_PYTHON].filter(isSet);
  for (const key of own) warnOfOwnPython(formatPath(["sparkConf", key]), checks);
  if (own.includes(PYTHON)) return;
  const outranked = [...PYTHON_VARIABLES, DRIVER_VARIABLE].filter(isSet).map((key) => formatPath(["sparkConf", key]));
  const variables = INTERPRETER_ENV.filter((name) => args.sparkEnv?.[name] !== undefined);
  for (const path of [...outranked, ...variables.map((name) => `sparkEnv.${name}`)]) {
    const message = `${path} has no effect: the environment of libraries.pip and libraries.conda outranks it.`;
    checks.warn("library-overridden", `${message} To use another Python, set ${PYTHON}.`, { path });
  }
}

function warnOfOwnPython(path: string, findings: Findings): void {
  const message = `${path} names another Python, which lacks the packages of libraries.pip and libraries.conda.`;
  findings.warn("library-overridden", `${message} Take it out to use them.`, { path });
}

export function jobSettingPath(key: string): string {
  return `job(${formatPath(["conf", key])})`;
}

/** A job's own settings replace the cluster's. Its paths get the staged folders back, and its Python is the one in force. */
export function withLibraries(
  conf: Readonly<Record<string, SettingValue>>,
  staged: Libraries,
  findings: Findings,
): Record<string, SettingValue> {
  const result = { ...conf };
  for (const [keys, entries] of [
    [CLASS_PATH_KEYS, staged.classPath],
    [PYTHON_PATH_KEYS, staged.pythonPath],
  ] as const) {
    for (const key of keys) if (typeof conf[key] === "string") result[key] = joinPaths(conf[key], entries);
  }
  for (const [inForce, ...variables] of [
    [PYTHON, ...PYTHON_VARIABLES],
    [DRIVER_PYTHON, DRIVER_VARIABLE],
  ] as const) {
    const key = [inForce, ...variables].find((each) => conf[each] !== undefined);
    const python = key === undefined ? undefined : conf[key];
    if (key === undefined || python === undefined || [undefined, python].includes(staged.interpreter)) continue;
    warnOfOwnPython(jobSettingPath(key), findings);
    result[inForce] = python;
  }
  return result;
}
