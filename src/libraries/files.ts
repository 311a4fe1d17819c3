import { createHash, randomUUID } from "node:crypto";
import { closeSync, existsSync, mkdirSync, openSync, readSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Findings } from "../diagnostics";

/** The folder of a set that a library goes into. */
export type Kind = "jars" | "python" | "wheels";

/** A library on this machine. */
export interface LocalFile {
  readonly kind: Kind;
  /** Its file name on the nodes. */
  readonly name: string;
  readonly file: string;
  /** The argument that it came from. */
  readonly path: string;
  /** Whether it is meant to come ahead of one of Spark's jars, which has been said already. */
  readonly replacesSparks?: boolean;
}

export interface HashedFile extends LocalFile {
  readonly sha256: string;
}

export function sha256(data: string | Uint8Array): string {
  return createHash("sha256").update(data).digest("hex");
}

let chunk: Buffer | undefined;

export function sha256OfFile(file: string): string {
  const buffer = (chunk ??= Buffer.allocUnsafe(256 * 1024));
  const hash = createHash("sha256");
  withFile(file, (fd) => {
    for (let length; (length = readSync(fd, buffer)) > 0;) hash.update(buffer.subarray(0, length));
  });
  return hash.digest("hex");
}

export function withFile<T>(file: string, use: (fd: number) => T): T {
  const fd = openSync(file, "r");
  try {
    return use(fd);
  } finally {
    closeSync(fd);
  }
}

/** A folder for generated files, which git ignores without being told to. */
export function generatedFolder(root: string, ...names: string[]): string {
  const top = join(root, ".hdinsight-spark");
  mkdirSync(join(top, ...names), { recursive: true });
  if (!existsSync(join(top, ".gitignore"))) writeFileSync(join(top, ".gitignore"), "*\n");
  return join(top, ...names);
}

/** Has `write` fill a temporary file and renames that, so that another preview never reads half a file. */
export function replaceFile(file: string, write: (temporary: string) => void): void {
  const temporary = join(dirname(file), `.${randomUUID()}.tmp`);
  try {
    write(temporary);
    renameSync(temporary, file);
  } finally {
    rmSync(temporary, { force: true });
  }
}

/** Runs `action`, and files a failure of the file system as a problem with the argument at `path`. */
export function guardFiles<T>(path: string, findings: Findings, action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof Error && "syscall" in error)) throw error;
    findings.refuse("file-unreadable", path, `could not be used: ${error.message}.`);
    return undefined;
  }
}
