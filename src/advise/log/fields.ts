/*
 * A log may be damaged, or come from another version of Spark, so any field may be missing or of any type.
 * These read one, and give undefined or nothing for what is not there.
 */

export type Fields = Readonly<Record<string, unknown>>;

const NOTHING: Fields = {};

/** Below the greatest `Date`, and far above any real count of bytes. */
const MAX_AMOUNT = 8e15;

export function fields(value: unknown): Fields {
  return typeof value === "object" && value !== null ? (value as Fields) : NOTHING;
}

export function list(value: unknown): readonly unknown[] {
  return Array.isArray(value) ? value : [];
}

export function text(value: unknown): string {
  return typeof value === "string" ? value : "";
}

/** A count, a size or a time. Spark writes the values of SQL metrics as strings. */
export function amount(value: unknown): number | undefined {
  const number = typeof value === "string" && value !== "" ? Number(value) : value;
  return typeof number === "number" && number >= 0 && number < MAX_AMOUNT ? number : undefined;
}

export function amounts(value: unknown): number[] {
  return list(value).flatMap((item) => amount(item) ?? []);
}
