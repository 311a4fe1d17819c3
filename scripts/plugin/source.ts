import { resolve } from "node:path";
import ts from "typescript";

const SDK = "/pulumi.d.ts";

/**
 * Stands for Pulumi's SDK. Its real `Input` is a union, in which the compiler loses what was an `Input` and what was
 * plain. Other packages are not read at all: azure-native's types take seconds.
 */
const SDK_TEXT = `declare module "@pulumi/pulumi" {
  export interface Input<T> { __input: T }
  export interface Output<T> { __output: T }
  export class ComponentResource { private __component: true }
}`;

/** The hover text of a class or member. */
export interface HoverText {
  text: string;
  default?: string;
}

/** The library's public types, as the compiler sees them. */
export class Source {
  readonly checker: ts.TypeChecker;
  readonly exports: ts.Symbol[];

  constructor(entry = resolve(__dirname, "../../src/index.ts")) {
    const host = ts.createCompilerHost({}, true);
    const options = { module: ts.ModuleKind.Node16, strict: true, types: [], lib: ["lib.es2015.d.ts"] };
    const program = ts.createProgram([entry, SDK], options, {
      ...host,
      fileExists: (path) => !path.includes("node_modules") && host.fileExists(path),
      getSourceFile: (path, version) =>
        path === SDK ? ts.createSourceFile(path, SDK_TEXT, version) : host.getSourceFile(path, version),
    });
    this.checker = program.getTypeChecker();
    this.exports = this.checker
      .getExportsOfModule(this.checker.getSymbolAtLocation(program.getSourceFile(entry)!)!)
      .map((symbol) => (symbol.flags & ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol));
  }

  /** The exported classes that extend `ComponentResource`. */
  components(): ts.Symbol[] {
    return this.exports.filter(
      (symbol) =>
        symbol.flags & ts.SymbolFlags.Class &&
        !(ts.getCombinedModifierFlags(symbol.valueDeclaration!) & ts.ModifierFlags.Abstract) &&
        this.checker.getDeclaredTypeOfSymbol(symbol).getProperty("__component"),
    );
  }

  typeOf(symbol: ts.Symbol): ts.Type {
    return this.checker.getTypeOfSymbol(symbol);
  }

  /** The `T` of an `Input<T>` or an `Output<T>`. */
  inside(wrapper: "input" | "output", type: ts.Type): ts.Type | undefined {
    const marker = type.getProperty(`__${wrapper}`);
    return marker && this.typeOf(marker);
  }

  hoverText(symbol: ts.Symbol | undefined): HoverText {
    const plain = (parts: ts.SymbolDisplayPart[] | undefined) =>
      ts
        .displayPartsToString(parts)
        .replace(/\{@link (\w+)\s*\}/g, "`$1`")
        .replace(/(?<!\n)\r?\n(?!\n|- )/g, " ")
        .trim();
    const tag = symbol?.getJsDocTags(this.checker).find(({ name }) => name === "default");
    return { text: plain(symbol?.getDocumentationComment(this.checker)), default: tag && plain(tag.text) };
  }
}

export function isPublic({ valueDeclaration }: ts.Symbol): boolean {
  return (
    !!valueDeclaration &&
    !(ts.getCombinedModifierFlags(valueDeclaration) & ts.ModifierFlags.NonPublicAccessibilityModifier)
  );
}

/** The alternatives of a type, less `undefined` and `null`. */
export function alternatives(type: ts.Type): ts.Type[] {
  return (type.isUnion() ? type.types : [type]).filter(
    ({ flags }) => !(flags & (ts.TypeFlags.Undefined | ts.TypeFlags.Null)),
  );
}

export function mayBeAbsent(type: ts.Type): boolean {
  return type.isUnion() && alternatives(type).length < type.types.length;
}
