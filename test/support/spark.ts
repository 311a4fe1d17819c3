import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { cached } from "./tools";

/** The folder of a real Spark distribution (`SPARK_HOME`). PyPI's `pyspark` is a whole one; it is installed once. */
export async function sparkHome(version = "3.3.1"): Promise<string> {
  const folder = await cached(`pyspark-${version}`, async (target) => {
    console.warn(`Installing Spark ${version} into ${target}. This takes about two minutes, once.`);
    const options = ["--quiet", "--disable-pip-version-check", "--no-compile", "--target", target];
    await promisify(execFile)("python3", ["-m", "pip", "install", ...options, `pyspark==${version}`]);
  });
  return join(folder, "pyspark");
}
