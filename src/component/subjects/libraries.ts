import type { Input } from "@pulumi/pulumi";
import * as z from "zod";
import { envLine } from "../../ambari-config/shell";
import { SPARK_VERSIONS } from "../../catalog/versions";
import { type Libraries, type LibrariesArgs, prepareLibraries } from "../../libraries";
import type { SparkClusterArgs } from "../args";
import type { Checks } from "../checks";
import type { ManagedCluster, Subject } from "../description";
import { mapInput } from "../inputs";
import { joinPaths } from "./settings/values";

/** The libraries of a cluster. */
export interface ClusterLibrariesArgs extends LibrariesArgs {
  /**
   * A private index for `pip`, with its credential: `https://user:token@host/simple`. It is kept secret, and reaches
   * the nodes through private storage. An edit applies in place.
   * @default pip's own index
   */
  pipIndexUrl?: Input<string>;
}

const CLASS_PATH_KEYS = ["spark.driver.extraClassPath", "spark.executor.extraClassPath"];
const PYTHON_PATH_KEYS = ["spark.yarn.appMasterEnv.PYTHONPATH", "spark.executorEnv.PYTHONPATH"];

const INTERPRETER_KEYS = [
  "spark.pyspark.python",
  "spark.yarn.appMasterEnv.PYSPARK_PYTHON",
  "spark.yarn.appMasterEnv.PYSPARK_DRIVER_PYTHON",
];

/** Points Spark at the libraries. `children/staging.ts` brings them to the nodes. */
export const libraries: Subject<"libraries", ManagedCluster> = {
  // The library reader parses the fields.
  schema: { libraries: z.optional(z.record(z.string(), z.unknown())) },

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
    for (const name of ["PYSPARK_PYTHON", "PYSPARK_DRIVER_PYTHON"])
      types.addLine("livy2-env", name, envLine(name, interpreter));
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
  return prepareLibraries(libraries, { root, sparkVersion, privateIndex: pipIndexUrl !== undefined }, checks);
}
