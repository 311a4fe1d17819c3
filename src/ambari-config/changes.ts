import { getOwn, keysOf, mapValues } from "../common/records";
import { combine, type Impact, impactOf } from "./impact";
import { SPARK_DEFAULTS, THRIFT_CONF } from "./types";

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

export function isAddedAtCreate(type: string, key: string): boolean {
  return (type === SPARK_DEFAULTS || type === THRIFT_CONF) && ADDED_AT_CREATE.includes(key);
}

/** What a cluster has of a configuration when it has just been created with it. */
export function inCreateRequest({ settings, additions }: Configuration): Configuration {
  const sent = mapValues(additions, (values, type) =>
    Object.fromEntries(Object.entries(values).filter(([key]) => isAddedAtCreate(type, key))),
  );
  return { settings, additions: sent };
}

export function changedTypes(before: Configuration, after: Configuration): string[] {
  return [...new Set(differences(before, after).map(({ type }) => type))];
}

/** What an edit calls for, whether `restart` has it done now or later. A value that is not yet known counts as changed. */
export function impactOfEdit(previous: Configuration, desired: Configuration): Impact {
  return combine(differences(previous, desired).map(({ type, keys }) => impactOf(type, keys)));
}

interface Difference {
  readonly type: string;
  /** Undefined if they are not known yet. */
  readonly keys?: readonly string[];
}

function differences(before: Configuration, after: Configuration): Difference[] {
  return [...differing(before.settings, after.settings), ...differing(before.additions, after.additions)];
}

// In a preview, a map that is not yet known is a string.
function differing(before: ByType<string>, after: ByType<string> | string): Difference[] {
  if (typeof after === "string") return [SPARK_DEFAULTS, ...keysOf(before)].map((type) => ({ type }));
  return keysOf(before, after).flatMap((type) => {
    const [old, next] = [getOwn(before, type), getOwn<ByType<string>[string] | string>(after, type)];
    if (typeof next === "string") return [{ type }];
    const keys = keysOf(old, next).filter((key) => getOwn(old, key) !== getOwn(next, key));
    return keys.length > 0 ? [{ type, keys }] : [];
  });
}
