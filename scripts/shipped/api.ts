// Makes the catalogue that staged jars are linked against. src/libraries/contents/spark-api.ts reads it.
import { ClassFile, type Declaration, hashOfName } from "../../src/libraries/contents/class-file";
import {
  ANONYMOUS,
  IS_INTERFACE,
  IS_OPEN,
  OBJECT_MEMBERS,
  PLAIN_PARENTS,
} from "../../src/libraries/contents/spark-api";

/**
 * Spark, and the libraries in it that connectors use too. All its jars would be four times as large, and HDInsight has
 * its own builds of Hadoop and Hive.
 */
export const LINKED_JARS =
  /^(spark-(?!kubernetes|mesos)|scala-library|netty-(?!3)|jackson-(core|databind|annotations|module-scala|datatype|dataformat)-(?!asl)|json4s-|guava-|gson-|protobuf-java-|antlr4-runtime|avro-\d|parquet-(column|common|hadoop)-\d|commons-(io|lang3|compress|codec|text)-|slf4j-api)/;

export class ApiWriter {
  private readonly classes = new Map<string, Declaration>();
  private readonly packages = new Set<string>();
  private readonly partial = new Set<string>();
  private readonly resolved = new Map<string, { all: Set<number>; abstract: Set<number>; isOpen: boolean }>();

  add(bytes: Buffer, isLinked: boolean): void {
    ClassFile.read(bytes, (file) => {
      (isLinked ? this.packages : this.partial).add(file.name.slice(0, file.name.lastIndexOf("/") + 1));
      if (isLinked && !ANONYMOUS.test(file.name)) this.classes.set(file.name, file.declaration());
    });
  }

  /** Adds what a later patch release has besides. Jars are built against any of them, and vendors backport. */
  addPatch(bytes: Buffer): void {
    ClassFile.read(bytes, (file) => {
      if (ANONYMOUS.test(file.name)) return;
      const [first, later] = [this.classes.get(file.name), file.declaration()];
      const both = (kind: "concrete" | "constructors") => [...new Set([...first![kind], ...later[kind]])];
      this.classes.set(
        file.name,
        first ? { ...first, concrete: both("concrete"), constructors: both("constructors") } : later,
      );
    });
  }

  write(): Buffer {
    // A package that a jar outside the catalogue adds to cannot be judged.
    const packages = [...this.packages].filter((folder) => !this.partial.has(folder));
    const entries = [...new Map([...this.classes.keys(), ...packages].map((name) => [hashOfName(name), name]))];
    if (entries.length < this.classes.size + packages.length) throw new Error("Two names have one hash.");
    if (entries.length > 0xffff) throw new Error("A place in the catalogue no longer fits 16 bits.");
    entries.sort(([a], [b]) => a - b);
    const places = new Map(entries.map(([, name], place) => [name, place]));
    const records = entries.map(([, name]) => this.recordOf(name, places));
    const offsets = [4 * (2 + 2 * entries.length)];
    for (const record of records) offsets.push(offsets.at(-1)! + 2 * record.length);
    const head = Uint32Array.from([entries.length, ...entries.map(([hash]) => hash), ...offsets]);
    return Buffer.concat([head, Uint16Array.from(records.flat())].map(({ buffer }) => Buffer.from(buffer)));
  }

  private recordOf(name: string, places: Map<string, number>): number[] {
    const declaration = this.classes.get(name);
    if (!declaration) return [];
    const { abstract, isOpen } = this.resolve(name);
    const parents = declaration.parents.filter((parent) => this.classes.has(parent));
    const isNew = (mark: number) => !parents.some((parent) => this.resolve(parent).all.has(mark));
    const own = [...declaration.constructors, ...[...declaration.concrete, ...declaration.abstract].filter(isNew)];
    const flags = (declaration.isInterface ? IS_INTERFACE : 0) | (isOpen ? IS_OPEN : 0);
    return [flags, parents.length, abstract.size, ...parents.map((parent) => places.get(parent)), ...abstract, ...own];
  }

  private resolve(name: string) {
    if (this.resolved.has(name)) return this.resolved.get(name);
    const declaration = this.classes.get(name)!;
    const parents = declaration.parents.filter((each) => this.classes.has(each)).map((each) => this.resolve(each));
    const isForeign = (parent: string) => !this.classes.has(parent) && !PLAIN_PARENTS.has(parent);
    const isOpen = parents.some((parent) => parent.isOpen) || declaration.parents.some(isForeign);
    const isImplemented = (mark: number) =>
      OBJECT_MEMBERS.has(mark) ||
      declaration.concrete.includes(mark) ||
      parents.some((parent) => parent.all.has(mark) && !parent.abstract.has(mark));
    const abstract = [...declaration.abstract, ...parents.flatMap((parent) => [...parent.abstract])];
    const result = {
      all: new Set([...declaration.concrete, ...declaration.abstract, ...parents.flatMap((each) => [...each.all])]),
      abstract: new Set(isOpen ? [] : abstract.filter((mark) => !isImplemented(mark))),
      isOpen,
    };
    this.resolved.set(name, result);
    return result;
  }
}
