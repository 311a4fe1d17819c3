import { counted } from "../../common/words";
import type { Findings } from "../../diagnostics";
import type { SparkPlan } from "../result";
import { masterMiB } from "./container";
import { guideExecutors } from "./guide";
import { type Pin, type SizingRequest, shareByCores, type Sizing } from "./request";
import { guaranteedExecutors } from "./yarn";

/** How many executors an application has. */
export interface Counts {
  /** What the plan would ask for at the start, within the user's own bounds. */
  readonly planned: number;
  /** What an application asks for at its start. */
  readonly start: number;
  /** What it may grow to. */
  readonly most: number;
  /** What YARN can grant to each application on the fewest workers. */
  readonly grantable: number;
  /** The setting that decides `start`, if one does. */
  readonly setBy?: Pin;
  readonly limitedBy: SparkPlan["limitedBy"];
}

export interface Scaling {
  readonly dynamic: boolean;
  readonly maxWorkers: number;
  /** With queues: the most that an application's queue lets it reach. Its guarantee is then the sizing's count. */
  readonly ceiling?: number;
}

export function countExecutors(request: SizingRequest, sizing: Sizing, scaling: Scaling, findings: Findings): Counts {
  const { instances, minExecutors, initialExecutors, maxExecutors } = request.pins;
  const grantable = scaling.ceiling === undefined ? grantableOn(request, sizing) : sizing.executors;

  // With dynamic allocation Spark starts at the greatest of three keys, and stops if that is above its cap.
  const cap = scaling.dynamic ? maxExecutors : undefined;
  const stated = scaling.dynamic ? [instances, initialExecutors] : [instances];
  const [asked] = stated.filter((pin) => pin !== undefined).sort((a, b) => b.value - a.value);
  const planned = Math.min(sizing.executors, cap?.value ?? Infinity);
  const floor = scaling.dynamic ? minExecutors : undefined;
  const start = Math.max(asked?.value ?? planned, floor?.value ?? 0);
  const setBy = [asked, ...(start === sizing.executors ? [] : [floor, cap])].find((pin) => pin?.value === start);
  const fairShare = scaling.dynamic
    ? (scaling.ceiling ?? shareOn({ ...request, workers: scaling.maxWorkers }, sizing))
    : 0;
  const most = cap?.value ?? Math.max(start, fairShare);

  const shortfall = ({ name, path }: Omit<Pin, "value">, count: number, granted: number, workers: number): void => {
    if (count <= granted) return;
    findings.warn(
      "not-guaranteed",
      `${name} asks for ${counted(count, "executor")} per application, but with ${counted(request.apps, "application")} ` +
        `on ${counted(workers, "worker")} YARN guarantees each only ${granted}.`,
      { path, fields: { asked: count, guaranteed: granted } },
    );
  };
  shortfall(setBy ?? { name: "Microsoft's formula", path: "workload.strategy" }, start, grantable, request.workers);
  if (cap !== undefined && cap.value > start) {
    const onMost = scaling.ceiling ?? grantableOn({ ...request, workers: scaling.maxWorkers }, sizing);
    shortfall(cap, cap.value, onMost, scaling.maxWorkers);
  }
  return { planned, start, most, grantable, setBy, limitedBy: setBy ? "setting" : limit(request, sizing) };
}

function grantableOn(request: SizingRequest, { executor, driver }: Sizing): number {
  return guaranteedExecutors(request, executor.containerMiB, masterMiB(request, driver.containerMiB));
}

function shareOn(request: SizingRequest, sizing: Sizing): number {
  if (request.strategy === "guide") return guideExecutors(request, sizing.executor).count;
  return Math.min(grantableOn(request, sizing), shareByCores(request, sizing.executor.cores));
}

function limit(request: SizingRequest, { executor, executors }: Sizing): "cores" | "memory" {
  if (request.strategy === "guide") return guideExecutors(request, executor).limitedBy;
  return executors === shareByCores(request, executor.cores) ? "cores" : "memory";
}
