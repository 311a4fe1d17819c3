import { readShippedApi } from "../../catalog/shipped";
import type { SparkVersion } from "../../catalog/versions";
import { hashOfName, markOfMember } from "./class-file";

/*
 * The catalogue is little-endian. It starts with the number of entries (32 bits), their sorted name hashes, and where
 * each one's record starts, with the end of the last. A record is 16-bit words: flags, the numbers of parents and of
 * abstract methods, the parents' places in the catalogue, the marks of the methods that are still abstract in it, and
 * the marks of the members that it does not inherit. A package is an entry with no record, named with a final slash.
 */
export const IS_INTERFACE = 1;
/** It has an ancestor outside the catalogue, from which it may inherit anything. */
export const IS_OPEN = 2;

/** Parents that add nothing to what every object has. */
export const PLAIN_PARENTS = new Set(["java/lang/Object", "java/io/Serializable", "java/lang/Cloneable"]);

export const OBJECT_MEMBERS = new Set(
  (
    "equals(Ljava/lang/Object;)Z hashCode()I toString()Ljava/lang/String; getClass()Ljava/lang/Class; " +
    "clone()Ljava/lang/Object; finalize()V notify()V notifyAll()V wait()V wait(J)V wait(JI)V"
  )
    .split(" ")
    .map(markOfMember),
);

/** The classes that the compiler numbers. No other jar can name them, so they are not in the catalogue. */
export const ANONYMOUS = /\$(\d|anon|typecreator|treecreator)/;

/** A class of Spark's, with all that it inherits. */
export interface ApiClass {
  readonly isInterface: boolean;
  readonly isOpen: boolean;
  /** Its constructors are among these. */
  readonly own: ReadonlySet<number>;
  readonly parents: readonly ApiClass[];
  /** The methods that a subclass must implement. */
  readonly abstract: ReadonlySet<number>;
}

export function hasMember(type: ApiClass, mark: number): boolean {
  return type.own.has(mark) || type.parents.some((parent) => hasMember(parent, mark));
}

/** The classes, methods and fields of Spark, and of the libraries that it shares with applications. */
export class SparkApi {
  private static readonly loaded = new Map<SparkVersion, SparkApi>();

  static of(sparkVersion: SparkVersion): SparkApi {
    const api = this.loaded.get(sparkVersion) ?? new SparkApi(readShippedApi(sparkVersion));
    this.loaded.set(sparkVersion, api);
    return api;
  }

  private readonly count: number;
  private readonly classes = new Map<number, ApiClass>();

  private constructor(private readonly bytes: Buffer) {
    this.count = bytes.readUInt32LE();
  }

  /** Whether the catalogue has all that Spark has in a package, such as `org/apache/spark/sql/`. */
  covers(folder: string): boolean {
    return this.placeOf(folder) !== undefined;
  }

  find(name: string): ApiClass | undefined {
    const place = this.placeOf(name);
    return place === undefined ? undefined : this.classAt(place);
  }

  private placeOf(name: string): number | undefined {
    const hash = hashOfName(name);
    for (let low = 0, high = this.count - 1; low <= high;) {
      const middle = (low + high) >>> 1;
      const found = this.bytes.readUInt32LE(4 + 4 * middle);
      if (found === hash) return middle;
      if (found < hash) low = middle + 1;
      else high = middle - 1;
    }
    return undefined;
  }

  private classAt(place: number): ApiClass {
    const known = this.classes.get(place);
    if (known) return known;
    const at = 4 * (1 + this.count + place);
    const [start, end] = [this.bytes.readUInt32LE(at), this.bytes.readUInt32LE(at + 4)];
    const [flags = IS_OPEN, parents = 0, abstract = 0, ...words] = Array.from({ length: (end - start) / 2 }, (_, n) =>
      this.bytes.readUInt16LE(start + 2 * n),
    );
    const type = {
      isInterface: (flags & IS_INTERFACE) !== 0,
      isOpen: (flags & IS_OPEN) !== 0,
      parents: words.slice(0, parents).map((parent) => this.classAt(parent)),
      abstract: new Set(words.slice(parents, parents + abstract)),
      own: new Set(words.slice(parents + abstract)),
    };
    this.classes.set(place, type);
    return type;
  }
}
