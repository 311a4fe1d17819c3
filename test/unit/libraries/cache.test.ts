import { readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, it, vi } from "vitest";
import { FileCache } from "../../../src/libraries/cache";
import { classFile, digest, zip } from "../../support/archives";
import { folderWith } from "../../support/libraries";

/** Large enough to get a record, and of one size whatever its Java. */
const jarFor = (java: number) => zip({ "a/A.class": classFile(java), padding: Buffer.alloc(70_000) }, { method: 0 });

function project(files = {}) {
  const root = folderWith({ "a.jar": jarFor(8), ...files });
  const [file, records] = [join(root, "a.jar"), join(root, ".hdinsight-spark/inspected")];
  return {
    file,
    record: () => join(records, readdirSync(records)[0]),
    preview() {
      const cache = new FileCache(root);
      return { java: [...cache.jar(file, "a.jar", "3.3").javaVersions.keys()], sha256: cache.sha256(file) };
    },
  };
}

const factsFor = (java: number) => ({ java: [java], sha256: digest(jarFor(java)) });
const anHourPasses = () => vi.setSystemTime(Date.now() + 3_600_000);
afterEach(() => void vi.useRealTimers());

describe("what an earlier preview found in a jar", () => {
  it("serves the next preview as it is", () => {
    const { preview, record } = project();
    anHourPasses();
    preview();
    const { ino } = statSync(record());
    expect(preview()).toEqual(factsFor(8));
    expect(statSync(record()).ino).toBe(ino);
  });

  it.each([
    ["at once", 0],
    ["later", 3_600_000],
  ])("is dropped when the jar is built again %s, with the same size and date", async (_, age) => {
    const { preview, file } = project();
    utimesSync(file, 1000, 1000);
    vi.setSystemTime(Date.now() + age);
    expect(preview()).toEqual(factsFor(8));
    // The file system's own clock must move on too.
    if (age > 0) await new Promise((done) => setTimeout(done, 50));
    writeFileSync(file, jarFor(11));
    utimesSync(file, 1000, 1000);
    expect(preview()).toEqual(factsFor(11));
  });

  it("is dropped when its record is damaged", () => {
    const { preview, record } = project();
    anHourPasses();
    const { sha256 } = preview();
    const text = readFileSync(record(), "latin1");
    expect(text).toContain(sha256);
    writeFileSync(record(), text.replace(sha256, "0".repeat(64)), "latin1");
    expect(preview()).toEqual(factsFor(8));
  });

  it("is not needed where the project cannot keep it", () => {
    expect(project({ ".hdinsight-spark": "a file in the folder's place" }).preview()).toEqual(factsFor(8));
  });
});
