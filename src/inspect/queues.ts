import { CAPACITY_SCHEDULER } from "../ambari-config/queues";
import { Findings } from "../diagnostics";
import { slotAdvice } from "../plan/queues/declared";
import { tryPlan } from "../plan/try-plan";
import { type Capacity, coresAlone } from "./capacity";
import type { Finding } from "./findings";
import type { Proposal } from "./proposal";
import type { LiveSettings } from "./settings";

/** Borrowing kills tasks, so it must at least double what a lone application gets. */
const MIN_GAIN = 2;

/** Suggests a queue that borrows, if the planner takes one in the printed program. Queues made by hand are left alone. */
export function suggestQueue(
  { fit, unmanaged, coresAlone: fixed }: Proposal,
  today: Capacity,
  settings: LiveSettings,
): Finding[] {
  const { sparkVersion, workers, sparkConf, plan } = fit;
  if (plan.concurrentApps < 2 || settings.custom.some(({ type }) => type === CAPACITY_SCHEDULER)) return [];
  const workload = { queues: { default: { concurrentApps: plan.concurrentApps, borrow: true } } };
  const queued = tryPlan({ sparkVersion, workers, sparkConf, workload }, { root: ".", unmanaged }, new Findings());
  const queue = queued?.queues?.default;
  if (!queued || !queue || queue.guaranteedExecutorsPerApp === 0) return [];

  const borrowing = queue.maxExecutorsPerApp * queued.executor.cores;
  if (borrowing < Math.max(MIN_GAIN * fixed, coresAlone(today))) return [];
  const message =
    `In a queue that borrows, an application that runs alone would get ${borrowing} task slots and not ${fixed}. It ` +
    "loses running tasks when another arrives. Put this in the place of the program's workload; YARN restarts once. " +
    slotAdvice(plan.concurrentApps);
  return [{ code: "queues-would-help", message, change: { workload } }];
}
