import { resolve } from "node:path";
import ts from "typescript";

export const EFFECTS = {
  "An edit applies in place.": "in place",
  "An edit replaces the cluster.": "replaces",
  "An edit changes nothing on the cluster.": "no edit",
  "An edit changes that child.": "that child",
} as const;

export type Effect = (typeof EFFECTS)[keyof typeof EFFECTS];

/** One argument of `SparkCluster`, as its type and hover text describe it. */
export interface Argument {
  /** Such as `workers.count` or `scriptActions[].name`. */
  path: string;
  type: string;
  required: boolean;
  description: string;
  default?: string;
  effect?: Effect;
  /** It only holds other arguments. */
  isGroup: boolean;
}

type Declaration = ts.InterfaceDeclaration | ts.TypeAliasDeclaration;

let declarations: Map<string, Declaration> | undefined;

/** The exported types that the arguments can name. */
function declared(): Map<string, Declaration> {
  if (declarations) return declarations;
  const file = resolve(__dirname, "../../src/component/existing/args.ts");
  const program = ts.createProgram([file], { module: ts.ModuleKind.Node16, types: [], noLib: true }, withoutPackages());
  const types = program
    .getSourceFiles()
    .flatMap(({ statements }) => [...statements])
    .filter((each) => ts.isInterfaceDeclaration(each) || ts.isTypeAliasDeclaration(each))
    .filter((each) => ts.getCombinedModifierFlags(each) & ts.ModifierFlags.Export);
  return (declarations = new Map(types.map((each) => [each.name.text, each])));
}

/** Reads the arguments from the source, in the order in which they are declared. What is picked from another is left out. */
export function readArguments(root = "SparkClusterArgs"): Argument[] {
  const membersOf = (name: string): ts.PropertySignature[] => {
    if (name.startsWith("Pick<")) return [];
    const { heritageClauses, members } = declared().get(name) as ts.InterfaceDeclaration;
    const inherited = heritageClauses?.flatMap(({ types }) => types.flatMap((type) => membersOf(type.getText()))) ?? [];
    return [...inherited, ...members.filter(ts.isPropertySignature)];
  };
  const read = (name: string, prefix: string): Argument[] =>
    membersOf(name).flatMap((member) => {
      const path = prefix + member.name.getText();
      const type = member.type!.getText().replaceAll("readonly ", "");
      const [, group, list = ""] = /^(\w+Args|Transforms)(\[\])?$/.exec(type) ?? [];
      const argument = {
        path,
        type,
        required: !member.questionToken,
        isGroup: Boolean(group) && !list,
        ...hoverText(member),
      };
      return [argument, ...(group ? read(group, `${path}${list}.`) : [])];
    });
  return read(root, "");
}

/** Their definitions are too long to print, or say nothing. */
const IN_WORDS: Record<string, string> = {
  Code: "One of [the codes](codes.md).",
  AcceptableCode: "One of the codes that [can be accepted](libraries.md#checks).",
  ClusterRequest: "azure-native's `ClusterArgs`, whose `properties` is a plain object that a transform can edit.",
  Input: "A plain value, a promise, or an `Output` of another resource.",
  Transform: "`(args, opts, name) => void`, for a child whose azure-native arguments have the given type.",
};

/** Each type that `types` name, and each that those do, as Markdown. */
export function defineTypes(types: string[]): [name: string, meaning: string][] {
  const printer = ts.createPrinter({ removeComments: true });
  const definitions = new Map<string, string>();
  const visit = (text: string): void => {
    for (const name of text.replace(/Transform<\w+Args>/g, "Transform").match(/(?<!")\b[A-Z]\w+/g) ?? []) {
      const type = declared().get(name);
      if (definitions.has(name) || !(type || name in IN_WORDS)) continue;
      definitions.set(name, IN_WORDS[name]);
      if (name in IN_WORDS || !type) continue;
      const body = printer
        .printNode(ts.EmitHint.Unspecified, type, type.getSourceFile())
        .replace(/^export (type \w+ = |interface \w+ )|readonly |;$/g, "")
        .replace(/\s+/g, " ")
        .replace(/; \}/g, " }");
      const [, list] = /^\(typeof (\w+)\)\[number\]$/.exec(body) ?? [];
      const words = list && new RegExp(`const ${list} = \\[([^\\]]*)\\]`).exec(type.getSourceFile().text)?.[1];
      const shown = words ? words.match(/"[^"]*"/g)!.join(" | ") : body;
      definitions.set(name, `\`${shown}\`. ${hoverText(type).description}`);
      visit(shown);
    }
  };
  types.forEach(visit);
  return [...definitions].sort();
}

/** Only this package's own types are opened up, and azure-native's take seconds to read. */
function withoutPackages(): ts.CompilerHost {
  const host = ts.createCompilerHost({}, true);
  return { ...host, fileExists: (path) => !path.includes("node_modules") && host.fileExists(path) };
}

function hoverText(member: ts.Node): Pick<Argument, "description" | "default" | "effect"> {
  const doc = ts.getJSDocCommentsAndTags(member).find(ts.isJSDoc);
  const oneLine = (comment: ts.JSDoc["comment"]) =>
    ts
      .getTextOfJSDocComment(comment)
      ?.replace(/\s*\n- /g, "<br>• ")
      .replace(/\s+/g, " ")
      .trim();
  const text = oneLine(doc?.comment) ?? "";
  const [sentence = "", effect] = Object.entries(EFFECTS).find(([candidate]) => text.endsWith(candidate)) ?? [];
  return {
    description: text.slice(0, text.length - sentence.length).trim(),
    default: oneLine(doc?.tags?.find((tag) => tag.tagName.text === "default")?.comment),
    effect,
  };
}
