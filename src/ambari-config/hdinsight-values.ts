// HDInsight sets many keys itself, and Ambari's stack does not define those. Once a create request has overwritten
// one, the cluster holds no trace of HDInsight's value.
import { getOwn } from "../common/records";
import { CAPACITY_SCHEDULER, SHIPPED_QUEUES } from "./queues";

/** What to do with such a key when the program stops setting it. */
export type Fallback =
  | { readonly kind: "value"; readonly value: string }
  /** The interpreter that `spark-env.sh` falls back on. */
  | { readonly kind: "python" }
  /** The cluster needs some value, and HDInsight's is not known. */
  | { readonly kind: "keep" }
  /** `mayHaveShipped` if HDInsight may have had a value of its own. */
  | { readonly kind: "remove"; readonly mayHaveShipped: boolean };

const SPARK_VALUES = new Map([
  ["spark.master", "yarn"],
  ["spark.hdi.ama.enabled", "false"],
]);

const PYTHON = /^spark\.yarn\.appMasterEnv\.PYSPARK3?_PYTHON$/;
const NEEDED = /^(spark\.yarn\.(jars|archive)|fs\.defaultFS|fs\.azure\.account\.key(provider)?\..*)$/;
/** Those of a plan with queues that YARN's own defaults stand in for. */
const QUEUE_SETTINGS = /^yarn\.(scheduler\.capacity\.(root\.|queue-mappings)|resourcemanager\.monitor\.capacity\.)/;
const SHIPPED_FOR_SPARK = /^spark\.(yarn\.)?(executor|driver)\.(instances|cores|memory|memoryOverhead)$/;

export function fallbackFor(type: string, key: string): Fallback {
  if (NEEDED.test(key)) return { kind: "keep" };
  const queueValue = type === CAPACITY_SCHEDULER ? getOwn(SHIPPED_QUEUES, key) : undefined;
  if (queueValue !== undefined) return { kind: "value", value: queueValue };
  if (QUEUE_SETTINGS.test(key)) return { kind: "remove", mayHaveShipped: false };
  // These are copies of the user's settings for tables, of which HDInsight is not known to set any.
  if (/-thrift-sparkconf$/.test(type) && !SHIPPED_FOR_SPARK.test(key)) return { kind: "remove", mayHaveShipped: false };
  // Only for this type is there a public list of what HDInsight sets.
  if (!/^spark\d?-defaults$/.test(type)) return { kind: "remove", mayHaveShipped: true };
  const value = SPARK_VALUES.get(key);
  if (value !== undefined) return { kind: "value", value };
  return PYTHON.test(key) ? { kind: "python" } : { kind: "remove", mayHaveShipped: SHIPPED_FOR_SPARK.test(key) };
}

/** The default in `export PYSPARK_PYTHON=${PYSPARK_PYTHON:-/path}`. */
export function pythonIn(sparkEnv: string): string | undefined {
  return /\$\{PYSPARK_PYTHON:-([^}\s]+)\}/.exec(sparkEnv)?.[1];
}
