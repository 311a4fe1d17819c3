import type { Advice, ExecutorSpan, Span, StageSpan } from "../../advise";
import { greatest, lengthOf, rounded } from "../../advise/numbers";
import { showCount, showCounted, showSeconds } from "../../advise/words";
import { type Content, type Markup, markup } from "./html";

const [LEFT, PLOT, RIGHT] = [84, 800, 16];
const [AXIS_HEIGHT, HEADING_HEIGHT, SLOTS_HEIGHT, STAGE_HEIGHT] = [20, 28, 72, 18];
const TICK_SECONDS = [0.1, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14_400, 43_200];
const MOST_TICKS = 10;

/** How many depths of colour show how busy an executor is. */
const SHADES = 4;

/** The x of a time in seconds. */
type Scale = (seconds: number) => number;

interface Band {
  readonly heading: string;
  readonly height: number;
  readonly drawing: Content;
}

/** Slots, executors and stages over one axis of time. */
export function timelineSvg(advice: Advice): Markup {
  const { seconds } = advice.application;
  const x: Scale = (time) => rounded(LEFT + (PLOT * time) / (seconds || 1), 1);
  let bottom = AXIS_HEIGHT;
  const bands = [slots(advice), executors(advice, x), stages(advice, x)].map(({ heading, height, drawing }) => {
    const top = bottom + HEADING_HEIGHT;
    bottom = top + height;
    return markup`<g transform="translate(0 ${top})"><text class="band" x="${LEFT}" y="-7">${heading}</text>${drawing}</g>`;
  });
  return markup`<svg viewBox="0 0 ${LEFT + PLOT + RIGHT} ${bottom + 4}" role="img" aria-label="Slots, executors and stages over time">${axis(seconds, x, bottom)}${bands}</svg>`;
}

function axis(seconds: number, x: Scale, bottom: number): Content {
  const step =
    TICK_SECONDS.find((each) => seconds / each <= MOST_TICKS) ?? 86_400 * Math.ceil(seconds / 86_400 / MOST_TICKS);
  const [unit, name] = step < 60 ? [1, "s"] : step < 3600 ? [60, "min"] : [3600, "h"];
  return Array.from({ length: Math.floor(seconds / step) + 1 }, (_, index) => {
    const at = x(index * step);
    return markup`<path class="grid" d="M${at} ${AXIS_HEIGHT - 4}V${bottom}"/><text x="${at}" y="11" text-anchor="middle">${rounded((index * step) / unit)} ${name}</text>`;
  });
}

const label = (text: string, y: number): Markup =>
  markup`<text x="${LEFT - 8}" y="${y}" text-anchor="end">${text}</text>`;

const stepX = (step: number, steps: number): number => rounded(LEFT + (PLOT * step) / steps, 1);

function slots({ application, timeline: { held, busy } }: Advice): Band {
  const top = application.slots ?? Math.ceil(greatest(busy, (tasks) => tasks) || 1);
  const area = (steps: readonly number[]): string => {
    const edges = steps.map(
      (value, step) => `V${rounded(SLOTS_HEIGHT * (1 - Math.min(1, value / top)), 1)}H${stepX(step + 1, steps.length)}`,
    );
    return `M${LEFT} ${SLOTS_HEIGHT}${edges.join("")}V${SLOTS_HEIGHT}Z`;
  };
  return {
    heading: "Slots: running a task, and idle in grey",
    height: SLOTS_HEIGHT,
    drawing: markup`${label(showCount(top), 9)}${label("0", SLOTS_HEIGHT)}<path class="idle" d="${area(held)}"/><path class="busy" d="${area(busy)}"/>`,
  };
}

function bar(span: Span, x: Scale, y: number, height: number, kind: string): Markup {
  return markup`<rect class="${kind}" x="${x(span.start)}" y="${y}" width="${Math.max(1.5, rounded(x(span.end) - x(span.start), 1))}" height="${height}"/>`;
}

function some(shown: number, all: number, which: string): string {
  return shown < all ? `, ${which} ${showCount(shown)} of ${showCount(all)}` : "";
}

function executors({ application, timeline }: Advice, x: Scale): Band {
  const shown = timeline.executors.filter((executor) => executor.busy !== undefined);
  const height = shown.length > 24 ? 5 : 13;
  const rows = shown.map((executor, row) => {
    const y = row * height;
    const title = `Executor ${executor.id} on ${executor.host}: ${showCounted(executor.slots, "slot")} for ${showSeconds(lengthOf(executor))}`;
    return markup`<g><title>${title}</title>${height > 10 && label(executor.id.slice(0, 10), y + 10)}${bar(executor, x, y, height - 1, "idle")}${shading(executor, y, height - 1)}</g>`;
  });
  return {
    heading: `Executors${some(rows.length, application.executors, "the longest")}`,
    height: rows.length * height,
    drawing: rows,
  };
}

/** One rectangle for each run of steps of the same shade. */
function shading({ busy = [], slots: count }: ExecutorSpan, y: number, height: number): Content {
  const shades = busy.map((tasks) => Math.min(SHADES, Math.ceil((SHADES * tasks) / count))).join("");
  return [...shades.matchAll(/([1-9])\1*/g)].map(({ 0: run, 1: shade, index }) => {
    const [from, to] = [stepX(index, busy.length), stepX(index + run.length, busy.length)];
    return markup`<rect class="busy" x="${from}" y="${y}" width="${rounded(to - from, 1)}" height="${height}" opacity="${Number(shade) / SHADES}"/>`;
  });
}

function stages({ application, timeline, findings }: Advice, x: Scale): Band {
  const laneEnds: number[] = [];
  const draw = (stage: StageSpan): Markup => {
    const free = laneEnds.findIndex((end) => end <= stage.start);
    const lane = free < 0 ? laneEnds.length : free;
    laneEnds[lane] = stage.end;
    const codes = findings.filter(({ stages: ids }) => ids.includes(stage.id)).map(({ code }) => code);
    const title = [
      `Stage ${stage.id}: ${stage.name}`,
      `${showCounted(stage.tasks, "task")} in ${showSeconds(lengthOf(stage))}`,
      ...codes,
    ].join("\n");
    const room = (x(stage.end) - x(stage.start) - 6) / 6.5;
    const text = [`${stage.id}: ${codes.join(", ")}`, String(stage.id)]
      .slice(codes.length > 0 ? 0 : 1)
      .find((each) => each.length <= room);
    const y = lane * STAGE_HEIGHT;
    return markup`<g><title>${title}</title>${bar(stage, x, y, STAGE_HEIGHT - 2, codes.length > 0 ? "stage found" : "stage")}${text !== undefined && markup`<text class="inside" x="${x(stage.start) + 4}" y="${y + 12}">${text}</text>`}</g>`;
  };
  const drawing = timeline.stages.map(draw);
  const heading = `Stages${some(drawing.length, application.stages, "the longest")}${findings.some((each) => each.stages.length > 0) ? ": orange ones have a finding" : ""}`;
  return { heading, height: laneEnds.length * STAGE_HEIGHT, drawing };
}
