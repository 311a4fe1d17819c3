import { execFileSync } from "node:child_process";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { encodeProperty } from "../../src/plan/settings";
import { parseProperties } from "../../src/plan/settings/properties";
import { hasTools } from "../support/tools";

const PIECES = [
  ...'ab.=:#! \t\f\n\n\r\\\\\\"{}%u0tné\u00a0\u2028😀',
  "\r\n",
  "\\u0041",
  "\\\n",
  "{{",
  "spark.a",
  "SECRET:",
];
const texts = (seed) =>
  fc.sample(fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 30, size: "max" }), { seed, numRuns: 5000 });

/** What the JVM reads from each file, or null where it gives up. */
function readWithJava(files) {
  const input = files.map((file) => `${Buffer.from(file).toString("base64")}\n`).join("");
  const program = join(__dirname, "java-properties", "ReadProperties.java");
  const output = execFileSync("java", ["-XX:TieredStopAtLevel=1", program], {
    input,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  return output
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
}

describe.runIf(hasTools("java.util.Properties", "java", "javac"))("java.util.Properties", () => {
  it("reads the same keys and values from awkward files", () => {
    const files = texts(1);
    // JVMs differ on whether a lone backslash at the end of a file is an empty key. Spark drops that key either way.
    const named = (entries) => entries && Object.fromEntries(entries.filter(([key]) => key !== ""));
    const byJava = readWithJava(files);
    expect(byJava.filter((read) => read === null).length).toBeGreaterThan(50);
    for (const [index, file] of files.entries()) {
      const parsed = parseProperties(file);
      const ours = parsed.some((entry) => entry.malformed) ? null : parsed.map(({ key, value }) => [key, value]);
      expect(named(ours), JSON.stringify(file)).toEqual(named(byJava[index] && Object.entries(byJava[index])));
    }
  });

  it("reads back exactly what was encoded, in which Ambari finds no tag and nothing to strip", () => {
    const values = texts(2);
    const encoded = values.map(encodeProperty);
    expect(encoded.filter((text) => /\{[{%#]|[^ -~]|^SECRET:/.test(text) || text !== text.trim())).toEqual([]);
    const files = encoded.map((text) => `spark.a ${text}\nspark.b next\n`);
    expect(readWithJava(files)).toEqual(values.map((value) => ({ "spark.a": value, "spark.b": "next" })));
  });
});
