// Compares the generated parts of the manual with their sources. With --write, rewrites them.
import { readFileSync, writeFileSync } from "node:fs";
import { format, resolveConfig } from "prettier";
import { CODES } from "../../src/diagnostics/codes";
import { SERIES } from "../../test/system/edits";
import type { Series } from "../../test/system/edits/edit";
import { factTables } from "../verify/page";
import { type Argument, defineTypes, type Effect, readArguments } from "./arguments";

const MARKED = /(<!-- generated: .* -->\n)[^]*(<!-- end of generated part -->)/;

const code = (text: string) => `\`${text}\``;

function table(head: string[], rows: string[][]): string {
  const line = (cells: string[]) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [head, head.map(() => "---"), ...rows].map(line).join("\n");
}

const WHEN_EDITED: Record<Effect, string> = {
  "in place": "applies in place",
  replaces: "replaces the cluster",
  "no edit": "changes nothing",
  "that child": "changes that resource",
};

function argumentTables(): string {
  const all = readArguments();
  const row = ({ path, type, required, description, default: otherwise = "", effect, isGroup }: Argument) => [
    code(path),
    isGroup ? "" : code(type),
    description,
    required ? "required" : otherwise.replace(/^("[^"]*"|\[.*\]|true|false|\d+)$/, "`$1`"),
    effect ? WHEN_EDITED[effect] : "",
  ];
  const rows = (list: Argument[]) => table(["Argument", "Type", "Meaning", "Default", "When edited"], list.map(row));
  const below = ({ path }: Argument) =>
    all.filter((other) => [`${path}.`, `${path}[]`].some((start) => other.path.startsWith(start)));
  const top = all.filter(({ path }) => !path.includes("."));
  const sections = top
    .filter((argument) => below(argument).length > 0)
    .map(
      (group) =>
        `## ${code(group.path)}\n\n${group.required ? "Required. " : ""}${group.description}\n\n${rows(below(group))}`,
    );
  const existing = readArguments("ExistingSparkClusterArgs").filter(({ path }) => !path.includes("."));
  const named = [...all, ...existing].filter(({ isGroup, type }) => !isGroup && !/^\w+Args\[\]$/.test(type));
  const types = defineTypes(named.map(({ type }) => type)).map(([name, meaning]) => [code(name), meaning]);
  return [
    "## Single values",
    rows(top.filter((argument) => below(argument).length === 0)),
    ...sections,
    "## `ExistingSparkCluster`",
    "Besides [the arguments that it shares](migrating.md#what-it-manages):",
    table(
      ["Argument", "Type", "Meaning", "Default"],
      existing.map((each) => row(each).slice(0, -1)),
    ),
    "## Types",
    table(["Type", "Definition"], types),
  ].join("\n\n");
}

function editTable(of?: Series["component"]): string {
  const kinds = new Map<string, string[]>();
  const edits = SERIES.flatMap(({ component, edits }) => (component === of ? edits : []));
  for (const edit of edits) {
    for (const path of edit.arguments) {
      const kind = [WHEN_EDITED[edit.effect], /^\w+/.exec(path)![0], edit.through ?? ""].join("\n");
      kinds.set(kind, [...(kinds.get(kind) ?? []), path]);
    }
  }
  const rows = [...kinds].sort().map(([kind, paths]) => {
    // The fields of a list's items do as the list does.
    const shown = paths.filter((path) => !paths.includes(path.split("[]")[0]) || !path.includes("[]"));
    const [effect, group, through] = kind.split("\n");
    const short = [...new Set(shown)].map((path, index) => (index > 0 ? path.slice(group.length) : path));
    return [short.filter(Boolean).map(code).join(", "), effect, through];
  });
  return table(["Arguments", "When edited", "Through"], rows);
}

function codeTables(): string {
  const rows = (codes: object) =>
    Object.entries(codes)
      .sort()
      .map(([name, meaning]) => [code(name), meaning]);
  return Object.entries(CODES)
    .map(([title, codes]) => `## ${title}\n\n${table(["Code", "Meaning"], rows(codes))}`)
    .join("\n\n");
}

async function main() {
  const parts = {
    "docs/arguments.md": argumentTables,
    "docs/edits.md": () => editTable(),
    "docs/migrating.md": () => editTable("ExistingSparkCluster"),
    "docs/codes.md": codeTables,
    "docs/unconfirmed.md": factTables,
  };
  for (const [filepath, generate] of Object.entries(parts)) {
    const page = readFileSync(filepath, "utf8");
    if (!MARKED.test(page)) throw new Error(`${filepath} has lost the comments around its generated part.`);
    const filled = page.replace(MARKED, (_, start, end) => `${start}\n${generate()}\n\n${end}`);
    const wanted = await format(filled, { ...(await resolveConfig(filepath)), filepath });
    if (wanted === page) continue;
    if (process.argv.includes("--write")) writeFileSync(filepath, wanted);
    else {
      console.error(`${filepath} is out of date. Run \`npm run generate\`.`);
      process.exitCode = 1;
    }
  }
}

void main();
