// The settings that Spark's own jars know. A line of the catalogue is a key alone, if Spark only reads it by name, or
// else these, with tabs between: the key, "public" or "internal", "session" or "lazy", the type, and the type's details.
import { readShippedKeys } from "./shipped";
import type { ValueType } from "./spark-keys";
import type { SparkVersion } from "./versions";

export interface RegisteredKey {
  readonly isPublic: boolean;
  /** Whether every SQL session parses the value when it starts. Other values fail only the code that reads them. */
  readonly stopsSession: boolean;
  readonly type: ValueType;
}

const catalogues = new Map<SparkVersion, Map<string, string>>();

function catalogueOf(version: SparkVersion): Map<string, string> {
  const lines = (): string[] => readShippedKeys(version).trimEnd().split("\n");
  const catalogue = catalogues.get(version) ?? new Map(lines().map((line) => [line.split("\t", 1).join(), line]));
  catalogues.set(version, catalogue);
  return catalogue;
}

/** Every key that a version's jars name, registered or not. */
export function keysNamedBy(version: SparkVersion): Iterable<string> {
  return catalogueOf(version).keys();
}

export function isNamedBy(key: string, version: SparkVersion): boolean {
  return catalogueOf(version).has(key);
}

export function findRegistered(key: string, version: SparkVersion): RegisteredKey | undefined {
  const [, audience, parsed, kind, ...details] = catalogueOf(version).get(key)?.split("\t") ?? [];
  if (kind === undefined) return undefined;
  return { isPublic: audience === "public", stopsSession: parsed === "session", type: typeOf(kind, details) };
}

function typeOf(kind: string, details: string[]): ValueType {
  const bounds = (): { min: bigint; max: bigint } => ({
    min: BigInt(details.at(-2) ?? 0),
    max: BigInt(details.at(-1) ?? 0),
  });
  switch (kind) {
    case "boolean":
    case "timeZone":
      return { kind };
    case "choice":
    case "anyCase":
      return { kind: "choice", values: details, anyCase: kind === "anyCase" };
    case "integer":
      return { kind, ...bounds() };
    case "number":
      return { kind, bounds: details.filter(Boolean) };
    case "size":
      return { kind, unit: details[0] as "b" | "k" | "m", signed: true, ...bounds() };
    case "time":
      return { kind, unit: details[0] as "us" | "ms" | "s" | "min", ...bounds() };
    default:
      return { kind: "text" };
  }
}
