import type { Executor, Stage } from "./log/model";
import { lengthOf, rounded } from "./numbers";
import type { Finding, Span, Timeline } from "./result";
import type { Run } from "./run";

const STEPS = 240;

/** Of executors and of stages, so that a timeline is small whatever the log. */
const MOST_SPANS = 100;

function longest<T extends Span>(spans: readonly T[]): Set<T> {
  return new Set(spans.toSorted((a, b) => lengthOf(b) - lengthOf(a)).slice(0, MOST_SPANS));
}

export function drawTimeline({ log, executors }: Run, findings: readonly Finding[]): Timeline {
  const steps = (): Steps => new Steps(log, STEPS);
  const [held, busy] = [steps(), steps()];
  const shown = [...longest(executors)];
  const byExecutor = new Map<Executor | undefined, Steps>(shown.map(({ executor }) => [executor, steps()]));
  for (const executor of executors) held.add(executor, executor.slots);
  for (const stage of log.stages) {
    for (const task of stage.tasks) {
      busy.add(task);
      byExecutor.get(task.executor)?.add(task);
    }
  }
  const inSeconds = ({ start, end }: Span): Span => ({
    start: (start - log.start) / 1000,
    end: (end - log.start) / 1000,
  });
  const longStages = longest(log.stages);
  const isShown = (stage: Stage): boolean =>
    longStages.has(stage) || findings.some(({ stages }) => stages[0] === stage.id);
  return {
    held: held.means(),
    busy: busy.means(),
    executors: executors.map(({ executor, slots, ...span }) => ({
      id: executor.id,
      host: executor.host,
      slots,
      ...inSeconds(span),
      busy: byExecutor.get(executor)?.means(),
    })),
    stages: log.stages
      .filter(isShown)
      .map((stage) => ({ id: stage.id, name: stage.name, tasks: stage.tasks.length, ...inSeconds(stage) })),
  };
}

/** The mean weight of spans in equal steps of time. A span costs the same to add, however many steps it crosses. */
class Steps {
  private readonly parts: Float64Array;
  /** How the weight that fills whole steps changes at each one. */
  private readonly changes: Float64Array;

  constructor(
    private readonly whole: Span,
    private readonly count: number,
  ) {
    this.parts = new Float64Array(count + 2);
    this.changes = new Float64Array(count + 2);
  }

  add({ start, end }: Span, weight = 1): void {
    this.addFrom(start, weight);
    this.addFrom(end, -weight);
  }

  means(): number[] {
    let level = 0;
    return Array.from({ length: this.count }, (_, step) => {
      level += this.changes[step] ?? 0;
      return rounded(Math.max(0, level + (this.parts[step] ?? 0)));
    });
  }

  private addFrom(time: number, weight: number): void {
    const position = ((time - this.whole.start) / (lengthOf(this.whole) || 1)) * this.count;
    const step = Math.floor(position);
    this.parts[step] = (this.parts[step] ?? 0) + weight * (step + 1 - position);
    this.changes[step + 1] = (this.changes[step + 1] ?? 0) + weight;
  }
}
