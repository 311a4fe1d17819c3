import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { describeProblem, describeWarning, Findings } from "../../src/diagnostics";
import { type LibrariesContext, prepareLibraries } from "../../src/libraries";
import type { Members } from "./archives";
import { writeFiles } from "./files";

/** A folder that lasts for the running test. */
export function folderWith(files: Members = {}): string {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "libraries-")));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  return writeFiles(root, files);
}

/** Prepares `args` in a project: an existing folder, or a new one with these files. */
export function prepare(args: unknown, project: Members | string = {}, context: Partial<LibrariesContext> = {}) {
  const root = typeof project === "string" ? project : folderWith(project);
  const findings = new Findings();
  const libraries = prepareLibraries(args, { root, sparkVersion: "3.3", privateIndex: false, ...context }, findings);
  // Tests have no resolver, unless they are about it.
  const warnings = findings.warnings.filter(({ code }) => code !== "packages-unchecked" || context.indexUrl);
  return {
    root,
    codes: [...findings.problems, ...findings.warnings].map(({ code }) => code),
    libraries,
    names: libraries?.uploads.map(({ name }) => name),
    refused: findings.problems.map(({ code }) => code),
    warned: warnings.map(({ code }) => code),
    text: [...findings.problems.map(describeProblem), ...warnings.map(describeWarning)].join("\n"),
  };
}
