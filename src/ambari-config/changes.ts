import { servicesReading } from "./services";
import { keysOf, getOwn } from "../common/records";

/**
 * Values by Ambari type and key, as Ambari is to store them. Spark's and Livy's types are always named `spark2-*` and
 * `livy2-*` here, whatever the cluster calls them.
 */
export type ByType<T> = Readonly<Record<string, Readonly<Record<string, T>>>>;

/** All that a cluster is to have in Ambari. */
export interface Configuration {
  /** Values that replace the shipped ones. */
  readonly settings: ByType<string>;
  /** Text that is merged into the shipped values, in the way that the key calls for. */
  readonly additions: ByType<string>;
}

/** The additions that a create request carries, since HDInsight is not known to ship a value for them. */
export const ADDED_AT_CREATE: readonly string[] = [
  "spark.driver.extraClassPath",
  "spark.executor.extraClassPath",
  "spark.yarn.appMasterEnv.PYTHONPATH",
  "spark.executorEnv.PYTHONPATH",
];

/** What a cluster has of a configuration when it has just been created with it. */
export function inCreateRequest({ settings, additions }: Configuration): Configuration {
  const sent = Object.entries(additions["spark2-defaults"] ?? {}).filter(([key]) => ADDED_AT_CREATE.includes(key));
  return { settings, additions: { "spark2-defaults": Object.fromEntries(sent) } };
}

export function changedTypes(before: Configuration, after: Configuration): string[] {
  return [...new Set([...differing(before.settings, after.settings), ...differing(before.additions, after.additions)])];
}

/**
 * The services that an edit makes stale, whether `restart` has them restarted now or later. A value that is not yet
 * known counts as changed.
 */
export function servicesToRestart(previous: Configuration, desired: Configuration): string[] {
  return [...new Set(changedTypes(previous, desired).flatMap(servicesReading))];
}

// In a preview, a map that is not yet known is a string.
function differing(before: ByType<string>, after: ByType<string> | string): string[] {
  if (typeof after === "string") return ["spark2-defaults", ...keysOf(before)];
  return keysOf(before, after).filter((type) => {
    const [old, next] = [getOwn(before, type), getOwn<ByType<string>[string] | string>(after, type)];
    return typeof next === "string" || keysOf(old, next).some((key) => getOwn(old, key) !== getOwn(next, key));
  });
}
