import type { SparkVersion } from "../versions";
import { SPARK_2_4 } from "./spark-2.4";
import { SPARK_3_1 } from "./spark-3.1";
import { SPARK_3_3 } from "./spark-3.3";

/**
 * The jars of each Spark distribution. A line `group:artifact:version` (the group is empty if the jar does not state
 * it) is followed by an indented line for each package: its folder, and a four-character mark for each of its classes.
 */
export const SHIPPED: Readonly<Record<SparkVersion, string>> = { "3.3": SPARK_3_3, "3.1": SPARK_3_1, "2.4": SPARK_2_4 };
