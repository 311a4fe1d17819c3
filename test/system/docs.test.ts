import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { REPOSITORY } from "../support/project";

const filesOf = (folder: string, ending: string) =>
  readdirSync(join(REPOSITORY, folder), { recursive: true }).flatMap((path) =>
    path.endsWith(ending) ? [join(REPOSITORY, folder, path)] : [],
  );
const PAGES = [join(REPOSITORY, "README.md"), join(REPOSITORY, "CONTRIBUTING.md"), ...filesOf("docs", ".md")];

/** A block marked `ts args` is the inside of the arguments. It may use these names. */
const asModule = (fragment: string) => `import * as pulumi from "@pulumi/pulumi";
import type { SparkClusterArgs } from "pulumi-hdinsight-spark";
declare const config: pulumi.Config;
export const args: Partial<SparkClusterArgs> = {
${fragment}};`;

test("every code sample and example compiles against the built package", () => {
  const samples = new Map<string, string>();
  for (const page of PAGES) {
    for (const [index, [, kind, text]] of [
      ...readFileSync(page, "utf8").matchAll(/^```(ts args|ts)(?: file=\S+)?\n(.*?)^```/gms),
    ].entries()) {
      samples.set(`${page}.sample${index + 1}.ts`, kind === "ts" ? `${text}\nexport {};` : asModule(text));
    }
  }
  expect(samples.size).toBeGreaterThan(10);

  const options = {
    strict: true,
    skipLibCheck: true,
    module: ts.ModuleKind.Node16,
    target: ts.ScriptTarget.ES2022,
    types: ["node"],
  };
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => samples.get(path) ?? ts.sys.readFile(path);
  const program = ts.createProgram([...samples.keys(), ...filesOf("examples", ".ts")], options, host);
  expect(ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), host)).toBe("");
});

test("every link between pages leads somewhere, and the README lists every page", () => {
  const links = PAGES.flatMap((page) =>
    [...readFileSync(page, "utf8").matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]+))?\)/g)].map(([, target, anchor]) => ({
      page,
      target: target ? join(dirname(page), target) : page,
      anchor,
    })),
  );
  const anchorsOf = (page: string) =>
    [...readFileSync(page, "utf8").matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  expect(
    links.filter(({ target, anchor }) => !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor))),
  ).toEqual([]);
  const unlisted = PAGES.slice(1).filter(
    (each) => !links.some(({ page, target }) => page === PAGES[0] && target === each),
  );
  expect(unlisted.map((page) => relative(REPOSITORY, page))).toEqual([]);
});

test("the README is under 150 lines", () => {
  expect(readFileSync(PAGES[0], "utf8").split("\n").length).toBeLessThan(150);
});

test("the page on the sandbox has every fault", () => {
  const faults = /interface FaultOptions \{(.*?)^\}/ms.exec(
    readFileSync(join(REPOSITORY, "test/sandbox/faults.ts"), "utf8"),
  );
  const page = readFileSync(join(REPOSITORY, "docs/sandbox.md"), "utf8");
  expect(faults[1].match(/(?<=^ {2})\w+/gm).filter((name) => !page.includes(`\`${name}\``))).toEqual([]);
});
