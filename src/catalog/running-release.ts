import { RELEASES, SPARK_VERSIONS, type SparkVersion } from "./versions";

/** The fields of ARM's reply that say what a cluster runs. */
interface Described {
  readonly clusterVersion?: string;
  readonly clusterDefinition?: { readonly kind?: string; readonly componentVersion?: Readonly<Record<string, string>> };
}

/** `sparkVersion` is absent unless this is a Spark cluster of a known release. Azure echoes the creator's letter case. */
export function releaseOf(properties: Described | undefined): {
  kind?: string;
  clusterVersion?: string;
  sparkVersion?: SparkVersion;
} {
  const { kind, componentVersion } = properties?.clusterDefinition ?? {};
  const minor = (version: string | undefined): string | undefined => /^\d+\.\d+/.exec(version ?? "")?.[0];
  const clusterVersion = minor(properties?.clusterVersion);
  const spark = minor(Object.entries(componentVersion ?? {}).find(([name]) => name.toLowerCase() === "spark")?.[1]);
  const sparkVersion = SPARK_VERSIONS.find((version) =>
    spark === undefined ? RELEASES[version].clusterVersion === clusterVersion : version === spark,
  );
  const lowerKind = kind?.toLowerCase();
  return { kind: lowerKind, clusterVersion, sparkVersion: lowerKind === "spark" ? sparkVersion : undefined };
}
