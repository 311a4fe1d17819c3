import { createReadStream } from "node:fs";
import { advise, type FindingCode } from "../../../src/advise";
import { planSpark } from "../../../src/plan";
import type { startDriver } from "./driver";

type Driver = Awaited<ReturnType<typeof startDriver>>;

const ARGS = {
  sparkVersion: "3.3",
  workers: { vmSize: "Standard_E8ads_v5", count: 1 },
  workload: { concurrentApps: 1, executorCores: 2, executorMemory: "600m" },
} as const;

export const PLAN = planSpark(ARGS);

/** The heap of the driver, which stands for one executor in all jobs but those on YARN. */
export const HEAP = "600m";

export const FAULTS: { job: string; code: FindingCode; onYarn?: true }[] = [
  { job: "skewed_join", code: "join-skew" },
  { job: "spill", code: "spill" },
  { job: "small_side", code: "broadcast-candidate" },
  { job: "python_memory", code: "out-of-memory", onYarn: true },
];

export const adviseOn = (log: string) => advise(createReadStream(log));

/** Runs a job, pastes the change of its finding into the arguments, and runs it again. */
export async function cure(driver: Driver, { job, code, onYarn }: (typeof FAULTS)[number]) {
  const run = async (plan) => {
    const result = await (onYarn ? driver.onYarn(job, plan) : driver.locally(job, plan));
    return { ...result, findings: (await adviseOn(result.log)).findings };
  };
  const before = await run(PLAN);
  const change = before.findings.find((finding) => finding.code === code)?.change;
  if (change === undefined) throw new Error(`${job} has no ${code} with a change: ${JSON.stringify(before)}`);
  const plan = planSpark({ ...ARGS, sparkConf: change.sparkConf, workload: { ...ARGS.workload, ...change.workload } });
  return { before, change, plan, after: await run(plan) };
}
