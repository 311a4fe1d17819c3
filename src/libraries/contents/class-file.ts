// The parts of a class file that linking goes by: chapter 4 of the Java Virtual Machine Specification.

const UTF8 = 1;
const CLASS = 7;
const FIELD = 9;
const METHOD = 10;
const INTERFACE_METHOD = 11;
/** The length of each kind of constant after its tag. That of a text is in the text. */
const LENGTHS = [-1, 2, -1, 4, 4, 8, 8, 2, 2, 4, 4, 4, 4, -1, -1, 3, 2, 4, 4, 2, 2];

const PRIVATE = 0x2;
const INTERFACE = 0x200;
const ABSTRACT = 0x400;

const FNV_START = 0x811c9dc5;
const FNV_PRIME = 0x01000193;
const COLON = 0x3a;

/** 32 bits of FNV-1a. */
export function hashOfName(name: string): number {
  let hash = FNV_START;
  for (let index = 0; index < name.length; index++) hash = Math.imul(hash ^ name.charCodeAt(index), FNV_PRIME);
  return hash >>> 0;
}

/** Stands for a method or field within its class: 16 bits of the hash of its name and descriptor. */
export function markOfMember(nameAndDescriptor: string): number {
  return fold(hashOfName(nameAndDescriptor));
}

function fold(hash: number): number {
  return (hash >>> 16) ^ (hash & 0xffff);
}

/** What a class offers to others. */
export interface Declaration {
  readonly isInterface: boolean;
  /** The superclass, then the interfaces. */
  readonly parents: readonly string[];
  /** The marks of its fields, and of its methods that have code. */
  readonly concrete: readonly number[];
  readonly abstract: readonly number[];
  /** The marks of its constructors, which are not inherited. */
  readonly constructors: readonly number[];
  /** The members that only the class itself uses. */
  readonly hidden: readonly number[];
}

/** A use of another class's method or field. */
export interface MemberUse {
  readonly owner: string;
  /** Its name and descriptor, as in `size()I` or `count:I`. */
  readonly member: string;
  /** Whether the caller takes the owner for an interface. The use of a field does not say. */
  readonly viaInterface?: boolean;
}

export class ClassFile {
  readonly name: string;
  /** Whether it can have instances. */
  readonly isConcrete: boolean;

  /** Gives nothing for bytes that are not a whole class file. */
  static read<T>(bytes: Buffer, use: (file: ClassFile) => T): T | undefined {
    try {
      return use(new ClassFile(bytes));
    } catch (error) {
      if (error instanceof RangeError) return undefined;
      throw error;
    }
  }

  /** Where each constant's tag is. */
  private readonly offsets: number[];
  private readonly classNames = new Map<number, string>();
  private readonly uses: number[] = [];
  private readonly body: number;

  private constructor(private readonly bytes: Buffer) {
    const classes: number[] = [];
    const offsets = (this.offsets = new Array<number>(this.wordAt(8)));
    let position = 10;
    for (let index = 1; index < offsets.length; index++) {
      const tag = bytes[position] ?? 0;
      const length = LENGTHS[tag] ?? -1;
      if (length < 0) throw new RangeError("Not a constant.");
      offsets[index] = position;
      if (tag === CLASS) classes.push(index);
      else if (tag >= FIELD && tag <= INTERFACE_METHOD) this.uses.push(position);
      // A long or a double takes two places.
      else if (length === 8) index++;
      position += 1 + length + (tag === UTF8 ? this.wordAt(position + 1) : 0);
    }
    for (const index of classes) this.classNames.set(index, this.textAt(this.offsetOf(index) + 1));
    this.body = position;
    this.name = this.classAt(position + 2);
    this.isConcrete = (this.wordAt(position) & (INTERFACE | ABSTRACT)) === 0;
  }

  /** The classes that its code and its declaration name. An array stands for its element. */
  classes(): string[] {
    return [...this.classNames.values()].map((name) => (name[0] === "[" ? name.replace(/^\[+L?|;$/g, "") : name));
  }

  memberUses(isWanted: (owner: string) => boolean): MemberUse[] {
    const uses: MemberUse[] = [];
    for (const position of this.uses) {
      const owner = this.classAt(position + 1);
      if (!isWanted(owner)) continue;
      const member = this.memberAt(this.offsetOf(this.wordAt(position + 3)) + 1);
      const tag = this.bytes[position];
      uses.push({ owner, member, viaInterface: tag === FIELD ? undefined : tag !== METHOD });
    }
    return uses;
  }

  declaration(): Declaration {
    const { bytes, body } = this;
    const parents = this.wordAt(body + 4) === 0 ? [] : [this.classAt(body + 4)];
    let position = body + 8;
    for (let count = this.wordAt(body + 6); count > 0; count--, position += 2) {
      parents.push(this.classAt(position));
    }
    const marks: Record<"concrete" | "abstract" | "constructors" | "hidden", number[]> = {
      concrete: [],
      abstract: [],
      constructors: [],
      hidden: [],
    };
    // Fields, then methods.
    for (let table = 0; table < 2; table++) {
      let count = this.wordAt(position);
      for (position += 2; count > 0; count--) {
        const flags = this.wordAt(position);
        const isHidden = (flags & PRIVATE) !== 0 || this.startsWith(position + 2, "$anonfun$");
        const isConstructor = this.startsWith(position + 2, "<init>");
        const kind = isConstructor ? "constructors" : flags & ABSTRACT ? "abstract" : "concrete";
        marks[isHidden ? "hidden" : kind].push(this.markAt(position + 2));
        let attributes = this.wordAt(position + 6);
        for (position += 8; attributes > 0; attributes--) position += 6 + bytes.readUInt32BE(position + 2);
      }
    }
    return { isInterface: (this.wordAt(body) & INTERFACE) !== 0, parents, ...marks };
  }

  private offsetOf(index: number): number {
    const offset = this.offsets[index];
    if (!offset) throw new RangeError("No such constant.");
    return offset;
  }

  private wordAt(position: number): number {
    const [high, low] = [this.bytes[position], this.bytes[position + 1]];
    if (high === undefined || low === undefined) throw new RangeError("Cut off.");
    return (high << 8) | low;
  }

  /** Where the text starts whose index is at `position`. Its length is in the word before. */
  private startOfText(position: number): number {
    return this.offsetOf(this.wordAt(position)) + 3;
  }

  /** Names are only compared, so their bytes are not decoded. */
  private textAt(position: number): string {
    const start = this.startOfText(position);
    return this.bytes.toString("latin1", start, start + this.wordAt(start - 2));
  }

  private startsWith(position: number, prefix: string): boolean {
    const start = this.startOfText(position);
    let index = 0;
    while (index < prefix.length && this.bytes[start + index] === prefix.charCodeAt(index)) index++;
    return index === prefix.length && index <= this.wordAt(start - 2);
  }

  /** The mark of `memberAt(position)`, without the strings: a large jar declares millions of members. */
  private markAt(position: number): number {
    const name = this.hashOfText(position, FNV_START);
    const isMethod = this.startsWith(position + 2, "(");
    return fold(this.hashOfText(position + 2, isMethod ? name : Math.imul(name ^ COLON, FNV_PRIME)));
  }

  private hashOfText(position: number, hash: number): number {
    const start = this.startOfText(position);
    for (let index = start, end = start + this.wordAt(start - 2); index < end; index++) {
      hash = Math.imul(hash ^ (this.bytes[index] ?? 0), FNV_PRIME);
    }
    return hash;
  }

  private classAt(position: number): string {
    return this.classNames.get(this.wordAt(position)) ?? "";
  }

  private memberAt(position: number): string {
    const descriptor = this.textAt(position + 2);
    return `${this.textAt(position)}${descriptor[0] === "(" ? "" : ":"}${descriptor}`;
  }
}
