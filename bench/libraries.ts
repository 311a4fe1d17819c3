// How long libraries take to hash and inspect, against sha256sum, and how that grows. Needs Linux and 1.2 GB of disk.
import { execFileSync } from "node:child_process";
import {
  copyFileSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { classFile, jar, zip } from "../test/support/archives";
import { sparkHome } from "../test/support/spark";

const RUNS = 2;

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

function best(command: string, args: string[], before = () => {}) {
  const runs = Array.from({ length: RUNS }, () => {
    before();
    const start = performance.now();
    const output = execFileSync(command, args, { cwd: root, encoding: "utf8", maxBuffer: Infinity });
    return { output, wallMs: performance.now() - start };
  });
  return runs.sort((a, b) => a.wallMs - b.wallMs)[0];
}

function run(globs: string[], before: () => void) {
  const { output, wallMs } = best(process.execPath, ["-e", PREPARE, ...globs], before);
  return { ...JSON.parse(output), wallMs };
}

/** With nothing kept from an earlier preview. */
const prepare = (...globs: string[]) =>
  run(globs, () => rmSync(join(root, ".hdinsight-spark"), { recursive: true, force: true }));

function write(folder: string, count: number, content: (n: number) => Buffer): void {
  mkdirSync(join(root, folder));
  for (let n = 0; n < count; n++) writeFileSync(join(root, folder, `lib${String(n).padStart(4, "0")}.jar`), content(n));
}

/** Spark's own jars, over and over: real classes, each of which is inflated and parsed. */
function copyJars(folder: string, from: string, bytes: number): string[] {
  mkdirSync(join(root, folder));
  const [names, files] = [readdirSync(from), []];
  for (let size = 0; size < bytes; size += statSync(join(root, files.at(-1))).size) {
    const [round, name] = [Math.floor(files.length / names.length), names[files.length % names.length]];
    files.push(join(folder, `${round}-${name}`));
    copyFileSync(join(from, name), join(root, files.at(-1)));
  }
  return files;
}

function measure(sparkJars: string): [what: string, result: string, target: string, met: boolean][] {
  const files = copyJars("big", sparkJars, 1e9);
  write("small", 5000, (n) => jar(`com/acme/Small${n}`));
  const many = Object.fromEntries(Array.from({ length: 70_000 }, (_, k) => [`a/C${k}.class`, classFile(8)]));
  write("zip64", 1, () => zip({ ...many, "a/Last.class": classFile(11) }, { zip64: true }));
  write("past", 2, () => zip({}, { zip64: true, count: 1_000_001 }));
  truncateSync(join(root, "past/lib0001.jar"), 5 * 2 ** 30);

  const gigabytes = files.reduce((sum, file) => sum + statSync(join(root, file)).size, 0) / 1e9;
  const peer = best("sha256sum", files);
  const [all, once, thrice] = [prepare("big/*.jar"), prepare("big/0-*.jar"), prepare("big/[012]-*.jar")];
  const again = run(["big/*.jar"], () => {});
  const [small, smallTenth] = [prepare("small/*.jar"), prepare("small/lib0[0-4]??.jar")];
  const [zip64, past] = [prepare("zip64/*.jar"), prepare("past/*.jar")];
  const added = run(["big/*.jar", "small/lib4000.jar"], () => {}).blobs.filter((blob) => !all.blobs.includes(blob));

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
  const isWhole = all.blobs.length === files.length + 1;
  const refusals = past.findings.filter((text) => text.startsWith("library-too-large")).length;
  const foundLast = zip64.findings.some((text) => text.includes("a.Last"));
  return [
    ratio(
      `The first check of ${files.length} jars, ${gigabytes.toFixed(2)} GB, against sha256sum`,
      all.wallMs,
      peer.wallMs,
      4,
      isWhole,
    ),
    ["Peak memory for that", `${all.peakMB.toFixed(0)} MB`, "under 300 MB", all.peakMB < 300],
    ratio(
      "The same jars, unchanged, against sha256sum",
      again.wallMs,
      peer.wallMs,
      1,
      again.blobs.length === all.blobs.length,
    ),
    ratio(
      "Three times the jars",
      thrice.workMs,
      once.workMs,
      3.6,
      thrice.blobs.length - 1 === 3 * (once.blobs.length - 1),
    ),
    ratio("5,000 small jars against 500", small.workMs, smallTenth.workMs, 12, small.blobs.length === 5001),
    ["A zip64 jar of 70,001 classes", seconds(zip64.workMs), "its last class is checked", foundLast],
    ratio("Refusing 5 GiB, and 1,000,001 entries, against sha256sum", past.workMs, peer.wallMs, 0.1, refusals === 2),
    [
      "New blobs when one jar is added to the large ones",
      String(added.length),
      "2: the jar and the manifest",
      added.length === 2,
    ],
  ];
}

async function main(): Promise<void> {
  try {
    const rows = measure(join(await sparkHome(), "jars"));
    console.log(`| Libraries (best of ${RUNS}) | Result | Target | Met |\n| --- | --- | --- | --- |`);
    for (const [what, result, target, met] of rows)
      console.log(`| ${what} | ${result} | ${target} | ${met ? "yes" : "NO"} |`);
    process.exitCode = rows.every((row) => row[3]) ? 0 : 1;
  } finally {
    rmSync(root, { recursive: true });
  }
}

void main();
