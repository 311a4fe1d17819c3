/** A Spark version that HDInsight offers or has offered. */
export type SparkVersion = "3.3" | "3.1" | "2.4";

/** What a Spark version comes with on HDInsight. */
export interface Release {
  /** The HDInsight version that carries it. */
  readonly clusterVersion: string;
  readonly scala: string;
  /** The major version of the JVM. */
  readonly java: number;
  /** The version of the interpreter that Spark uses. */
  readonly python: string;
  /** The day on which Microsoft ended support. */
  readonly retired?: string;
}

export const RELEASES: Readonly<Record<SparkVersion, Release>> = {
  "3.3": { clusterVersion: "5.1", scala: "2.12", java: 8, python: "3.8" },
  "3.1": { clusterVersion: "5.0", scala: "2.12", java: 8, python: "3.8", retired: "2025-03-31" },
  "2.4": { clusterVersion: "4.0", scala: "2.11", java: 8, python: "2.7", retired: "2025-03-31" },
};

export const SPARK_VERSIONS = Object.keys(RELEASES) as [SparkVersion, ...SparkVersion[]];
