import { servicesReading } from "../catalog/services";
import { keysOf, own } from "../common/records";
import type { ByType, DesiredCluster } from "./desired";

/** The part of a desired state that goes through Ambari. */
export type Configuration = Pick<DesiredCluster, "settings" | "additions">;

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
export function servicesToRestart(previous: DesiredCluster, desired: DesiredCluster): string[] {
  return [...new Set(changedTypes(previous, desired).flatMap(servicesReading))];
}

// In a preview, a map that is not yet known is a string.
function differing(before: ByType<string>, after: ByType<string> | string): string[] {
  if (typeof after === "string") return ["spark2-defaults", ...keysOf(before)];
  return keysOf(before, after).filter((type) => {
    const [old, next] = [own(before, type), own<ByType<string>[string] | string>(after, type)];
    return typeof next === "string" || keysOf(old, next).some((key) => own(old, key) !== own(next, key));
  });
}
