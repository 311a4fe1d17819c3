import { closeSync, mkdirSync, openSync, readFileSync, statSync, writeSync } from "node:fs";
import { join } from "node:path";
import { startHistoryServer } from "../../test/full/advise/history-server";
import { measureCommand } from "../support/measure";
import { table } from "../support/table";

const TARGETS = { ratio: 3, peakMB: 250 };

/** Repeats the jobs of a real log, each time with later ids and times, up to a size. */
function grow(sample: string, file: string, bytes: number): void {
  const lines = readFileSync(sample, "utf8").trimEnd().split("\n");
  const first = lines.findIndex((line) => line.includes("SQLExecutionStart"));
  const body = `${lines.slice(first, -1).join("\n")}\n`;
  const steps = { "Job ID": 100, "Stage ID": 100, "Task ID": 100_000, executionId: 100 };
  const shifted = (text: string, round: number): string =>
    text
      .replace(/"(Job ID|Stage ID|Task ID|executionId)":(\d+)/g, (_, key, id) => `"${key}":${+id + round * steps[key]}`)
      .replace(/(?<="Stage IDs":\[)[\d,]+/g, (ids) => ids.replace(/\d+/g, (id) => String(+id + round * 100)))
      .replace(/(?<=execution\.id":")\d+/g, (id) => String(+id + round * 100))
      .replace(/(?<=([Tt]ime|Timestamp)":)1\d{12}/g, (time) => String(+time + round * 60_000));
  const out = openSync(file, "w");
  let [size, round] = [writeSync(out, `${lines.slice(0, first).join("\n")}\n`), 0];
  while (size < bytes) size += writeSync(out, shifted(body, round++));
  writeSync(out, `${shifted(lines.at(-1), round)}\n`);
  closeSync(out);
}

export async function speed(sample: string, dir: string): Promise<boolean> {
  const folder = join(dir, "large");
  mkdirSync(folder);
  const file = join(folder, "log");
  const ours = [0.25e9, 0.5e9, 1e9].map((bytes) => {
    grow(sample, file, bytes);
    const { stdout, ...cost } = measureCommand(["advise", file, "--json"]);
    return { bytes: statSync(file).size, application: JSON.parse(stdout).application, ...cost };
  });
  const { application, seconds, peakMB } = ours.at(-1);

  const server = await startHistoryServer(folder, dir);
  let peerSeconds: number;
  try {
    await server.listed(1);
    const start = performance.now();
    await server.get(`applications/${application.id}/environment`);
    peerSeconds = (performance.now() - start) / 1000;
  } finally {
    await server.stop();
  }
  table(
    ["Reader", "Log", "Tasks", "Time", "Peak memory"],
    [
      ...ours.map((each) => [
        "advise",
        `${Math.round(each.bytes / 1e6)} MB`,
        each.application.tasks,
        `${each.seconds.toFixed(1)} s`,
        `${each.peakMB} MB`,
      ]),
      ["Spark's history server", "the last", "", `${peerSeconds.toFixed(1)} s`, ""],
    ],
  );
  console.log(`advise is ${(peerSeconds / seconds).toFixed(1)} times as fast. The target is ${TARGETS.ratio}.`);
  return peerSeconds / seconds >= TARGETS.ratio && peakMB < TARGETS.peakMB;
}
