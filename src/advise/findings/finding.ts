import { definedEntries } from "../../common/records";
import type { MeasuredTask, Stage } from "../log/model";
import type { Key } from "../log/settings";
import { lengthOf, rounded, sum } from "../numbers";
import type { Change, Finding, FindingCode } from "../result";
import type { Run } from "../run";
import { showCounted } from "../words";

export const MIB = 2 ** 20;

/** Less than this is noise, or not worth an edit: a time, and a share of the time in which stages ran. */
const MIN_STAKE_MS = 1000;
const MIN_STAKE_SHARE = 0.05;

export interface Cure {
  readonly remedy: string;
  readonly change?: Change;
}

/** One place where a fault shows. */
export interface Case extends Cure {
  readonly stage?: Stage;
  readonly stakeMs: number;
  readonly message: string;
  readonly evidence: Readonly<Record<string, number | undefined>>;
}

/** One finding for all the cases of a kind, told by the worst. None if together they cost little. */
export function worthTelling(code: FindingCode, run: Run, cases: readonly Case[]): Finding | undefined {
  // Stages run side by side, so their stakes can add up to more than there was.
  const stakeMs = Math.min(
    run.activeMs,
    sum(cases, (each) => each.stakeMs),
  );
  const [worst, ...others] = cases.toSorted((a, b) => b.stakeMs - a.stakeMs);
  if (worst === undefined || stakeMs < Math.max(MIN_STAKE_MS, MIN_STAKE_SHARE * run.activeMs)) return undefined;
  const stages = [...new Set([worst, ...others].flatMap(({ stage }) => stage?.id ?? []))];
  const more = stages.length > 1 ? ` The same goes for ${showCounted(stages.length - 1, "more stage")}.` : "";
  return toFinding(
    code,
    { ...worst, stakeMs, message: worst.message + more, remedy: worst.remedy + overridden(run, worst) },
    stages,
  );
}

export function toFinding(code: FindingCode, found: Case, stages: readonly number[] = []): Finding {
  const { message, remedy, change } = found;
  return {
    code,
    message,
    remedy,
    ...(change && { change }),
    secondsAtStake: rounded(found.stakeMs / 1000, 1),
    stages,
    evidence: Object.fromEntries(definedEntries(found.evidence).map(([name, value]) => [name, rounded(value)])),
  };
}

/** What the application sets while it runs wins over any default of the cluster's. */
function overridden({ log }: Run, { stage, change }: Case): string {
  const keys = Object.keys(change?.sparkConf ?? {});
  if (change?.workload?.broadcastJoinThreshold !== undefined) keys.push("spark.sql.autoBroadcastJoinThreshold");
  if (change?.workload?.skewedJoins) keys.push("spark.sql.adaptive.enabled", "spark.sql.adaptive.skewJoin.enabled");
  const key = (keys as Key[]).find((each) => stage !== undefined && stage.settings[each] !== log.settings[each]);
  return key === undefined ? "" : ` The application's code sets ${key}, which wins: change it there.`;
}

/** Runs a check on each stage. */
export function inStages({ log }: Run, check: (stage: Stage) => Omit<Case, "stage"> | undefined): Case[] {
  return log.stages.flatMap((stage) => {
    const found = check(stage);
    return found === undefined ? [] : [{ ...found, stage }];
  });
}

export function measured(stage: Stage): MeasuredTask[] {
  return stage.tasks.filter((task): task is MeasuredTask => task.runMs !== undefined);
}

/** The part of a stage's own time that stands for so much time of its tasks. */
export function shareOfStage(stage: Stage, taskMs: number): number {
  return stage.totals.runMs === 0 ? 0 : lengthOf(stage) * Math.min(1, taskMs / stage.totals.runMs);
}

/** A size as Spark reads it. `bytes` is a whole number of KiB. */
export function sparkSize(bytes: number): string {
  if (bytes % (1024 * MIB) === 0) return `${bytes / (1024 * MIB)}g`;
  return bytes % MIB === 0 ? `${bytes / MIB}m` : `${bytes / 1024}k`;
}

export function powerOfTwoBelow(value: number): number {
  return 2 ** Math.floor(Math.log2(value));
}
