import { accessSync, constants, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

export const CACHE = join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "pulumi-hdinsight-spark");

/** The path of a command, if it is on PATH. */
export function onPath(command: string): string | undefined {
  return (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, command))
    .find((file) => {
      try {
        accessSync(file, constants.X_OK);
        return true;
      } catch {
        return false;
      }
    });
}

/** Whether the commands that `subject` needs are there. Says what is skipped; CI allows no skip. */
export function hasTools(subject: string, ...commands: string[]): boolean {
  const missing = commands.filter((command) => !onPath(command));
  if (missing.length === 0) return true;
  const reason = `${subject} needs ${missing.join(" and ")} on PATH`;
  if (process.env.CI) throw new Error(reason);
  console.warn(`Skipped: ${reason}.`);
  return false;
}

/** A folder of the cache, filled once by `build`, however many test processes ask for it together. */
export async function cached(name: string, build: (folder: string) => unknown): Promise<string> {
  const folder = join(CACHE, name);
  const complete = join(folder, ".complete");
  const lock = `${folder}.lock`;
  mkdirSync(CACHE, { recursive: true });
  while (!existsSync(complete)) {
    if (!takeLock(lock)) {
      await sleep(500);
      continue;
    }
    try {
      if (existsSync(complete)) break;
      rmSync(folder, { recursive: true, force: true });
      mkdirSync(folder);
      await build(folder);
      writeFileSync(complete, "");
    } finally {
      rmSync(lock, { force: true });
    }
  }
  return folder;
}

function takeLock(lock: string): boolean {
  try {
    writeFileSync(lock, String(process.pid), { flag: "wx" });
    return true;
  } catch (error) {
    if (error.code !== "EEXIST") throw error;
  }
  try {
    // Signal 0 only asks whether the holder is still alive.
    process.kill(Number(readFileSync(lock, "utf8")), 0);
  } catch (error) {
    if (error.code === "ESRCH") rmSync(lock, { force: true });
  }
  return false;
}
