// A thread needs compiled code, so these run the build.
import { once } from "node:events";
import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { classFile, digest, zip } from "../support/archives";
import { folderWith } from "../support/libraries";

const built = (name: string) => createRequire(__filename)(`../../dist/${name}`);
const { FileCache } = built("libraries/cache");
const { readAhead } = built("libraries/read-ahead");

const largeJar = (name: string, java = 8) =>
  zip({ [`${name}/A.class`]: classFile(java), padding: Buffer.alloc(20 * 2 ** 20) }, { method: 0 });

function project(files: Record<string, Buffer>) {
  const root = folderWith(files);
  const jars = Object.keys(files).map((name) => ({ name, file: join(root, name) }));
  const cache = new FileCache(root);
  return {
    root,
    start: () => readAhead({ root, sparkVersion: "3.3", jars }, cache),
    read: (name: string) => cache.jar(join(root, name), name, "3.3"),
    recorded: () => jars.filter(({ file }) => !cache.awaitsRecord(file)).map(({ name }) => name),
  };
}

describe.runIf(availableParallelism() > 1)("the second thread", () => {
  test("records all new jars but the first, as the main thread would have read them", async () => {
    const files = { "a.jar": largeJar("a"), "b.jar": largeJar("b", 11), "c.jar": largeJar("c") };
    const { root, start, read, recorded } = project(files);
    await once(start(), "exit");
    expect(recorded()).toEqual(["b.jar", "c.jar"]);
    expect(read("b.jar")).toEqual(new FileCache().jar(join(root, "b.jar"), "b.jar", "3.3"));
    expect(new FileCache(root).sha256(join(root, "c.jar"))).toBe(digest(files["c.jar"]));
    expect(start()).toBeUndefined();
  });

  test("is not started for little work", () => {
    expect(project({ "a.jar": largeJar("a"), "b.jar": largeJar("b") }).start()).toBeUndefined();
  });

  test("leaves a damaged jar for the main thread to report", async () => {
    const files = { "a.jar": largeJar("a"), "b.jar": largeJar("b"), "c.jar": largeJar("c").subarray(0, -100) };
    const { start, read } = project(files);
    const thread = start();
    await new Promise((ended) => thread.on("exit", ended));
    expect(() => read("c.jar")).toThrow("is cut off");
  });
});
