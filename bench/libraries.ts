// How long libraries take to hash and inspect, against sha256sum, and how that grows. Needs Linux and 1.2 GB of disk.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, rmSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { classFile, jar, zip } from "../test/support/archives";

const RUNS = 3;
const CLASSES_A_JAR = 2420;

/** A process of its own, so that its start and its peak memory count. */
const PREPARE = `
const { prepareLibraries } = require(${JSON.stringify(join(__dirname, "../dist/libraries"))});
const { Findings } = require(${JSON.stringify(join(__dirname, "../dist/diagnostics"))});
const [findings, start] = [new Findings(), performance.now()];
const context = { root: process.cwd(), sparkVersion: "3.3", privateIndex: false };
const libraries = prepareLibraries({ jars: process.argv.slice(1) }, context, findings);
console.log(JSON.stringify({
  workMs: performance.now() - start,
  // Not getrusage, whose figure starts from the parent's.
  peakMB: (parseInt(require("fs").readFileSync("/proc/self/status", "utf8").split("VmHWM:")[1]) * 1024) / 1e6,
  blobs: libraries ? [libraries.manifest, ...libraries.uploads].map((blob) => blob.blobName) : [],
  findings: [...findings.problems, ...findings.warnings].map(({ code, message }) => code + " " + message),
}));`;

const root = mkdtempSync(join(tmpdir(), "bench-libraries-"));

function best(command: string, args: string[]) {
  const runs = Array.from({ length: RUNS }, () => {
    const start = performance.now();
    const output = execFileSync(command, args, { cwd: root, encoding: "utf8" });
    return { output, wallMs: performance.now() - start };
  });
  return runs.sort((a, b) => a.wallMs - b.wallMs)[0];
}

function prepare(...globs: string[]) {
  const { output, wallMs } = best(process.execPath, ["-e", PREPARE, ...globs]);
  return { ...JSON.parse(output), wallMs };
}

function write(folder: string, count: number, content: (n: number) => Buffer): void {
  mkdirSync(join(root, folder));
  for (let n = 0; n < count; n++) writeFileSync(join(root, folder, `lib${String(n).padStart(4, "0")}.jar`), content(n));
}

/** Like real classes, these deflate to about 2 KB, with a Huffman code of their own over most byte values. */
const bodies = fc
  .sample(fc.noBias(fc.uint8Array({ minLength: 2500, maxLength: 2500 })), { seed: 1, numRuns: 200 })
  .map((noise) =>
    classFile(
      8,
      noise.map((byte, index) => (index % 5 === 0 ? byte : 97 + (byte % 24))),
    ),
  );

function library(n: number): Buffer {
  const name = (k: number) =>
    `com/acme/lib${n}/part${Math.floor(k / 40)}/SomeLongClassName${k}${k % 2 ? "$1" : ""}.class`;
  return zip(Object.fromEntries(Array.from({ length: CLASSES_A_JAR }, (_, k) => [name(k), bodies[k % bodies.length]])));
}

function measure(): [what: string, result: string, target: string, met: boolean][] {
  write("big", 200, library);
  write("small", 5000, (n) => jar(`com/acme/Small${n}`));
  const many = Object.fromEntries(Array.from({ length: 70_000 }, (_, k) => [`a/C${k}.class`, bodies[0]]));
  write("zip64", 1, () => zip({ ...many, "a/Last.class": classFile(11) }, { zip64: true }));
  write("past", 2, () => zip({}, { zip64: true, count: 1_000_001 }));
  truncateSync(join(root, "past/lib0001.jar"), 5 * 2 ** 30);

  const files = readdirSync(join(root, "big")).map((name) => join("big", name));
  const gigabytes = files.reduce((sum, file) => sum + statSync(join(root, file)).size, 0) / 1e9;
  const peer = best("sha256sum", files);
  const [all, tenth] = [prepare("big/*.jar"), prepare("big/lib00[01]?.jar")];
  const [small, smallTenth] = [prepare("small/*.jar"), prepare("small/lib0[0-4]??.jar")];
  const [zip64, past] = [prepare("zip64/*.jar"), prepare("past/*.jar")];
  const added = prepare("big/*.jar", "small/lib4000.jar").blobs.filter((blob) => !all.blobs.includes(blob));

  const seconds = (ms: number) => `${(ms / 1000).toFixed(2)} s`;
  const ratio = (
    what: string,
    ms: number,
    otherMs: number,
    limit: number,
    isRight: boolean,
  ): [string, string, string, boolean] => [
    what,
    `${seconds(ms)} against ${seconds(otherMs)}: ${(ms / otherMs).toFixed(2)} times`,
    `at most ${limit} times`,
    isRight && ms / otherMs <= limit,
  ];
  const isClean = all.blobs.length === 201 && all.findings.length === 0;
  const refusals = past.findings.filter((text) => text.startsWith("library-too-large")).length;
  const foundLast = zip64.findings.some((text) => text.includes("a.Last"));
  return [
    ratio(
      `200 jars, ${gigabytes.toFixed(2)} GB, ${200 * CLASSES_A_JAR} classes, against sha256sum`,
      all.wallMs,
      peer.wallMs,
      1.5,
      isClean && gigabytes >= 1,
    ),
    ["Peak memory for those", `${all.peakMB.toFixed(0)} MB`, "under 250 MB", all.peakMB < 250],
    ratio("Those 200 against 20", all.workMs, tenth.workMs, 12, tenth.blobs.length === 21),
    ratio("5,000 small jars against 500", small.workMs, smallTenth.workMs, 12, small.blobs.length === 5001),
    ["A zip64 jar of 70,001 classes", seconds(zip64.workMs), "its last class is checked", foundLast],
    ratio(
      "Refusing 5 GiB, and 1,000,001 entries, against sha256sum of the 200",
      past.workMs,
      peer.wallMs,
      0.1,
      refusals === 2,
    ),
    [
      "New blobs when one jar is added to the 200",
      String(added.length),
      "2: the jar and the manifest",
      added.length === 2,
    ],
  ];
}

try {
  const rows = measure();
  console.log(`| Libraries (best of ${RUNS}) | Result | Target | Met |\n| --- | --- | --- | --- |`);
  for (const [what, result, target, met] of rows)
    console.log(`| ${what} | ${result} | ${target} | ${met ? "yes" : "NO"} |`);
  process.exitCode = rows.every((row) => row[3]) ? 0 : 1;
} finally {
  rmSync(root, { recursive: true });
}
