const UNITS = ["bytes", "KiB", "MiB", "GiB", "TiB", "PiB"];

/** `13,504`. */
export function showCount(count: number): string {
  return String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** `1 task`, `13,504 tasks`. */
export function showCounted(count: number, noun: string): string {
  return `${showCount(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** `1.5 GiB`, `119 MiB`. */
export function showBytes(bytes: number): string {
  const power = Math.min(UNITS.length - 1, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  const value = bytes / 1024 ** power;
  return `${power > 0 && value < 10 ? value.toFixed(1) : showCount(value)} ${UNITS[power]}`;
}

/** `40 ms`, `3.1 s`, `43 s`, `9.8 min`, `2.5 h`. */
export function showSeconds(seconds: number): string {
  if (seconds > 0 && seconds < 0.9995) return `${Math.round(seconds * 1000)} ms`;
  const [value, unit] = seconds < 120 ? [seconds, "s"] : seconds < 7200 ? [seconds / 60, "min"] : [seconds / 3600, "h"];
  return `${value > 0 && value < 9.95 ? value.toFixed(1) : showCount(value)} ${unit}`;
}

export function showMs(ms: number): string {
  return showSeconds(ms / 1000);
}

export function showShare(share: number): string {
  return share > 0 && share < 0.005 ? "under 1%" : `${Math.round(share * 100)}%`;
}
