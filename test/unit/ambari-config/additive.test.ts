import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { isAdditive, mergeFor } from "../../../src/ambari-config/additive";

const OPTIONS = mergeFor("spark2-defaults", "spark.driver.extraJavaOptions");
const LISTENERS = mergeFor("spark2-defaults", "spark.extraListeners");
const PATH = mergeFor("spark2-defaults", "spark.executor.extraClassPath");
const BLOCK = mergeFor("spark2-env", "content");

describe("which keys are added to", () => {
  test.each([
    ["spark2-defaults", "spark.yarn.am.extraJavaOptions", true],
    ["spark2-thrift-sparkconf", "spark.executor.extraJavaOptions", true],
    ["spark2-defaults", "spark.yarn.appMasterEnv.PYTHONPATH", true],
    ["livy2-env", "content", true],
    ["hive-log4j2", "content", true],
    ["spark2-log4j-properties", "content", true],
    ["spark2-metrics-properties", "content", true],
    ["spark2-env", "spark_daemon_memory", false],
    ["spark2-thrift-fairscheduler", "content", false],
    ["spark2-defaults", "spark.executor.memory", false],
    ["spark2-defaults", "constructor", false],
    ["yarn-site", "spark.extraListeners", false],
  ])("%s %s: %s", (type, key, expected) => expect(isAdditive(type, key)).toBe(expected));
});

describe("adding", () => {
  test.each([
    [OPTIONS, "-Da=1 -Db={{ x }}", "-Da=2  -Dc='p q'", "-Da=1 -Db={{ x }} -Da=2 -Dc='p q'"],
    [OPTIONS, "--add-opens a", "--add-opens b", "--add-opens a --add-opens b"],
    [LISTENERS, "a.A, b.B", "b.B,c.C,c.C", "a.A, b.B,c.C"],
    [PATH, "", "/libs/*:/more", "/libs/*:/more"],
  ])("case %#", (merge, shipped, addition, expected) => expect(merge.add(shipped, addition)).toBe(expected));

  test("an item that somebody appends is kept, and is no reason to write", () => {
    const marks = OPTIONS.mark("-Da", "-Dours");
    expect(OPTIONS.holds("-Da -Dours -Dtheirs", marks, "-Dours")).toBe(true);
    expect(OPTIONS.remove("-Da -Dours -Dtheirs", marks)).toBe("-Da -Dtheirs");
    expect(PATH.remove("/ours:/theirs", PATH.mark("", "/ours"))).toBe("/theirs");
  });

  test("lines after a block are kept, and CRLF from an editor is no change", () => {
    const edited = `${BLOCK.add("shipped", "export A=1\nexport B=2")}theirs\n`;
    expect(BLOCK.remove(edited, {})).toBe("shipped\ntheirs\n");
    expect(BLOCK.holds(edited.replaceAll("\n", "\r\n"), {}, "export A=1\nexport B=2")).toBe(true);
    expect(BLOCK.holds(edited.replace("A=1", "A=3"), {}, "export A=1\nexport B=2")).toBe(false);
  });

  test("text that repeats the markers stays inside the block", () => {
    const addition = `${BLOCK.add("", "inner")}more`;
    const value = BLOCK.add("shipped\n", addition);
    expect(BLOCK.holds(value, {}, addition)).toBe(true);
    expect(BLOCK.remove(value, {})).toBe("shipped\n");
  });

  test("marks do not hold the text", () => {
    expect(JSON.stringify(OPTIONS.mark("", "-Dpassword=hunter2"))).not.toContain("hunter2");
  });
});

describe.each([
  ["Java options", OPTIONS, [" ", "  "], ["-Da", "-Db=1", "--add-opens", '-Dq="x y"', "-Dit's", '-Dopen="', "{{ v }}"]],
  ["class names", LISTENERS, [",", ", "], ["a.A", "b.B", "c.C", ""]],
  ["search paths", PATH, [":"], ["/a/*", "/b c", "/d", ""]],
  ["blocks", BLOCK, ["\n", "\r\n"], ["export A=1", "# note", "", "  "]],
])("%s", (_name, merge, separators, items) => {
  const text = fc
    .tuple(fc.array(fc.constantFrom(...items), { maxLength: 4 }), fc.constantFrom(...separators))
    .map(([parts, separator]) => parts.join(separator));

  test("the shipped value comes back exactly, whether or not the write happened", () => {
    fc.assert(
      fc.property(text, text, (shipped, addition) => {
        // Spark starts no JVM with an open quote, so none is shipped; a user can still add one by mistake.
        fc.pre(!/-Dit's|-Dopen/.test(shipped));
        const marks = merge.mark(shipped, addition);
        const value = merge.add(shipped, addition);
        expect(merge.holds(value, marks, addition)).toBe(true);
        expect(merge.remove(value, marks)).toBe(shipped);
        expect(merge.remove(shipped, marks)).toBe(shipped);
      }),
      { seed: 5, numRuns: 400 },
    );
  });
});
