// The real programs of an HDInsight 5.1 node, and a real blob service. Each is installed once.
import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { cached } from "../tools";

const run = promisify(execFile);

/** The `bin` folder of a conda-forge environment with these packages. */
async function fromCondaForge(...specs: string[]): Promise<string> {
  const folder = await cached(specs.join("-").replaceAll("=", "-"), (target) => {
    const options = ["--yes", "--quiet", "--no-pyc", "--override-channels", "--channel", "conda-forge"];
    return run("micromamba", ["create", ...options, "--prefix", join(target, "env"), ...specs]);
  });
  return join(folder, "env/bin");
}

/** A folder with `bash`, `java` and `python` in the versions of Ubuntu 18.04 and HDInsight 5.1. */
export const nodePrograms = () => fromCondaForge("bash=4.4.18", "openjdk=8", "python=3.8.13");

/** A folder with `uv`. */
export async function uvFolder(): Promise<string> {
  const folder = await cached("uv-0.9.5", (target) =>
    run("python3", ["-m", "pip", "install", "--quiet", "--no-compile", "--target", target, "uv==0.9.5"]),
  );
  return join(folder, "bin");
}

/** The class path of `hadoop fs`, with the driver for `wasb://`. */
export async function hadoopClassPath(): Promise<string> {
  const folder = await cached("hadoop-shell-3.3.4", (target) => {
    const goal = "org.apache.maven.plugins:maven-dependency-plugin:3.6.1:copy-dependencies";
    const pom = join(__dirname, "pom.xml");
    return run("mvn", ["--batch-mode", "--quiet", "--file", pom, goal, `-DoutputDirectory=${target}`]);
  });
  return join(folder, "*");
}

/** The script that starts Azurite's blob service. */
export async function azuriteScript(): Promise<string> {
  const folder = await cached("azurite-3.33.0", (target) =>
    run("npm", ["install", "--ignore-scripts", "--no-audit", "--no-fund", "--prefix", target, "azurite@3.33.0"]),
  );
  return join(folder, "node_modules/azurite/dist/src/blob/main.js");
}
