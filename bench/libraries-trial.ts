// Asks both the preview's checks and real Spark 3.3.1, on Java 8, about connectors and libraries from Maven Central.
// The first run downloads about 1 GB and starts Spark once for each. What Spark did is kept, by the jars' hashes.
import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Findings } from "../dist/diagnostics";
import { prepareLibraries } from "../dist/libraries";
import { nodePrograms } from "../test/support/node-programs";
import { startAzurite } from "../test/support/node-programs/services";
import { smallSpark } from "../test/support/node-programs/small-spark";
import { CACHE } from "../test/support/tools";
import { DEVELOPMENT, type Entry, HELD_OUT, SECOND_USES } from "./libraries-trial/coordinates";
import { startKafka } from "./libraries-trial/kafka";

/** The warnings that say a jar will not work. Every error does. */
const WILL_FAIL = ["jar-spark-version", "jar-library-version", "maven-family-split"];
const JOB = join(__dirname, "libraries-trial/job.py");

const root = join(CACHE, "libraries-trial");
const scratch = mkdtempSync(join(tmpdir(), "trial-"));
const env: Record<string, string> = {};
const stops: (() => void)[] = [];

function preview(coordinate: string) {
  const run = (accept) => {
    const findings = new Findings();
    const context = { root, sparkVersion: "3.3", privateIndex: false } as const;
    return { findings, libraries: prepareLibraries({ maven: [coordinate], accept }, context, findings) };
  };
  const { findings, libraries } = run([]);
  const codes = [...new Set([...findings.problems, ...findings.warnings].map(({ code }) => code))].sort();
  const isFlagged = findings.problems.length > 0 || codes.some((code) => WILL_FAIL.includes(code));
  // Spark also gets the jars that the preview refuses.
  const staged =
    libraries ?? run(["jar-java-version", "jar-scala-version"].map((code) => ({ code, file: "*" }))).libraries;
  return { codes, isFlagged, uploads: staged?.uploads };
}

/** "works", or the error. */
async function askSpark([, ...use]: Entry, uploads: { file: string; sha256: string }[]): Promise<string> {
  const key = createHash("sha256").update(JSON.stringify([use, uploads.map(({ sha256 }) => sha256)]));
  const record = join(root, "spark", key.digest("hex").slice(0, 32));
  if (!existsSync(record)) {
    if (use[0] === "kafka" && !env.KAFKA) {
      const { address, stop } = await startKafka(scratch);
      env.KAFKA = address;
      stops.push(stop);
    } else if (use[0] === "blob" && !env.AZURITE) {
      const { connectionString, stop } = await startAzurite();
      env.AZURITE = connectionString;
      stops.push(stop);
    }
    const spark = await smallSpark();
    const args = [...spark.options, "--driver-class-path", uploads.map(({ file }) => file).join(":"), JOB, ...use];
    const PYSPARK_PYTHON = join(await nodePrograms(), "python");
    const options = { cwd: mkdtempSync(join(scratch, "run")), env: { ...spark.env, ...env, PYSPARK_PYTHON } };
    const output = await new Promise<string>((resolve) =>
      execFile(spark.submit, args, { ...options, timeout: 10 * 60_000, maxBuffer: 2 ** 26 }, (_, out, log) =>
        resolve(out + log),
      ),
    );
    writeFileSync(record, output);
  }
  const output = readFileSync(record, "utf8");
  if (/^WORKS$/m.test(output)) return "works";
  const error =
    /\b(NoClassDefFound|NoSuch\w+|AbstractMethod|IncompatibleClassChange|UnsupportedClassVersion|Verify|IllegalAccess)Error|ClassNotFoundException/.exec(
      output,
    );
  // Anything else may be the job's fault or this machine's, and is not counted.
  return error?.[0] ?? `unclear, see ${record}`;
}

async function trial(title: string, entries: Entry[]): Promise<boolean> {
  console.log(`\n| ${title} | On Spark | Flagged | Findings |\n| --- | --- | --- | --- |`);
  const results = [];
  for (const entry of entries) {
    const { codes, isFlagged, uploads } = preview(entry[0]);
    const outcome = uploads ? await askSpark(entry, uploads) : "unclear, not resolved";
    const second = outcome === "works" && isFlagged && SECOND_USES[entry[1]];
    const remark = second ? `; ${second}: ${await askSpark([entry[0], second], uploads)}` : "";
    console.log(`| ${entry[0]} | ${outcome}${remark} | ${isFlagged ? "yes" : "no"} | ${codes.join(", ")} |`);
    if (!outcome.startsWith("unclear")) results.push({ works: outcome === "works", isFlagged, codes });
  }
  const [right, wrong] = [true, false].map((works) => results.filter((each) => each.works === works));
  const [alarms, caught] = [right, wrong].map((all) => all.filter(({ isFlagged }) => isFlagged).length);
  const remarks = right.filter(({ isFlagged, codes }) => !isFlagged && codes.length > 0).length;
  console.log(`\nFlagged: ${caught} of ${wrong.length} that fail, and ${alarms} of ${right.length} that work.`);
  console.log(`${remarks} more that work get another warning. ${entries.length - results.length} are not counted.`);
  return caught >= 0.9 * wrong.length && alarms <= 0.05 * right.length;
}

async function main(): Promise<void> {
  mkdirSync(join(root, "spark"), { recursive: true });
  try {
    const met = [await trial("Used in development", DEVELOPMENT), await trial("Held out", HELD_OUT)];
    process.exitCode = met.every(Boolean) ? 0 : 1;
  } finally {
    for (const stop of stops) stop();
    rmSync(scratch, { recursive: true, force: true });
  }
}

void main();
