export const MIB = 2n ** 20n;

const SIZE_UNITS: Partial<Record<string, bigint>> = {
  b: 1n,
  k: 2n ** 10n,
  m: MIB,
  g: 2n ** 30n,
  t: 2n ** 40n,
  p: 2n ** 50n,
};

const MICROSECONDS: Partial<Record<string, number>> = {
  us: 1,
  ms: 1e3,
  s: 1e6,
  m: 60e6,
  min: 60e6,
  h: 3600e6,
  d: 86_400e6,
};

/** A size in Spark's grammar, as bytes. A bare number is in `unit`; with no `unit` it is refused. */
export function parseBytes(text: string, unit?: string): bigint | undefined {
  const [, digits, suffix] = /^(-?\d{1,19})(b|[kmgtp]b?)?$/.exec(text.trim().toLowerCase()) ?? [];
  const scale = SIZE_UNITS[suffix?.charAt(0) ?? unit ?? ""];
  if (digits === undefined || scale === undefined) return undefined;
  const bytes = BigInt(digits) * scale;
  return bytes < 2n ** 63n ? bytes : undefined;
}

/** The same in whole MiB, cut off as Spark cuts it. */
export function parseMiB(text: string, unit?: string): number | undefined {
  const bytes = parseBytes(text, unit);
  return bytes === undefined ? undefined : Number(bytes / MIB);
}

/** A time in Spark's grammar, as microseconds. A bare number is in `unit`. */
export function parseMicroseconds(text: string, unit: string): number | undefined {
  const [, digits, suffix] = /^(-?\d{1,18})(us|ms|s|min|m|h|d)?$/.exec(text.trim().toLowerCase()) ?? [];
  const scale = MICROSECONDS[suffix ?? unit];
  return digits === undefined || scale === undefined ? undefined : Number(digits) * scale;
}

/** Spark's spelling of a size that a person would understand, such as `1.5g` or `4 GiB`. */
export function respellSize(text: string): string | undefined {
  const [, amount, letter] = /^(\d{1,9}(?:\.\d{1,9})?) ?([kmgt])i?b?$/.exec(text.trim().toLowerCase()) ?? [];
  if (amount === undefined || letter === undefined) return undefined;
  if (Number.isInteger(Number(amount))) return `${Number(amount)}${letter}`;
  return `${Math.round(Number(amount) * 1024)}${"bkmg".charAt("kmgt".indexOf(letter))}`;
}

/** `5,632 MiB`. Not by `toLocaleString`, whose first call costs more than a whole plan. */
export function showMiB(mib: number): string {
  return `${String(mib).replace(/\B(?=(\d{3})+$)/g, ",")} MiB`;
}
