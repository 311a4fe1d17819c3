// What `advise` is worth on real Spark: its cures, its estimates, and its speed beside the history server.
// Name `cures`, `replay` or `speed` to run only that part.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { adviseOn, cure, FAULTS, HEAP, PLAN } from "../test/full/advise/cures";
import { startDriver } from "../test/full/advise/driver";
import { findRuntimes } from "../test/full/spark-on-yarn/tools";
import { speed } from "./advise/speed";
import { percent, table } from "./support/table";

type Driver = Awaited<ReturnType<typeof startDriver>>;

async function cures(driver: Driver): Promise<void> {
  const rows = [];
  for (const fault of FAULTS) {
    // The first run of a query also compiles it.
    if (!fault.onYarn) await driver.locally(fault.job, PLAN);
    const { before, change, after } = await cure(driver, fault);
    const times = [before, after].map(({ seconds, error }) => `${error ? "fails after " : ""}${seconds.toFixed(1)} s`);
    rows.push([fault.code, `\`${JSON.stringify(change)}\``, ...times]);
  }
  table(["Finding", "Change", "Before", "After"], rows);
}

/** Tasks that wait can have any number of slots here. Those that compute can have only the machine's two cores. */
async function replay(driver: Driver): Promise<void> {
  const rows = [];
  for (const [job, slots, multiple] of [
    ["waiting", 4, 0.5],
    ["waiting", 4, 2],
    ["healthy", 2, 0.5],
    ["healthy", 1, 2],
    ["skewed_join", 2, 0.5],
    ["skewed_join", 1, 2],
  ] as const) {
    const on = async (count: number) =>
      adviseOn((await driver.locally(job, PLAN, { "spark.master": `local[${count}]` })).log);
    await on(slots);
    const { estimates, reason } = (await on(slots)).whatIf;
    const estimate = estimates.find(({ workers }) => workers === multiple);
    const real = (await on(slots * multiple)).application.seconds;
    const said = estimate
      ? [
          `${estimate.seconds} s (${estimate.leastSeconds} to ${estimate.mostSeconds})`,
          percent(estimate.seconds / real - 1),
        ]
      : [reason, ""];
    rows.push([job, `${slots} to ${slots * multiple}`, `${real} s`, ...said]);
  }
  table(["Job", "Slots", "Real", "Estimate", "Error"], rows);
}

async function main(): Promise<void> {
  const runs = (part: string): boolean => process.argv.length <= 2 || process.argv.includes(part);
  const dir = mkdtempSync(join(tmpdir(), "spark-advise-"));
  try {
    const driver = await startDriver(dir, findRuntimes(), HEAP);
    let sample: string;
    try {
      await driver.locally("tables", PLAN);
      if (runs("cures")) await cures(driver);
      if (runs("replay")) await replay(driver);
      sample = (await driver.locally("many_tasks", PLAN)).log;
    } finally {
      await driver.stop();
    }
    if (runs("speed") && !(await speed(sample, dir))) process.exitCode = 1;
  } finally {
    rmSync(dir, { recursive: true, force: true });
  }
}

void main();
