import type { Application, Estimate, WhatIf } from "../../advise";
import { showCount, showCounted, showSeconds, showShare } from "../../advise/words";
import { isPlainObject } from "../../common/records";

// What the terminal and the page both say.

export const NO_FINDING = "No finding: nothing that is checked cost much time.";

export function titleOf({ name, id }: Application): string {
  return name ?? id ?? "An application";
}

export function identityOf({ id, attempt, sparkVersion, started }: Application): string {
  const parts = [
    id,
    attempt && `attempt ${attempt}`,
    sparkVersion && `Spark ${sparkVersion}`,
    `${started.replace("T", " ").replace(/:\d\d\.\d+Z/, "")} UTC`,
  ];
  return parts.filter(Boolean).join(", ");
}

export function summaryOf(app: Application): string {
  const withFailed = (count: number, noun: string, failed: number): string =>
    showCounted(count, noun) + (failed > 0 ? ` (${showCount(failed)} failed)` : "");
  const work = `${withFailed(app.jobs, "job", app.failedJobs)}, ${showCounted(app.stages, "stage")} and ${withFailed(app.tasks, "task", app.failedTasks)}`;
  const slots = app.slots === undefined ? "" : `, on ${showCounted(app.slots, "slot")}`;
  const busy = app.busy === undefined ? "" : `, ${showShare(app.busy)} busy`;
  return `${work} in ${showSeconds(app.seconds)}${slots}${busy}.`;
}

export function whatIfLines({ estimates, reason }: WhatIf): string[] {
  const line = ({ workers, leastSeconds, mostSeconds }: Estimate): string => {
    const range = new Set([leastSeconds, mostSeconds].map(showSeconds));
    return `With ${workers < 1 ? "half" : "twice"} the workers: ${[...range].join(" to ")}.`;
  };
  return reason === undefined ? estimates.map(line) : [`No estimate for other numbers of workers. ${reason}`];
}

/** The change as lines of TypeScript, to paste among the component's arguments. */
export function argumentLines(change: object, width: number): string[] {
  return Object.entries(change).flatMap(([key, value]) => property(key, value, width));
}

function property(key: string, value: unknown, width: number): string[] {
  const line = `${keyOf(key)}: ${inline(value)},`;
  if (line.length <= width || !isPlainObject(value)) return [line];
  const inner = Object.entries(value).flatMap(([name, each]) => property(name, each, width - 2));
  return [`${keyOf(key)}: {`, ...inner.map((each) => `  ${each}`), "},"];
}

const keyOf = (key: string): string => (/^\w+$/.test(key) ? key : JSON.stringify(key));

function inline(value: unknown): string {
  if (!isPlainObject(value)) return JSON.stringify(value);
  return `{ ${Object.entries(value)
    .map(([key, each]) => `${keyOf(key)}: ${inline(each)}`)
    .join(", ")} }`;
}
