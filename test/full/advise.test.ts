// `advise` on logs that real Spark writes.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { advise, EventLogError } from "../../src/advise";
import { adviseOn, cure, FAULTS, HEAP, PLAN } from "./advise/cures";
import { startDriver } from "./advise/driver";
import { findRuntimes } from "./spark-on-yarn/tools";

const runtimes = findRuntimes();

describe.skipIf(!runtimes)("on real Spark", () => {
  const dir = mkdtempSync(join(tmpdir(), "spark-advise-"));
  let driver: Awaited<ReturnType<typeof startDriver>>;
  beforeAll(async () => {
    driver = await startDriver(dir, runtimes, HEAP);
    await driver.locally("tables", PLAN);
  });
  afterAll(() => driver?.stop().finally(() => rmSync(dir, { recursive: true, force: true })));

  test.each(FAULTS)("$code is found, and is gone with its change", async (fault) => {
    const { plan, before, after } = await cure(driver, fault);
    expect([plan.warnings, Boolean(before.error), after.error]).toEqual([
      [],
      fault.code === "out-of-memory",
      undefined,
    ]);
    expect(after.findings.map(({ code }) => code)).not.toContain(fault.code);
  });

  test.each(["none", "zstd", "lz4", "snappy"])(
    "a healthy job has Spark's counts and no finding, with codec %s",
    async (codec) => {
      const compressed = { "spark.eventLog.compress": "true", "spark.eventLog.compression.codec": codec };
      const { log, counts } = await driver.locally("healthy", PLAN, codec === "none" ? {} : compressed);
      expect(await adviseOn(log)).toMatchObject({
        application: { ...counts, complete: true },
        findings: [],
        notes: [],
      });

      const bytes = readFileSync(log);
      const damaged = fc.asyncProperty(
        fc.nat(bytes.length - 1),
        fc.nat(255),
        fc.nat(2 * bytes.length),
        async (at, value, cut) => {
          const copy = Buffer.from(bytes).fill(value, at, at + 1);
          await advise(copy.subarray(0, cut)).catch((error) => expect(error).toBeInstanceOf(EventLogError));
        },
      );
      await fc.assert(damaged, { seed: 1, numRuns: 100 });
    },
  );
});
