import { type ArmAutoscale, type Autoscale, autoscaleRange, toArmAutoscale } from "../../catalog/autoscale";
import { canonicalVmSize } from "../../catalog/vm-sizes";
import type { DesiredCluster } from "../desired";
import { LiveError } from "../errors";
import { replaceAdvice } from "../recovery";
import type { LiveContext } from "../context";
import type { Arm, LiveCluster } from "./arm";

type Workers = DesiredCluster["workers"];

/** Refuses to write a plan to workers that it was not made for. */
export function checkWorkerSize(cluster: LiveCluster, { workerVmSize, guardUrn }: DesiredCluster): void {
  if (workerVmSize === undefined || cluster.workerVmSize === undefined) return;
  const [live, planned] = [canonicalVmSize(cluster.workerVmSize), canonicalVmSize(workerVmSize)];
  if (live === planned) return;
  throw new LiveError(
    "cluster-outdated",
    `The workers of ${cluster.name} are ${live}, and the plan is for ${planned}, so nothing was changed. ` +
      `Set workers.vmSize to "${live}"${guardUrn === undefined ? "." : `, or replace the cluster. ${replaceAdvice(guardUrn)}`}`,
  );
}

/** The changes that take no worker away, which come before the settings that count on the workers. */
export async function grow(arm: Arm, workers: Workers, context: LiveContext): Promise<void> {
  if ("count" in workers) {
    await setAutoscale(arm, undefined, context, () => true);
    await resize(arm, workers.count, context, (cluster) => cluster.workerCount < workers.count);
    return;
  }
  const next = autoscaleRange(workers.autoscale);
  await setAutoscale(arm, workers.autoscale, context, ({ autoscale, workerCount }) => {
    const now = autoscale ? autoscaleRange(fromArm(autoscale)) : { min: workerCount, max: workerCount };
    return next.min >= now.min && next.max >= now.max;
  });
}

/** The changes that are left, which come after the settings have stopped counting on the workers. */
export async function shrink(arm: Arm, workers: Workers, context: LiveContext): Promise<void> {
  if ("count" in workers) await resize(arm, workers.count, context, () => true);
  else await setAutoscale(arm, workers.autoscale, context, () => true);
}

export function observeWorkers({ autoscale, workerCount }: LiveCluster, desired: Workers): Workers {
  if (autoscale === undefined) return { count: workerCount };
  return "autoscale" in desired && sameRule(autoscale, desired.autoscale) ? desired : { autoscale: fromArm(autoscale) };
}

async function resize(
  arm: Arm,
  count: number,
  context: LiveContext,
  due: (cluster: LiveCluster) => boolean,
): Promise<void> {
  await arm.change(async (cluster) => {
    if (cluster.workerCount === count || !due(cluster)) return;
    context.progress(`Resizing from ${cluster.workerCount} to ${count} workers`);
    await arm.operate("the resize", (options) =>
      arm.client.clusters.beginResize(...arm.target, "workernode", { targetInstanceCount: count }, options),
    );
    await arm.verify(`${count} workers`, ({ workerCount }) => workerCount === count);
  });
}

async function setAutoscale(
  arm: Arm,
  rule: Autoscale | undefined,
  context: LiveContext,
  due: (cluster: LiveCluster) => boolean,
): Promise<void> {
  await arm.change(async (cluster) => {
    if (sameRule(cluster.autoscale, rule) || !due(cluster)) return;
    context.progress(rule ? "Setting the autoscale rule" : "Turning autoscale off");
    const body = rule ? { autoscale: toArmAutoscale(rule) } : {};
    await arm.operate("the change of autoscale", (options) =>
      arm.client.clusters.beginUpdateAutoScaleConfiguration(...arm.target, "workernode", body, options),
    );
    await arm.verify("the change of autoscale", ({ autoscale }) => sameRule(autoscale, rule));
  });
}

function fromArm({ capacity, recurrence }: ArmAutoscale): Autoscale {
  if (capacity) return { min: capacity.minInstanceCount, max: capacity.maxInstanceCount };
  const schedule = (recurrence?.schedule ?? []).map(({ days, timeAndCapacity: { time, minInstanceCount } }) => ({
    days,
    time,
    count: minInstanceCount,
  }));
  return { timeZone: recurrence?.timeZone ?? "", schedule };
}

function sameRule(live: ArmAutoscale | undefined, rule: Autoscale | undefined): boolean {
  return (live && meaning(fromArm(live))) === (rule && meaning(rule));
}

/** The same for two rules that differ only in how their steps and days are grouped and ordered. */
function meaning(rule: Autoscale): string {
  if ("min" in rule) return `${rule.min} to ${rule.max}`;
  const steps = rule.schedule.flatMap(({ days, time, count }) => days.map((day) => `${day} ${time} ${count}`));
  return [rule.timeZone, ...steps.sort()].join().toLowerCase();
}
