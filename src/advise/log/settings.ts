import { parseBytes } from "../../plan/units";
import { type Fields, text } from "./fields";

const count = (value: string): number | undefined => (/^\d{1,9}$/.test(value) ? Number(value) : undefined);
const flag = (value: string): boolean | undefined => (/^(true|false)$/i.test(value) ? /^t/i.test(value) : undefined);

function size(unit: string): (value: string) => number | undefined {
  return (value) => {
    const bytes = parseBytes(value, unit);
    return bytes === undefined ? undefined : Number(bytes);
  };
}

/**
 * The only settings that are read. Spark's own redaction misses secrets, so none is kept as text: each becomes a
 * number or a boolean here, and no later code can print what it never had.
 */
const READERS = {
  "spark.master": (value: string) => /^local(\[|$)/.test(value),
  "spark.yarn.queue": (value: string) => value === "thriftsvr",
  "spark.yarn.isPython": flag,
  "spark.task.cpus": count,
  "spark.driver.memory": size("m"),
  "spark.executor.memory": size("m"),
  "spark.executor.memoryOverhead": size("m"),
  "spark.yarn.executor.memoryOverhead": size("m"),
  "spark.default.parallelism": count,
  "spark.speculation": flag,
  "spark.dynamicAllocation.enabled": flag,
  "spark.dynamicAllocation.executorAllocationRatio": (value: string) =>
    /^[01]?\.?\d{1,9}$/.test(value) ? Number(value) : undefined,
  "spark.sql.shuffle.partitions": count,
  "spark.sql.files.maxPartitionBytes": size("b"),
  "spark.sql.autoBroadcastJoinThreshold": size("b"),
  "spark.sql.adaptive.enabled": flag,
  "spark.sql.adaptive.advisoryPartitionSizeInBytes": size("b"),
  "spark.sql.adaptive.coalescePartitions.enabled": flag,
  "spark.sql.adaptive.skewJoin.enabled": flag,
  "spark.sql.adaptive.skewJoin.skewedPartitionThresholdInBytes": size("b"),
};

export type Key = keyof typeof READERS;

/** Sizes are in bytes. `spark.master` says whether it is local, and `spark.yarn.queue` whether it is Thrift's. */
export type Settings = { readonly [K in Key]?: ReturnType<(typeof READERS)[K]> };

/** `base` with the properties laid over it, or `base` itself if they change nothing. */
export function readSettings(properties: Fields, base: Settings = {}): Settings {
  const changes = Object.entries(READERS).flatMap(([key, read]) => {
    const given = text(properties[key]).trim();
    const value = given === "" ? undefined : read(given);
    return value === undefined || value === base[key as Key] ? [] : [[key, value] as const];
  });
  return changes.length === 0 ? base : { ...base, ...Object.fromEntries(changes) };
}
