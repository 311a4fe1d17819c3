// The limits of reading a log, and what a long read shows.
import { expect, test } from "vitest";
import { advise } from "../../../src/advise";
import { decode } from "../../../src/advise/decode";
import { Progress } from "../../../src/cli/advise/progress";
import { loadedBy } from "../../support/imports";
import { MIB } from "./log";

/** A zstd frame whose blocks each stand for 128 KiB of line feeds. */
function runs(blocks: number, windowLog: number) {
  const block = (isLast: boolean) => Buffer.from([2 + Number(isLast), 0, 0x10, 0x0a]);
  const header = Buffer.from([0x28, 0xb5, 0x2f, 0xfd, 0, (windowLog - 10) << 3]);
  return Buffer.concat([header, ...Array.from({ length: blocks }, (_, index) => block(index === blocks - 1))]);
}

test("a file that unpacks to thousands of times its size is refused soon after the free part", async () => {
  let size = 0;
  const read = async () => {
    for await (const chunk of decode(runs(20_000, 17))) size += chunk.length;
  };
  await expect(read()).rejects.toMatchObject({ code: "log-too-large" });
  expect(size).toBe(256 * MIB);
});

test("a zstd window past the limit is refused by its header", async () => {
  await expect(advise(runs(1, 30))).rejects.toThrow(/8 MiB/);
});

test.each([
  ["a terminal", true, 1000, /Read .* of .* \(25%\)[^]*\(100%\)/],
  ["a log", false, 60_000, /^Read .*\(25%\)\n/],
  ["a quick read", true, 1, /^$/],
])("progress in %s", async (_, redraws, msPerChunk, shown) => {
  let [text, now] = ["", 0];
  const progress = new Progress({ write: (more) => (text += more) }, redraws, () => now);
  const file = { bytes: 4 * MIB, open: () => Array(4).fill(Buffer.alloc(MIB)) };
  progress.expect([file]);
  let size = 0;
  for await (const chunk of progress.watch(file)) [size, now] = [size + chunk.length, now + msPerChunk];
  expect([size, text]).toEqual([4 * MIB, expect.stringMatching(shown)]);
});

test.each(["src/index.ts", "src/advise/index.ts"])("importing %s loads no decoder", (entry) => {
  const loaded = loadedBy(entry);
  expect(loaded.length).toBeGreaterThan(20);
  expect(["fzstd", "lz4js", "snappyjs"].filter((name) => loaded.some((path) => path.startsWith(name)))).toEqual([]);
});
