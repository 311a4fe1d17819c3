import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { brotliDecompressSync } from "node:zlib";
import type { Effect } from "../../../scripts/docs/arguments";
import type { SavedAzure } from "../../sandbox";
import type { Json, Strings } from "../../sandbox/world";
import { RELEASES } from "../../support/examples";
import type { MockedState } from "../../support/mocked-stack";

export interface SavedProgram {
  args: Json;
  /** The project's files, in base64. The lock file is one of them. */
  files: Strings;
}

/** A stack that a release deployed on the engine: an example, or a program of `programs.ts`. */
export interface SavedStack extends Partial<SavedProgram> {
  example?: string;
  state: Json;
  azure: SavedAzure;
}

/** What a release stored under mocks for one row of the table of edits, or for one of the oddities. */
export interface SavedEdit extends SavedProgram {
  name: string;
  component?: string;
  azure: SavedAzure;
  /** The state before the edit, and after it. An oddity has no effect and no state before. */
  effect?: Effect;
  before?: MockedState;
  after: MockedState;
}

export const fixturesOf = (ending: ".json" | "-edits.json.br") =>
  readdirSync(RELEASES).filter((name) => name.endsWith(ending));

export function readFixture<Saved extends SavedStack | SavedEdit[]>(name: string): Saved {
  const bytes = readFileSync(join(RELEASES, name));
  return JSON.parse(String(name.endsWith(".br") ? brotliDecompressSync(bytes) : bytes));
}

export const decoded = (files: Strings) =>
  Object.fromEntries(Object.entries(files).map(([path, base64]) => [path, Buffer.from(base64, "base64")]));
