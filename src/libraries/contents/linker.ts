import type { SparkVersion } from "../../catalog/versions";
import { ClassFile, type Declaration, markOfMember, type MemberUse } from "./class-file";
import { ANONYMOUS, type ApiClass, hasMember, OBJECT_MEMBERS, PLAIN_PARENTS, SparkApi } from "./spark-api";

/** Something that a class needs of Spark's jars, and that they lack. It is named for the error that the JVM throws. */
export interface BrokenLink {
  readonly error:
    | "NoClassDefFoundError"
    | "NoSuchMethodError"
    | "NoSuchFieldError"
    | "IncompatibleClassChangeError"
    | "AbstractMethodError";
  /** The class that is missing, or that differs. */
  readonly target: string;
  /** The name of the method or field. */
  readonly member?: string;
  /** A class of the jar that needs it. */
  readonly from: string;
}

export const SPARK = "org/apache/spark/";
const SPARK_BYTES = Buffer.from(SPARK);

/** Spark's insides, where a package that is missing belongs to another release and not to an optional module. */
const CORE = /^org\/apache\/spark\/(sql\/(catalyst|classic|connector|errors|internal|types)|internal|util)\//;

/** A class that catches one of these expects to meet several versions. */
const GUARDS = new Set(
  ["LinkageError", "NoClassDefFoundError", "NoSuchMethodError", "NoSuchFieldError"].map((name) => `java/lang/${name}`),
);

/** The version in the name of an adapter, such as `spark32/Shim`, `Spark3_2Adapter` or `shims/spark340/Shim`. */
const ADAPTER = /spark[_/]?v?([2-4])_?(\d)?/gi;

/** Shading also renames the types in a call of Spark, which no Spark has then. Such code is never reached. */
const RELOCATED = /\/(shaded?|relocated|repackaged)\//;

const MAX_LINKS = 20_000;

/** Links the classes of one jar against Spark's, as far as that can be done without running them. */
export class Linker {
  private readonly api: SparkApi;
  /** Only classes that name Spark are kept: a jar may have a million others. */
  private readonly declared = new Map<string, Declaration>();
  private readonly concrete: string[] = [];
  /** Uses that a class's own parents must answer, which are known once the whole jar is read. */
  private readonly inherited: (MemberUse & { from: string })[] = [];
  private readonly broken = new Map<string, BrokenLink>();
  private readonly judged = new Map<string, boolean>();
  private readonly adapters = new Set<string>();

  constructor(private readonly sparkVersion: SparkVersion) {
    this.api = SparkApi.of(sparkVersion);
  }

  add(bytes: Buffer): void {
    ClassFile.read(bytes, (file) => {
      const from = file.name;
      const classes = file.classes();
      const declaration = bytes.includes(SPARK_BYTES) ? file.declaration() : undefined;
      if (declaration) {
        this.declared.set(from, declaration);
        const adapter = adapterOf(from);
        if (adapter) this.adapters.add(adapter);
      }
      // A copy of one of Spark's own classes is reported as such.
      if (classes.some((name) => GUARDS.has(name)) || this.api.find(from)) return;
      if (declaration && file.isConcrete) this.concrete.push(from);

      const judged = new Set(classes.filter((name) => name !== from && this.isJudged(name)));
      for (const target of judged) {
        if (!this.api.find(target)) this.note({ error: "NoClassDefFoundError", target, from });
      }
      declaration?.parents.forEach((parent, index) => this.checkKind(parent, index > 0, from));
      if (judged.size === 0 && !declaration) return;
      for (const use of file.memberUses((owner) => judged.has(owner) || (owner === from && !!declaration))) {
        if (use.owner !== from) this.checkUse(use, from);
        else if (declaration && !this.offers(declaration, use.member)) this.inherited.push({ ...use, from });
      }
    });
  }

  /** What is broken, one entry for each thing that Spark lacks. Another jar may still bring it. */
  finish(): BrokenLink[] {
    for (const { from, member } of this.inherited) {
      const { own, sparks, isOpen } = this.ancestry(from);
      const mark = markOfMember(member);
      const [target] = [...sparks.keys()].filter((name) => name.startsWith(SPARK));
      if (isOpen || target === undefined || OBJECT_MEMBERS.has(mark)) continue;
      const isThere =
        own.some((each) => this.offers(each, member)) || [...sparks.values()].some((each) => hasMember(each, mark));
      if (!isThere) this.noteMember(target, member, from);
    }
    for (const from of this.concrete) this.checkImplemented(from);

    // A jar with adapters for several versions of Spark loads only the one that fits.
    const fits = (adapter: string): boolean => this.sparkVersion.startsWith(adapter);
    const hasChoice = this.adapters.size > 1 || [...this.adapters].some(fits);
    const links = [...this.broken.values()].filter(({ from }) => !hasChoice || fits(adapterOf(from) ?? ""));
    return [...new Map(links.reverse().map((link) => [`${link.target} ${link.member}`, link])).values()].reverse();
  }

  private isJudged(name: string): boolean {
    const folder = name.slice(0, name.lastIndexOf("/") + 1);
    let judged = this.judged.get(folder);
    if (judged === undefined) this.judged.set(folder, (judged = this.api.covers(folder) || CORE.test(folder)));
    return judged && !ANONYMOUS.test(name);
  }

  private offers({ concrete, abstract, constructors, hidden }: Declaration, member: string): boolean {
    const mark = markOfMember(member);
    return [concrete, hidden, abstract, constructors].some((marks) => marks.includes(mark));
  }

  private checkKind(target: string, asInterface: boolean, from: string): void {
    const isInterface = this.api.find(target)?.isInterface ?? asInterface;
    if (isInterface !== asInterface) this.note({ error: "IncompatibleClassChangeError", target, from });
  }

  private checkUse({ owner, member, viaInterface }: MemberUse, from: string): void {
    const type = this.api.find(owner);
    if (!type || RELOCATED.test(member)) return;
    if (viaInterface !== undefined) this.checkKind(owner, viaInterface, from);
    const mark = markOfMember(member);
    const isThere = member.startsWith("<init>")
      ? type.own.has(mark)
      : type.isOpen || OBJECT_MEMBERS.has(mark) || hasMember(type, mark);
    if (!isThere) this.noteMember(owner, member, from);
  }

  private checkImplemented(from: string): void {
    const { own, sparks, isOpen } = this.ancestry(from);
    if (isOpen) return;
    const parents = [...sparks.values()];
    const isImplemented = (mark: number): boolean =>
      own.some(({ concrete }) => concrete.includes(mark)) ||
      parents.some((each) => !each.abstract.has(mark) && hasMember(each, mark));
    for (const [target, { abstract }] of sparks) {
      if (![...abstract].every(isImplemented)) this.note({ error: "AbstractMethodError", target, from });
    }
  }

  /** A class and its ancestors in this jar, and their parents among Spark's classes. */
  private ancestry(name: string): { own: Declaration[]; sparks: Map<string, ApiClass>; isOpen: boolean } {
    const result = { own: [] as Declaration[], sparks: new Map<string, ApiClass>(), isOpen: false };
    const names = new Set([name]);
    for (const each of names) {
      const declaration = this.declared.get(each);
      const type = declaration ? undefined : this.api.find(each);
      if (declaration) result.own.push(declaration);
      if (type) result.sparks.set(each, type);
      result.isOpen ||= !declaration && (type?.isOpen ?? !PLAIN_PARENTS.has(each));
      for (const parent of declaration?.parents ?? []) names.add(parent);
    }
    return result;
  }

  private noteMember(target: string, member: string, from: string): void {
    const error = member.includes("(") ? "NoSuchMethodError" : "NoSuchFieldError";
    this.note({ error, target, member: member.replace(/[(:].*/, ""), from });
  }

  private note(link: BrokenLink): void {
    const key = `${link.target} ${link.member} ${adapterOf(link.from)}`;
    if (!this.broken.has(key) && this.broken.size < MAX_LINKS) this.broken.set(key, link);
  }
}

/** The version of Spark that a class is named for, such as "3.2" or just "3". */
function adapterOf(className: string): string | undefined {
  const [, major, minor] = [...className.matchAll(ADAPTER)].at(-1) ?? [];
  return major && minor ? `${major}.${minor}` : major;
}
