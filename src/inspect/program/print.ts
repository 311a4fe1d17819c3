import { getOwn } from "../../common/records";
import { ConfigValue, configValuesOf, entriesOf, isList, isMap, type Program, type Value } from "./model";

export const LANGUAGES = ["typescript", "python", "yaml"] as const;

export type Language = (typeof LANGUAGES)[number];

const WIDTH = 100;

/** All that could end a line or hide in one: controls, format characters, lone surrogates, line separators. */
const INVISIBLE = /[\p{C}\p{Zl}\p{Zp}]/gu;
const SHORT_ESCAPES: Readonly<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** The whole of `index.ts`, `__main__.py` or `Pulumi.yaml`. */
export function printProgram(program: Program, language: Language): string {
  return `${{ typescript, python, yaml }[language](program).join("\n")}\n`;
}

function typescript(program: Program): string[] {
  const syntax: Syntax = {
    indent: "  ",
    comment: "//",
    padding: " ",
    literal: (value) => (typeof value === "string" ? quote(value, (hex) => `\\u{${hex}}`) : String(value)),
    field: (name) => name,
    config: ({ name, isSecret }) => `config.${isSecret ? "requireSecret" : "require"}("${name}")`,
  };
  return [
    'import * as pulumi from "@pulumi/pulumi";',
    `import { ${program.component} } from "pulumi-hdinsight-spark";`,
    "",
    ...comments("//", configNotes(program)),
    "const config = new pulumi.Config();",
    "",
    ...comments("//", program.notes),
    `const spark = new ${program.component}(${syntax.literal(program.name)}, {`,
    ...topLevel(program, syntax, (name) => `${name}: `),
    "});",
    "",
    "export const endpoints = spark.endpoints;",
  ];
}

function python(program: Program): string[] {
  const syntax: Syntax = {
    indent: "    ",
    comment: "#",
    padding: "",
    literal: (value) =>
      typeof value === "string" ? quote(value) : typeof value === "number" ? String(value) : value ? "True" : "False",
    field: (name) => `"${snakeCase(name)}"`,
    config: ({ name, isSecret }) => `config.${isSecret ? "require_secret" : "require"}("${name}")`,
  };
  return [
    "import pulumi",
    `from pulumi_hdinsight_spark import ${program.component}`,
    "",
    ...comments("#", configNotes(program)),
    "config = pulumi.Config()",
    "",
    ...comments("#", program.notes),
    `spark = ${program.component}(`,
    `    ${syntax.literal(program.name)},`,
    ...topLevel(program, syntax, (name) => `${snakeCase(name)}=`),
    ")",
    "",
    'pulumi.export("endpoints", spark.endpoints)',
  ];
}

/** As Pulumi's generator spells a name: `yarnMemoryMiB` is `yarn_memory_mi_b`. */
function snakeCase(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
}

function yaml(program: Program): string[] {
  const declared = configValuesOf(program.args).flatMap(({ name, isSecret }) => [
    `  ${name}:`,
    "    type: string",
    ...(isSecret ? ["    secret: true"] : []),
  ]);
  return [
    `name: ${yamlText(program.name)}`,
    "runtime: yaml",
    "",
    ...comments("#", configNotes(program)),
    "config:",
    ...declared,
    "",
    ...comments("#", program.notes),
    "resources:",
    "  spark:",
    `    type: hdinsight-spark:index:${program.component}`,
    `    name: ${yamlText(program.name)}`,
    "    properties:",
    ...entriesOf(program.args)
      .flatMap(([name, value]) => [...hint(program, name, "#"), ...yamlEntry(`${name}:`, value)])
      .map((line) => `      ${line}`),
    "",
    "outputs:",
    "  endpoints: ${spark.endpoints}",
  ];
}

/** Pulumi YAML fills in `${...}` even inside quotes, and reads `$$` as one dollar sign. */
function yamlText(text: string): string {
  return quote(text).replaceAll("$", () => "$$");
}

function yamlEntry(lead: string, value: Value): string[] {
  if (value instanceof ConfigValue) return [`${lead} \${${value.name}}`];
  if (typeof value !== "object") return [`${lead} ${typeof value === "string" ? yamlText(value) : value}`];
  const lines = isList(value)
    ? value.flatMap((item) => yamlEntry("-", item))
    : entriesOf(value).flatMap(([key, each]) => yamlEntry(`${isMap(value) ? yamlText(key) : key}:`, each));
  if (lines.length === 0) return [`${lead} ${isList(value) ? "[]" : "{}"}`];
  if (lead === "-") return lines.map((line, index) => `${index === 0 ? "-" : " "} ${line}`);
  return [lead, ...lines.map((line) => `  ${line}`)];
}

/** What TypeScript and Python write differently. */
interface Syntax {
  readonly indent: string;
  readonly comment: string;
  /** Inside the braces of an object on one line. */
  readonly padding: string;
  literal(value: string | number | boolean): string;
  field(name: string): string;
  config(value: ConfigValue): string;
}

function topLevel(program: Program, syntax: Syntax, lead: (name: string) => string): string[] {
  return entriesOf(program.args)
    .flatMap(([name, value]) => [...hint(program, name, syntax.comment), ...item(lead(name), value, syntax)])
    .map((line) => syntax.indent + line);
}

/** One item of a list or an object, with its comma. A short one takes one line, but a map takes one for each key. */
function item(lead: string, value: Value, syntax: Syntax): string[] {
  if (value instanceof ConfigValue) return [`${lead}${syntax.config(value)},`];
  if (typeof value !== "object") return [`${lead}${syntax.literal(value)},`];
  const keyOf = (key: string): string => (isMap(value) ? syntax.literal(key) : syntax.field(key));
  const items = isList(value)
    ? value.map((each) => item("", each, syntax))
    : entriesOf(value).map(([key, each]) => item(`${keyOf(key)}: `, each, syntax));
  const [open, close] = isList(value) ? ["[", "]"] : ["{", "}"];
  const lines = items.flat();
  const gap = isList(value) || lines.length === 0 ? "" : syntax.padding;
  const short = `${lead}${open}${gap}${lines.join(" ").slice(0, -1)}${gap}${close},`;
  if (!isMap(value) && lines.length === items.length && short.length <= WIDTH) return [short];
  return [lead + open, ...lines.map((line) => syntax.indent + line), `${close},`];
}

/** A string in double quotes. The three languages share its escapes, but for a character above U+FFFF. */
function quote(text: string, wide = (hex: string): string => `\\U${hex.padStart(8, "0")}`): string {
  return `"${visible(text.replace(/["\\]/g, "\\$&"), wide)}"`;
}

function visible(text: string, wide: (hex: string) => string): string {
  return text.replace(INVISIBLE, (character) => {
    const hex = (character.codePointAt(0) ?? 0).toString(16);
    return SHORT_ESCAPES[character] ?? (hex.length > 4 ? wide(hex) : `\\u${hex.padStart(4, "0")}`);
  });
}

/** A note may quote the cluster's text, so nothing in it may end the comment. */
function comments(mark: string, notes: readonly string[]): string[] {
  return notes.map((note) => `${mark} ${visible(note, (hex) => `\\u{${hex}}`)}`.trimEnd());
}

function hint({ hints }: Program, name: string, mark: string): string[] {
  const text = getOwn(hints, name);
  return comments(mark, text === undefined ? [] : [text]);
}

function configNotes({ args }: Program): string[] {
  return [
    "Set first:",
    ...configValuesOf(args).map(
      ({ name, description, isSecret }) =>
        `  pulumi config set ${isSecret ? "--secret " : ""}${name}  (${description})`,
    ),
  ];
}
