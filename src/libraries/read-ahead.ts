import { statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import type { SparkVersion } from "../catalog/versions";
import type { FileCache } from "./cache";
import type { LocalFile } from "./files";

/** Less than this is read before a thread has started and warmed up. */
const MIN_BYTES = 32 * 2 ** 20;

export interface ReadAhead {
  readonly root: string;
  readonly sparkVersion: SparkVersion;
  readonly jars: readonly LocalFile[];
}

/**
 * Has a second thread read new jars from the last to the first, while the caller reads them from the first. It only
 * leaves records in the cache. Nothing waits for it, so if it fails, the caller reads the rest itself.
 */
export function readAhead(work: ReadAhead, cache: FileCache): Worker | undefined {
  try {
    const jars = work.jars.filter(({ file }) => cache.awaitsRecord(file)).slice(1);
    const bytes = jars.reduce((sum, { file }) => sum + statSync(file).size, 0);
    if (bytes < MIN_BYTES || availableParallelism() < 2) return undefined;
    const workerData: ReadAhead = { root: work.root, sparkVersion: work.sparkVersion, jars: jars.reverse() };
    // Without the program's own flags, which may load a compiler.
    const thread = new Worker(join(__dirname, "read-ahead-thread.js"), { workerData, execArgv: [] });
    thread.on("error", () => {}).unref();
    return thread;
  } catch {
    // The caller meets the same file, and says what is wrong with it.
    return undefined;
  }
}
