import { workerData } from "node:worker_threads";
import { FileCache } from "./cache";
import type { ReadAhead } from "./read-ahead";

const { root, sparkVersion, jars } = workerData as ReadAhead;

for (const { file, name } of jars) {
  // One for each jar, so that this thread keeps nothing in memory.
  const cache = new FileCache(root);
  // The main thread has come this far.
  if (!cache.awaitsRecord(file)) break;
  cache.jar(file, name, sparkVersion);
  // The project cannot be written to.
  if (cache.awaitsRecord(file)) break;
}
