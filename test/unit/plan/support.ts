import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { ArgumentError, planSpark } from "../../../src/plan";

/** A plan for four E8ads_v5 workers and two applications, but for what `args` says. */
export function plan(args = {}) {
  const workers = { vmSize: "E8ads_v5", count: 4, ...args.workers };
  return planSpark({ sparkVersion: "3.3", ...args, workers, workload: { concurrentApps: 2, ...args.workload } });
}

/** The problems that `action` throws. */
export function thrown(action) {
  try {
    action();
  } catch (error) {
    if (error instanceof ArgumentError) return error.problems;
    throw error;
  }
  return [];
}

export const problems = (args) => thrown(() => plan(args));
export const codes = (findings) => findings.map((finding) => finding.code);

/** Writes a file that lasts for one test, and returns its path. */
export function tempFile(content, name = "spark.conf") {
  const folder = mkdtempSync(join(tmpdir(), "hdinsight-spark-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}
