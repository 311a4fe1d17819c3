import type { SparkVersion } from "../../catalog/versions";
import type { Artifact } from "../contents/jar";
import { shippedArtifacts } from "../contents/shipped";
import type { Coordinate } from "./coordinate";

/** Artifacts that are released together, and work only at one version. Spark ships a part of each. */
export interface Family {
  readonly name: string;
  /** Matches `group:artifact`. */
  readonly members: RegExp;
  /** The member whose version in Spark is the family's. */
  readonly core: string;
  /** For a family that Spark also runs on in a later minor version: its bill of materials, and its packages. */
  readonly upgrade?: { readonly bom: string; readonly packages: string };
}

export const FAMILIES: readonly Family[] = [
  {
    name: "Netty",
    // The bindings to OpenSSL have versions of their own, and plain "netty" is Netty 3, in other packages.
    members: /^io\.netty:netty-(?!tcnative)/,
    core: "netty-all",
    upgrade: { bom: "io.netty:netty-bom", packages: "io/netty/" },
  },
  {
    name: "Jackson",
    members: /^com\.fasterxml\.jackson\.[\w.]+:jackson-/,
    core: "jackson-core",
    upgrade: { bom: "com.fasterxml.jackson:jackson-bom", packages: "com/fasterxml/jackson/" },
  },
  { name: "Arrow", members: /^org\.apache\.arrow:arrow-/, core: "arrow-vector" },
  { name: "Avro", members: /^org\.apache\.avro:avro/, core: "avro" },
  { name: "json4s", members: /^org\.json4s:json4s-/, core: "json4s-core" },
  { name: "Log4j", members: /^org\.apache\.logging\.log4j:log4j-/, core: "log4j-api" },
  { name: "Parquet", members: /^org\.apache\.parquet:parquet-(?!format$)/, core: "parquet-column" },
];

/** Members that need no newer copy. Since 4.1.69, netty-all only depends on every codec there is. */
export const HOLDS_NO_CLASS = /^netty-(all|transport-native-(epoll|kqueue))$/;

/** The groups that Spark's jars do not state. */
const GROUPS: readonly (readonly [RegExp, string])[] = [
  [/^jackson-module-scala_/, "com.fasterxml.jackson.module"],
  [/^json4s-/, "org.json4s"],
];

export function isMember({ members }: Family, { group, id }: Pick<Artifact, "group" | "id">): boolean {
  return members.test(`${group}:${id}`);
}

/** The members that Spark ships, each once. */
export function shippedMembers(family: Family, sparkVersion: SparkVersion): Coordinate[] {
  const members = shippedArtifacts(sparkVersion)
    .map(({ group, id, version }) => ({ group: group ?? GROUPS.find(([ids]) => ids.test(id))?.[1] ?? "", id, version }))
    .filter((artifact) => isMember(family, artifact));
  return [...new Map(members.map((member) => [member.id, member])).values()];
}

/** The family's version in Spark, if that Spark has the family. */
export function shippedVersion(family: Family, sparkVersion: SparkVersion): string | undefined {
  return shippedMembers(family, sparkVersion).find(({ id }) => id.replace(/_2\.\d+$/, "") === family.core)?.version;
}

/** Jackson gives single members a fourth number, and since 2.20 its annotations have only two. */
export function releaseOf(version: string): string {
  return version.replace(/^(\d+\.\d+\.\d+)\.\d+$/, "$1").replace(/^\d+\.\d+$/, "$&.0");
}

/** Orders versions by their numbers alone. */
export function compareVersions(a: string, b: string): number {
  const [left = [], right = []] = [a, b].map((version) => version.match(/\d+/g)?.map(Number) ?? []);
  const differences = Array.from(
    { length: Math.max(left.length, right.length) },
    (_, n) => (left[n] ?? 0) - (right[n] ?? 0),
  );
  return differences.find((difference) => difference !== 0) ?? 0;
}

/** The newest release that these members are from. */
export function newestRelease(members: readonly Coordinate[]): string | undefined {
  return members
    .map(({ version }) => releaseOf(version))
    .sort(compareVersions)
    .at(-1);
}
