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

/** Reads the arguments from the source, in the order in which they are declared. */
export function readArguments(): Argument[] {
  const file = resolve(__dirname, "../../src/component/args.ts");
  const program = ts.createProgram([file], { module: ts.ModuleKind.Node16, types: [], noLib: true }, withoutPackages());
  const interfaces = new Map<string, ts.InterfaceDeclaration>();
  for (const source of program.getSourceFiles()) {
    for (const statement of source.statements.filter(ts.isInterfaceDeclaration))
      interfaces.set(statement.name.text, statement);
  }

  const membersOf = (name: string): ts.PropertySignature[] => {
    const { heritageClauses, members } = interfaces.get(name)!;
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
  return read("SparkClusterArgs", "");
}

/** Only this package's own types are opened up, and azure-native's take seconds to read. */
function withoutPackages(): ts.CompilerHost {
  const host = ts.createCompilerHost({}, true);
  return { ...host, fileExists: (path) => !path.includes("node_modules") && host.fileExists(path) };
}

function hoverText(member: ts.PropertySignature): Pick<Argument, "description" | "default" | "effect"> {
  const doc = ts.getJSDocCommentsAndTags(member).find(ts.isJSDoc);
  const oneLine = (comment: ts.JSDoc["comment"]) => ts.getTextOfJSDocComment(comment)?.replace(/\s+/g, " ").trim();
  const text = oneLine(doc?.comment) ?? "";
  const [sentence = "", effect] = Object.entries(EFFECTS).find(([candidate]) => text.endsWith(candidate)) ?? [];
  return {
    description: text.slice(0, text.length - sentence.length).trim(),
    default: oneLine(doc?.tags?.find((tag) => tag.tagName.text === "default")?.comment),
    effect,
  };
}
