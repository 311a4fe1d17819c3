import { execFile, spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { digest } from "../../support/archives";
import { cached, hasTools } from "../../support/tools";

const run = promisify(execFile);

const SUBJECT = "Spark on YARN";

/** PySpark 3.3 does not run on a later Python, and the staging script is written for HDInsight's 3.8. */
const PYTHON_PROBE = "import ensurepip, sys; assert (3, 8) <= sys.version_info < (3, 11); print(sys.executable)";

function findPython() {
  const pyenv = join(process.env.PYENV_ROOT ?? join(homedir(), ".pyenv"), "versions");
  const installed = existsSync(pyenv) ? readdirSync(pyenv).filter((name) => /^3\.(8|9|10)\./.test(name)) : [];
  const candidates = ["python3.8", "python3.9", "python3.10", "python3"].concat(
    installed
      .sort((a, b) => a.localeCompare(b, "en", { numeric: true }))
      .map((name) => join(pyenv, name, "bin/python")),
  );
  for (const candidate of candidates) {
    const { status, stdout } = spawnSync(candidate, ["-c", PYTHON_PROBE], { encoding: "utf8" });
    if (status === 0) return stdout.trim();
  }
}

function findJavaHome() {
  const { stderr } = spawnSync("java", ["-XshowSettings:properties", "-version"], { encoding: "utf8" });
  if (/java\.specification\.version = (1\.8|11|17)$/m.test(stderr)) return /java\.home = (.*)/.exec(stderr)[1];
}

/** A Java and a Python that Spark 3.3 runs on. Says what is skipped; CI allows no skip. */
export function findRuntimes() {
  if (!hasTools(SUBJECT, "java", "javac", "mvn", "python3")) return undefined;
  const [javaHome, python] = [findJavaHome(), findPython()];
  if (javaHome && python) return { javaHome, python };
  const missing = javaHome ? "Python 3.8, 3.9 or 3.10 with venv, on PATH or in pyenv" : "Java 8, 11 or 17 on PATH";
  if (process.env.CI) throw new Error(`${SUBJECT} needs ${missing}`);
  console.warn(`Skipped: ${SUBJECT} needs ${missing}.`);
}

/** The class path of YARN's daemons. They are fetched once. */
export async function yarnClassPath() {
  const pom = join(__dirname, "pom.xml");
  const folder = await cached(`yarn-daemons-${digest(readFileSync(pom)).slice(0, 12)}`, (target) => {
    console.warn(`Fetching YARN into ${target}, once.`);
    const goal = "org.apache.maven.plugins:maven-dependency-plugin:3.6.1:copy-dependencies";
    return run("mvn", ["--batch-mode", "--quiet", "--file", pom, goal, `-DoutputDirectory=${target}`]);
  });
  return join(folder, "*");
}

/** Compiles a source file of this folder for Java 8, which HDInsight runs. */
export function compile(source: string, classPath: string, into: string) {
  const options = ["-source", "8", "-target", "8", "-proc:none", "-cp", classPath, "-d", into];
  return run("javac", [...options, join(__dirname, source)]);
}
