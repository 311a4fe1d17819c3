/** The whole numbers that an argument may be. */
export interface Range {
  readonly min: number;
  readonly max: number;
}

/** The bounds of each count. */
export const LIMITS = {
  workers: { min: 1, max: 10_000 },
  apps: { min: 1, max: 256 },
  cores: { min: 1, max: 1024 },
  memoryGiB: { min: 1, max: 32_768 },
  yarnMemoryMiB: { min: 2048, max: 32_768 * 1024 },
  executors: { min: 1, max: 1_000_000 },
} as const satisfies Record<string, Range>;

export const PROFILES = ["io", "compute", "memory"] as const;
export const STRATEGIES = ["fit", "guide"] as const;
export const DEFAULT_APPS = 4;

export function describeRange({ min, max }: Range): string {
  return `a whole number from ${min} to ${max}`;
}
