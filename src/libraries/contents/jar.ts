import { append } from "../../common/lists";
import type { Archive, ArchiveEntry } from "./archive";
import type { BrokenLink, Linker } from "./linker";

export interface Artifact {
  readonly group?: string;
  readonly id: string;
  readonly version: string;
}

/** What is in a jar. */
export interface Jar {
  /** Each package, with its top-level classes joined by slashes: far smaller than a string for each class. */
  readonly classes: ReadonlyMap<string, string>;
  /** For each Java version that a class needs, how many do and the name of one. */
  readonly javaVersions: ReadonlyMap<number, { count: number; example: string }>;
  /** The Scala version that its classes show: "2.11" stands for that or older. */
  readonly scala?: string;
  /** What the jar is, going by its file name and Maven's record in it. */
  readonly artifact?: Artifact;
  /** Every artifact that Maven has left a record of. A fat jar has many. */
  readonly bundled: readonly Artifact[];
  /** The ids of the dependencies that its own POM marks as optional. A fat jar has none: its parts may disagree. */
  readonly optional: readonly string[];
  /** What it needs of Spark's jars and they lack. Another staged jar may bring it. */
  readonly links: readonly BrokenLink[];
}

/** The classes that some jars hold. A nested class is taken to be where its outer class is. */
export class ClassSet {
  private readonly packages = new Map<string, string[]>();
  private readonly names = new Map<string, Set<string>>();

  constructor(jars: readonly Jar[]) {
    for (const { classes } of jars) for (const [folder, names] of classes) append(this.packages, folder, names);
  }

  /** Takes a name with slashes. */
  has(className: string): boolean {
    const [folder, outer] = splitClassName(className);
    const names = this.names.get(folder) ?? new Set(this.packages.get(folder)?.flatMap((each) => each.split("/")));
    this.names.set(folder, names);
    return names.has(outer);
  }
}

/** The package, with its final slash, and the outermost class. */
export function splitClassName(className: string): [folder: string, outer: string] {
  const slash = className.lastIndexOf("/") + 1;
  return [className.slice(0, slash), className.slice(slash).replace(/\$.*/, "")];
}

/**
 * What a job on Java 8 never loads: the versioned folders of a multi-release jar, even where shading has moved them,
 * descriptors, and the codec that MongoDB's driver takes up only on Java 17.
 */
const NOT_LOADED = /(^|\/)(META-INF\/|(module|package)-info\.class$|org\/bson\/codecs\/record\/)/;
/** Spark's build puts this empty class into every module. */
const PLACEHOLDER = "UnusedStubClass";
const MAX_RECORDS = 2000;
const SCALA_SAMPLES = 12;

/** Reads every class, and hands each to `linker`. */
export function readJar(archive: Archive, fileName: string, linker?: Pick<Linker, "add" | "finish">): Jar {
  const names = new Map<string, string[]>();
  const javaVersions = new Map<number, { count: number; example: string }>();
  const bundled: Artifact[] = [];
  const poms: ArchiveEntry[] = [];
  const scala = new ScalaEvidence();
  for (const entry of archive.entries()) {
    const { name } = entry;
    if (name.endsWith(".class") && !NOT_LOADED.test(name)) {
      const bytes = archive.read(entry);
      if (bytes.length < 8 || bytes.readUInt32BE() !== 0xcafebabe) continue;
      linker?.add(bytes);
      const java = bytes.readUInt16BE(6) - 44;
      const tally = javaVersions.get(java) ?? { count: 0, example: name };
      javaVersions.set(java, tally);
      tally.count++;

      const slash = name.lastIndexOf("/");
      const simple = name.slice(slash + 1, -".class".length);
      if (simple.includes("$") || simple === PLACEHOLDER) continue;
      const folder = name.slice(0, slash + 1);
      append(names, folder, simple);
      scala.offer(entry);
    } else if (/^META-INF\/maven\/.*\/pom\.properties$/.test(name) && bundled.length < MAX_RECORDS) {
      const [, , group, id] = name.split("/");
      const version = /^version=(\S+)/m.exec(archive.read(entry).toString())?.[1];
      if (id && version) bundled.push({ group, id, version });
    } else if (/^META-INF\/maven\/.*\/pom\.xml$/.test(name) && poms.length < 2) {
      poms.push(entry);
    }
  }
  const classes = new Map([...names].map(([folder, simple]) => [folder, simple.join("/")]));
  const links = linker?.finish() ?? [];
  return {
    classes,
    javaVersions,
    scala: scala.version(archive),
    artifact: identify(fileName, bundled),
    bundled,
    optional: poms.length === 1 ? poms.flatMap((pom) => optionalIn(archive.read(pom).toString())) : [],
    links,
  };
}

function optionalIn(pom: string): string[] {
  return pom
    .split("<dependency>")
    .slice(1)
    .map((rest) => rest.split("</dependency>", 1).join())
    .filter((dependency) => dependency.includes("<optional>true</optional>"))
    .flatMap((dependency) => /<artifactId>([\w.-]+)</.exec(dependency)?.[1] ?? []);
}

function identify(fileName: string, bundled: readonly Artifact[]): Artifact | undefined {
  const [, id, version] = /^(.+?)-(\d[^_]*|\d.*_\d+\.\d+\.\d.*)\.jar$/i.exec(fileName) ?? [];
  const named = bundled.find(
    (each) => fileName.startsWith(`${each.id}-${each.version}`) || fileName === `${each.id}.jar`,
  );
  return named ?? (id && version ? { id, version } : undefined);
}

/** Tells a jar's Scala version from an even spread of its classes: an assembly's name often does not say it. */
class ScalaEvidence {
  private samples: ArchiveEntry[] = [];
  private offered = 0;
  private stride = 1;

  offer(entry: ArchiveEntry): void {
    if (this.offered++ % this.stride !== 0 || this.samples.push(entry) < 2 * SCALA_SAMPLES) return;
    this.samples = this.samples.filter((_, index) => index % 2 === 0);
    this.stride *= 2;
  }

  /** Nothing if the samples disagree, as they do in a jar that carries a build for each version. */
  version(archive: Archive): string | undefined {
    const versions = new Set(this.samples.flatMap((entry) => scalaVersionOf(archive.read(entry)) ?? []));
    return versions.size === 1 ? [...versions][0] : undefined;
  }
}

/** The `ScalaSig` attribute of Scala 2.13: three bytes long, signature format 5.2. */
const SIGNATURE_5_2 = Buffer.from([0, 0, 0, 3, 5, 2, 0]);

function scalaVersionOf(bytes: Buffer): string | undefined {
  const hasConstant = (text: string): boolean => bytes.includes(`\x01\x00${String.fromCharCode(text.length)}${text}`);
  if (hasConstant("TASTY")) return "3";
  // A shaded Scala library has another package, and clashes with nothing.
  if (!hasConstant("ScalaSig") || !hasConstant("Lscala/reflect/ScalaSignature;")) return undefined;
  if (bytes.includes(SIGNATURE_5_2)) return "2.13";
  // Scala 2.12 writes nothing older than Java 8. Scala 2.11 can write Java 8, but then says nothing of inlining.
  if (bytes.readUInt16BE(6) < 52) return "2.11";
  return hasConstant("ScalaInlineInfo") ? "2.12" : undefined;
}

/** The Scala version in a name such as `delta-core_2.12-2.3.0.jar`. */
export function scalaSuffixOf(name: string): string | undefined {
  return /_(2\.1[0-3])(?=[-_]|\.jar$|$)/i.exec(name)?.[1];
}
