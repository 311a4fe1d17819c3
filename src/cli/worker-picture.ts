import { counted } from "../common/words";
import type { SparkPlan } from "../plan/result";
import { showMiB } from "../plan/units";
import type { Channel, Style } from "./terminal";

const BAR_COLUMNS = 72;

/** Each kind of memory has a mark of its own, so that the picture reads without colour. */
const KINDS = {
  heap: { mark: "█", style: "green", legend: "executor heap" },
  overhead: { mark: "▒", style: "cyan", legend: "rest of its container" },
  driver: { mark: "▓", style: "magenta", legend: "driver" },
  free: { mark: "·", style: "dim", legend: "free" },
  system: { mark: "░", style: "dim", legend: "system" },
} as const satisfies Record<string, { mark: string; style: Style; legend: string }>;

type Span = readonly [kind: keyof typeof KINDS, mib: number];

/** A worker's memory to scale: once full of executors, and once with a driver among them. */
export function drawWorker(plan: SparkPlan, out: Channel): string[] {
  const { workers, node, executor, driver } = plan;
  const totalMiB = Math.round(workers.memoryGiB * 1024);
  const perWorker = Math.ceil((plan.executorsPerApp * plan.concurrentApps) / workers.min);
  const row = (driverMiB: number): string => {
    const count = Math.min(perWorker, Math.floor((node.yarnMemoryMiB - driverMiB) / executor.containerMiB));
    const one: Span[] = [
      ["heap", executor.heapMiB],
      ["overhead", executor.containerMiB - executor.heapMiB],
    ];
    // Executors too narrow to draw one by one are drawn as one.
    const apart = (executor.containerMiB / totalMiB) * BAR_COLUMNS >= 2;
    const executors = apart
      ? Array.from({ length: count }, () => one).flat()
      : one.map(([kind, mib]): Span => [kind, mib * count]);
    const free = node.yarnMemoryMiB - driverMiB - count * executor.containerMiB;
    const spans: Span[] = [
      ...executors,
      ["driver", driverMiB],
      ["free", free],
      ["system", totalMiB - node.yarnMemoryMiB],
    ];
    const label = driverMiB === 0 ? counted(count, "executor") : `${count} and a driver`;
    return `  ${label.padEnd(18)}${bar(spans, totalMiB, out)}`;
  };
  const legend = Object.values(KINDS).map(({ mark, style, legend }) => `${out.paint(style, mark)} ${legend}`);
  return [
    out.paint("bold", `A worker's ${showMiB(totalMiB)}`),
    row(0),
    row(driver.containerMiB),
    `  ${" ".repeat(18)}${legend.join("  ")}`,
  ];
}

/** Edges are rounded, not widths, so that every bar is as long as the next. */
function bar(spans: readonly Span[], totalMiB: number, out: Channel): string {
  let [endMiB, drawn] = [0, 0];
  const parts = spans.map(([kind, mib], index) => {
    endMiB += mib;
    const column = (at: number): number => Math.round((at / totalMiB) * BAR_COLUMNS);
    const next = spans[index + 1];
    // A heap stops a column short of its container's end, so that the gap between executors always shows.
    const end = kind === "heap" && next ? Math.min(column(endMiB), column(endMiB + next[1]) - 1) : column(endMiB);
    const width = Math.max(0, end - drawn);
    drawn += width;
    return out.paint(KINDS[kind].style, KINDS[kind].mark.repeat(width));
  });
  return parts.join("");
}
