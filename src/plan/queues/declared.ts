import { PARENT_QUEUE } from "../../ambari-config/queues";
import { counted } from "../../common/words";
import { didYouMean, type Findings, formatPath } from "../../diagnostics";
import type { WorkloadArgs } from "../args";
import { LIMITS } from "../limits";
import type { Settings } from "../settings/layers";
import { refuseSetting } from "../settings/setting";

export const QUEUE_KEY = "spark.yarn.queue";

/** The queue that takes applications which name none. */
export const DEFAULT_QUEUE = "default";

/** HDInsight's queue for the Thrift servers. */
export const THRIFT_QUEUE = "thriftsvr";

const NAME = /^[A-Za-z][\w-]{0,62}$/;
const RESERVED = ["root", PARENT_QUEUE, THRIFT_QUEUE];

/** An entry of `workload.queues`, with its defaults filled in. */
export interface Queue {
  readonly name: string;
  readonly apps: number;
  readonly borrow: boolean;
  /** The YARN leaf queue of each application. */
  readonly leaves: readonly string[];
}

export const queuePath = (name: string, ...below: string[]): string =>
  formatPath(["workload", "queues", name, ...below]);

export const totalApps = (queues: readonly Queue[]): number => queues.reduce((sum, queue) => sum + queue.apps, 0);

/** The queues in one order, whichever order they were written in: `default`, then by name. */
export function resolveQueues(workload: WorkloadArgs, autoscales: boolean, findings: Findings): Queue[] | undefined {
  if (workload.queues === undefined) return undefined;
  const rank = (name: string): string => (name === DEFAULT_QUEUE ? "" : name);
  const queues = Object.entries(workload.queues)
    .sort(([a], [b]) => (rank(a) < rank(b) ? -1 : 1))
    .map(([name, { concurrentApps: apps = 1, borrow = false }]): Queue => {
      return { name, apps, borrow, leaves: leavesOf(name, apps, borrow) };
    });

  checkNames(queues, findings);
  if (workload.concurrentApps !== undefined) {
    const fix = `Move it to ${queuePath(DEFAULT_QUEUE, "concurrentApps")}.`;
    findings.refuse("invalid-queues", "workload.concurrentApps", `cannot go with workload.queues. ${fix}`);
  }
  if (workload.strategy === "guide") {
    const reason = "a queue's capacity must be one that YARN can grant, and Microsoft's formula asks for more";
    findings.refuse("invalid-queues", "workload.strategy", `cannot be "guide" with queues: ${reason}. Use "fit".`);
  }
  if (totalApps(queues) > LIMITS.apps.max) {
    const message = `has ${counted(totalApps(queues), "application")} in all. The most is ${LIMITS.apps.max}.`;
    findings.refuse("invalid-queues", "workload.queues", message);
  }
  for (const { name } of autoscales ? queues.filter((queue) => queue.borrow) : []) {
    findings.refuse(
      "borrowing-with-autoscale",
      queuePath(name, "borrow"),
      "cannot be true with workers.autoscale. YARN's shares are percentages, which come to whole executors for one " +
        "number of workers only. On any other, preemption would leave applications short or keep killing executors. " +
        "Set workers.count, or do not borrow.",
    );
  }
  return queues;
}

/**
 * YARN takes nothing back between one user's applications in one leaf, and Livy submits all jobs as one user. So each
 * application that may borrow has a leaf to itself. HDInsight's own leaf `default` stays, because YARN cannot move a queue.
 */
function leavesOf(name: string, apps: number, borrow: boolean): string[] {
  const first = name === DEFAULT_QUEUE ? `${name}-1` : name;
  return Array.from({ length: apps }, (_, index) => (borrow && index > 0 ? `${name}-${index + 1}` : first));
}

/** For a command that suggests a `default` queue that borrows. */
export function slotAdvice(apps: number): string {
  const leaves = leavesOf(DEFAULT_QUEUE, apps, true);
  return (
    `Jobs that run together must then each name a YARN queue of their own, ${leaves[0]} to ${leaves.at(-1)}, as ` +
    "job({ slot }) does: otherwise the first keeps all."
  );
}

function checkNames(queues: readonly Queue[], findings: Findings): void {
  if (!queues.some((queue) => queue.name === DEFAULT_QUEUE)) {
    const message = `needs a queue named "${DEFAULT_QUEUE}", for applications that name no queue. Add it, or rename one.`;
    findings.refuse("invalid-queues", "workload.queues", message);
  }
  for (const { name } of queues) {
    const refuse = (fault: string): void => findings.refuse("invalid-queues", queuePath(name), `${fault} Rename it.`);
    const owner = queues.find((other) => other.name !== name && other.leaves.includes(name));
    if (!NAME.test(name)) refuse('must be a letter, then up to 62 letters, digits, "-" or "_".');
    else if (RESERVED.includes(name)) refuse(`has a name that YARN's queues already use: ${RESERVED.join(", ")}.`);
    else if (owner !== undefined) refuse(`has the name of a YARN queue that belongs to "${owner.name}".`);
  }
}

/** YARN turns an application away if its queue is not a leaf, so every job would fail. */
export function checkQueueSetting(leaves: readonly string[], settings: Settings, findings: Findings): void {
  const setting = settings.effective(QUEUE_KEY);
  const name = setting?.value.trim().split(".").at(-1) ?? DEFAULT_QUEUE;
  if (setting === undefined || [DEFAULT_QUEUE, THRIFT_QUEUE, ...leaves].includes(name)) return;
  const predicate = `names no queue of workload.queues. Remove it, or declare the queue.${didYouMean(name, leaves)}`;
  refuseSetting(setting, "unknown-queue", predicate, findings);
}
