import type { Span } from "./result";

// A log has more tasks than a call has room for arguments, so none of these spreads its items.

export function sum<T>(items: readonly T[], of: (item: T) => number): number {
  return items.reduce((total, item) => total + of(item), 0);
}

/** 0 for no items. */
export function greatest<T>(items: readonly T[], of: (item: T) => number): number {
  return items.reduce((most, item) => Math.max(most, of(item)), 0);
}

/** The upper of two middle values, and 0 for no items. */
export function median<T>(items: readonly T[], of: (item: T) => number): number {
  return Float64Array.from(items, of).sort()[items.length >> 1] ?? 0;
}

export function rounded(value: number, digits = 3): number {
  return Number(value.toFixed(digits));
}

export function lengthOf({ start, end }: Span): number {
  return end - start;
}

/** The time in which at least one of the spans is open. */
export function covered(spans: readonly Span[]): number {
  return sum(levels(spans), (step) => (step.level > 0 ? lengthOf(step) : 0));
}

/** The weight of the spans that are open, as steps in order. */
export function levels<T extends Span>(
  spans: readonly T[],
  weight: (span: T) => number = () => 1,
): (Span & { level: number })[] {
  const edges = spans.flatMap((span) => [[span.start, weight(span)] as const, [span.end, -weight(span)] as const]);
  edges.sort((a, b) => a[0] - b[0]);
  let level = 0;
  return edges.flatMap(([start, change], index) => {
    level += change;
    const end = edges[index + 1]?.[0] ?? start;
    return end > start ? [{ start, end, level }] : [];
  });
}

/** The greatest weight of spans that are open at once. */
export function peak<T extends Span>(spans: readonly T[], weight?: (span: T) => number): number {
  return greatest(levels(spans, weight), (step) => step.level);
}
