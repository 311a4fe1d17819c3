import { readShipped } from "../../catalog/shipped";
import type { SparkVersion } from "../../catalog/versions";
import { append } from "../../common/lists";
import { type Artifact, type Jar, splitClassName } from "./jar";

/** A jar of Spark's, with the classes that another jar has too. */
export interface Overlap {
  readonly artifact: Artifact;
  count: number;
  readonly example: string;
}

interface Index {
  readonly artifacts: Artifact[];
  readonly packages: Map<string, { artifact: Artifact; marks: string }[]>;
}

const MARK_LENGTH = 4;

/** Stands for a class's name within its package: 24 bits of FNV-1a, which keeps the catalogue small. */
export function markOf(simpleName: string): string {
  let hash = 0x811c9dc5;
  for (const byte of Buffer.from(simpleName)) hash = Math.imul(hash ^ byte, 0x01000193);
  return Buffer.from([hash >>> 24, hash >>> 16, (hash >>> 8) ^ hash]).toString("base64url");
}

const indexes = new Map<SparkVersion, Index>();

function indexOf(sparkVersion: SparkVersion): Index {
  const known = indexes.get(sparkVersion);
  if (known) return known;
  const index: Index = { artifacts: [], packages: new Map() };
  for (const block of readShipped(sparkVersion)
    .trim()
    .split(/\n(?! )/)) {
    const [title = "", ...lines] = block.split("\n ");
    const [group, id = "", version = ""] = title.split(":");
    const artifact = { group: group || undefined, id, version };
    index.artifacts.push(artifact);
    for (const [folder = "", marks = ""] of lines.map((line) => line.split(" "))) {
      append(index.packages, folder, { artifact, marks });
    }
  }
  indexes.set(sparkVersion, index);
  return index;
}

export function shippedArtifacts(sparkVersion: SparkVersion): readonly Artifact[] {
  return indexOf(sparkVersion).artifacts;
}

/** The jar of Spark's that has a class, or else its package. */
export function shippedOwnerOf(className: string, sparkVersion: SparkVersion): Artifact | undefined {
  const [folder, outer] = splitClassName(className);
  const owners = indexOf(sparkVersion).packages.get(folder) ?? [];
  return (owners.find(({ marks }) => hasMark(marks, markOf(outer))) ?? owners[0])?.artifact;
}

export function isShipped(className: string, sparkVersion: SparkVersion): boolean {
  const [folder, outer] = splitClassName(className);
  return (indexOf(sparkVersion).packages.get(folder) ?? []).some(({ marks }) => hasMark(marks, markOf(outer)));
}

/** The jars of Spark's that share classes with `jar`, the largest share first. */
export function overlapsWithSpark(jar: Jar, sparkVersion: SparkVersion): Overlap[] {
  const overlaps = new Map<Artifact, Overlap>();
  for (const [folder, names] of jar.classes) {
    const owners = indexOf(sparkVersion).packages.get(folder);
    if (!owners) continue;
    for (const name of names.split("/")) {
      const mark = markOf(name);
      for (const { artifact } of owners.filter(({ marks }) => hasMark(marks, mark))) {
        const overlap = overlaps.get(artifact) ?? { artifact, count: 0, example: folder + name };
        overlaps.set(artifact, overlap);
        overlap.count++;
      }
    }
  }
  return [...overlaps.values()].sort((a, b) => b.count - a.count);
}

function hasMark(marks: string, mark: string): boolean {
  let index = marks.indexOf(mark);
  while (index % MARK_LENGTH > 0) index = marks.indexOf(mark, index + 1);
  return index >= 0;
}
