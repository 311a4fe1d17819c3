// Compares the generated parts of the manual with their sources. With --write, rewrites them.
import { readFileSync, writeFileSync } from "node:fs";
import { format, resolveConfig } from "prettier";
import { CODES } from "../../src/diagnostics/codes";
import { SERIES } from "../../test/system/edits";
import { factTables } from "../verify/page";
import { type Argument, readArguments } from "./arguments";

const MARKED = /(<!-- generated: .* -->\n)[^]*(<!-- end of generated part -->)/;

const code = (text: string) => `\`${text}\``;

function table(head: string[], rows: string[][]): string {
  const line = (cells: string[]) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [head, head.map(() => "---"), ...rows].map(line).join("\n");
}

function argumentTables(): string {
  const all = readArguments();
  const row = ({ path, type, required, description, default: otherwise = "", effect = "", isGroup }: Argument) => [
    code(path),
    isGroup ? "" : code(type),
    description,
    required ? "required" : otherwise.replace(/^("[^"]*"|\[.*\]|true|false|\d+)$/, "`$1`"),
    effect,
  ];
  const rows = (list: Argument[]) => table(["Argument", "Type", "Meaning", "Default", "An edit"], list.map(row));
  const below = ({ path }: Argument) =>
    all.filter((other) => [`${path}.`, `${path}[]`].some((start) => other.path.startsWith(start)));
  const top = all.filter(({ path }) => !path.includes("."));
  const sections = top
    .filter((argument) => below(argument).length > 0)
    .map(
      (group) =>
        `## ${code(group.path)}\n\n${group.required ? "Required. " : ""}${group.description}\n\n${rows(below(group))}`,
    );
  return ["## Single values", rows(top.filter((argument) => below(argument).length === 0)), ...sections].join("\n\n");
}

function editTable(): string {
  const kinds = new Map<string, string[]>();
  for (const edit of SERIES.flatMap(({ component, edits }) => (component ? [] : edits))) {
    const kind = `${edit.effect}\n${edit.through ?? ""}`;
    kinds.set(kind, [...(kinds.get(kind) ?? []), ...edit.arguments]);
  }
  const rows = [...kinds].sort().map(([kind, paths]) => {
    // The fields of a list's items do as the list does.
    const shown = paths.filter((path) => !paths.includes(path.split("[]")[0]) || !path.includes("[]"));
    return [...kind.split("\n"), shown.map(code).join(", ")];
  });
  return table(["An edit", "Through", "Arguments"], rows);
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
    "docs/edits.md": editTable,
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
