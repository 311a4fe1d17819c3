import ts from "typescript";
import { alternatives, type HoverText, mayBeAbsent, type Source } from "./source";

export const PACKAGE = "hdinsight-spark";

/** https://www.pulumi.com/docs/iac/using-pulumi/extending-pulumi/schema/ */
export interface TypeSpec {
  type?: string;
  $ref?: string;
  items?: TypeSpec;
  additionalProperties?: TypeSpec;
  oneOf?: TypeSpec[];
  plain?: true;
}

export interface PropertySpec extends TypeSpec {
  description?: string;
  default?: unknown;
  secret?: true;
}

export interface ObjectSpec {
  type?: "object";
  description?: string;
  properties: Record<string, PropertySpec>;
  required?: string[];
}

interface EnumSpec {
  type: "string";
  description?: string;
  enum: { name: string; value: string }[];
}

/** Where a type is met. */
export interface Place {
  /** What a type is called here if it has no name of its own. */
  name: string;
  /** It is in an argument, and not inside an `Input`. */
  plain: boolean;
}

export const ANY: TypeSpec = { $ref: "pulumi.json#/Any" };

/** TypeScript has one type of number. Ours count things, or MiB, unless the name ends like this. */
const FRACTIONAL = /(GiB|Fraction|Ratio|Percent|Share|Factor)$/;

export const token = (name: string) => `${PACKAGE}:index:${name}`;
export const capitalized = (word: string) => word.replace(/^./, (first) => first.toUpperCase());
const reference = (name: string): TypeSpec => ({ $ref: `#/types/${token(name)}` });

/** Turns TypeScript's types into the schema's, and collects those that need a name. */
export class Types {
  readonly named: Record<string, ObjectSpec | EnumSpec> = {};
  /** By the alternatives that a type stands for. */
  private readonly names = new Map<string, string>();
  private readonly exported = new Map<string, ts.Symbol>();
  private readonly ids = new Map<ts.Type, number>();

  constructor(private readonly source: Source) {
    for (const symbol of source.exports.filter(
      ({ flags }) => flags & (ts.SymbolFlags.TypeAlias | ts.SymbolFlags.Interface),
    )) {
      this.exported.set(this.key(alternatives(source.checker.getDeclaredTypeOfSymbol(symbol))), symbol);
    }
  }

  /** The properties of an object. For a union of objects, those of all, of which only the shared ones are required. */
  object(types: ts.Type[], place: Place, skip: (member: ts.Symbol) => boolean = () => false): ObjectSpec {
    const members = types.flatMap((type) => type.getProperties()).filter((member) => !skip(member));
    const spec: ObjectSpec = { properties: {} };
    for (const name of new Set(members.map((member) => member.name))) {
      const same = members.filter((member) => member.name === name);
      const given = same.map((member) => this.source.typeOf(member));
      const choices = given.flatMap(alternatives);
      if (choices.length === 0) continue;
      const type = this.type(choices, { ...place, name: place.name + capitalized(name) });
      spec.properties[name] = described(name, type, this.source.hoverText(same[0]));
      if (same.length === types.length && !given.some(mayBeAbsent)) (spec.required ??= []).push(name);
    }
    return spec;
  }

  type(choices: ts.Type[], place: Place): TypeSpec {
    if (choices.some((type) => this.source.inside("input", type))) {
      const unwrapped = choices.flatMap((type) => alternatives(this.source.inside("input", type) ?? type));
      return this.type(unwrapped, { ...place, plain: false });
    }
    const forms = this.forms([...new Set(choices)], place).map((form) =>
      place.plain ? { ...form, plain: true as const } : form,
    );
    if (forms.length === 0) throw new Error(`The schema has no form for the type of ${place.name}.`);
    return forms.length === 1 ? forms[0] : { oneOf: forms, ...(place.plain && { plain: true }) };
  }

  /** Adds a type that TypeScript does not have. */
  add(name: string, spec: ObjectSpec): TypeSpec {
    this.named[token(name)] = { type: "object", ...spec };
    return reference(name);
  }

  /** For a required argument with defaults inside, Go's generator writes code that does not compile. The text keeps them. */
  dropDefaults({ $ref = "" }: TypeSpec): void {
    const spec = this.named[$ref.replace("#/types/", "")];
    if (spec && "properties" in spec) for (const property of Object.values(spec.properties)) delete property.default;
  }

  /** For a plain list of plain objects, Go's generator names a type that it may not write. */
  private listOf({ plain, ...items }: TypeSpec): TypeSpec {
    const isObject = this.named[items.$ref?.replace("#/types/", "") ?? ""]?.type === "object";
    return { type: "array", items: { ...items, plain: isObject ? undefined : plain } };
  }

  /** A `bigint` is left out: wherever one is taken, a string is too. */
  private forms(choices: ts.Type[], place: Place): TypeSpec[] {
    const { checker } = this.source;
    const having = (flags: ts.TypeFlags) => choices.filter((type) => type.flags & flags);
    const has = (flags: ts.TypeFlags) => having(flags).length > 0;
    if (has(ts.TypeFlags.Any | ts.TypeFlags.Unknown)) return [ANY];

    const forms: TypeSpec[] = [];
    const words = having(ts.TypeFlags.StringLiteral) as ts.StringLiteralType[];
    if (choices.some(isAnyString)) forms.push({ type: "string" });
    if (words.length > 0) forms.push(...this.enumeration(words, place));
    if (has(ts.TypeFlags.NumberLike)) {
      const isSetting = has(ts.TypeFlags.BooleanLike);
      forms.push({ type: isSetting || FRACTIONAL.test(place.name) ? "number" : "integer" });
    }
    if (has(ts.TypeFlags.BooleanLike)) forms.push({ type: "boolean" });

    const records: ts.Type[] = [];
    for (const type of having(ts.TypeFlags.Object | ts.TypeFlags.Intersection).filter((each) => !isAnyString(each))) {
      const inner = (of: ts.Type) => this.type(alternatives(of), { ...place, name: place.name.replace(/s$/, "") });
      const [item, value] = [type.getNumberIndexType(), type.getStringIndexType()];
      if (type.getCallSignatures().length > 0)
        throw new Error(`${place.name} is a function, which no schema can hold.`);
      if (item && checker.isArrayLikeType(type)) forms.push(this.listOf(inner(item)));
      else if (value) forms.push({ type: "object", additionalProperties: inner(value) });
      else records.push(type);
    }
    if (records.length === 0) return forms;
    return [
      ...forms,
      this.name(records, place, (name) => ({ type: "object", ...this.object(records, { ...place, name }) })),
    ];
  }

  /** Two spellings of one word cannot both be members, so such an enum takes any string as well. */
  private enumeration(words: ts.StringLiteralType[], place: Place): TypeSpec[] {
    const members = new Map<string, string>();
    for (const value of words.map((word) => word.value).sort()) {
      if (!members.has(memberName(value))) members.set(memberName(value), value);
    }
    const spec: EnumSpec = { type: "string", enum: [...members].map(([name, value]) => ({ name, value })) };
    const type = this.name(words, place, () => spec);
    return members.size < words.length ? [{ type: "string" }, type] : [type];
  }

  private name(choices: ts.Type[], place: Place, build: (name: string) => ObjectSpec | EnumSpec): TypeSpec {
    const key = this.key(choices);
    if (!this.names.has(key)) {
      const symbol = this.exported.get(key);
      // Each SDK adds its own "Args".
      const name = [symbol?.name.replace(/Args$/, ""), place.name].find((name) => name && !(token(name) in this.named));
      if (name === undefined) throw new Error(`Two types would be named ${place.name}. Export one under a name.`);
      this.names.set(key, name);
      // Takes the name before the types inside it choose theirs.
      this.named[token(name)] = { properties: {} };
      this.named[token(name)] = { description: this.source.hoverText(symbol).text || undefined, ...build(name) };
    }
    return reference(this.names.get(key)!);
  }

  private key(choices: ts.Type[]): string {
    for (const type of choices) if (!this.ids.has(type)) this.ids.set(type, this.ids.size);
    return choices
      .map((type) => this.ids.get(type))
      .sort()
      .join();
  }
}

/** Also `string & {}`, which keeps an editor's suggestions for the words beside it. */
function isAnyString(type: ts.Type): boolean {
  return type.isIntersection()
    ? type.types.some(isAnyString)
    : Boolean(type.flags & (ts.TypeFlags.String | ts.TypeFlags.TemplateLiteral));
}

/** `"3.3"` is `V3_3`, and `"RSA-OAEP"` is `RsaOaep`. */
function memberName(value: string): string {
  if (/^\d/.test(value)) return `V${value.replace(/\W/g, "_")}`;
  const words = value.split(/\W+/).map((word) => (word === word.toUpperCase() ? word.toLowerCase() : word));
  return words.map(capitalized).join("");
}

/** The SDKs send a `default` as if the user had written it, so it is set only where the hover text gives a bare value. */
export function described(name: string, type: TypeSpec, { text, default: otherwise }: HoverText): PropertySpec {
  const isValue = otherwise !== undefined && /^("[^"]*"|true|false|\d+)$/.test(otherwise);
  const description = [text, otherwise && `Default: ${isValue ? `\`${otherwise}\`` : otherwise}.`];
  return {
    ...type,
    description: description.filter(Boolean).join("\n\n") || undefined,
    ...(isValue && { default: JSON.parse(otherwise) }),
    ...((/password$/i.test(name) || /\bis kept secret\b/.test(text)) && { secret: true }),
  };
}
