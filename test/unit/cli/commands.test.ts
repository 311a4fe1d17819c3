import { describe, expect, it } from "vitest";
import * as planCommand from "../../../src/cli/plan";
import { run } from "../../../src/cli/run";
import * as sizes from "../../../src/cli/sizes";
import * as suggest from "../../../src/cli/suggest";
import { channel } from "../../../src/cli/terminal";
import { plan, problems, tempFile } from "../plan/support";

const COMMANDS = { plan: ["", () => planCommand], sizes: ["", () => sizes], suggest: ["", () => suggest] };
const PLAN = "plan --vm-size E8ads_v5 --workers 4 --apps 2";

async function cli(line, { more = [], env = {}, isTTY = false } = {}) {
  const text = { out: "", err: "" };
  const to = (name) => channel({ isTTY, write: (chunk) => (text[name] += chunk) }, env);
  const code = await run(COMMANDS, [...line.split(" ").filter(Boolean), ...more], { out: to("out"), err: to("err") });
  return { code, ...text };
}

describe("plan", () => {
  it("prints the numbers, the limit, the quota and a worker to scale", async () => {
    const { code, out, err } = await cli(PLAN);
    expect([code, err]).toEqual([0, ""]);
    expect(out).toMatch(/8 per application \(guaranteed\)[^]*Limited by +cores[^]*Quota +40 cores/);
    const bars = [...out.matchAll(/ ([█▒▓·░]{20,})$/gm)].map((match) => match[1]);
    expect(bars.map((bar) => [bar.length, bar.match(/█+/g).length, bar.includes("▓")])).toEqual([
      [72, 4, false],
      [72, 4, true],
    ]);
  });

  it("prints the result of planSpark as JSON", async () => {
    expect(JSON.parse((await cli(`${PLAN} --json`)).out)).toEqual(plan());
    const scaling = await cli(
      "plan --vm-size=E8ads_v5 --workers 3-9 --apps 2 --python --broadcast-threshold -1 --json",
    );
    const workers = { count: undefined, autoscale: { min: 3, max: 9 } };
    expect(JSON.parse(scaling.out)).toEqual(plan({ workers, workload: { python: true, broadcastJoinThreshold: -1 } }));
  });

  it("shows each queue's shares, alone and with every queue busy", async () => {
    const line = "plan --vm-size E8ads_v5 --workers 4 --queue etl=3,borrow --queue default";
    const { out } = await cli(line);
    expect(out).toMatch(
      /Alone +All queues busy.*\n +default +1 +no +4 +4 +default-1\n +etl +3 +yes +16 +4 +etl \.\.\. etl-3\n/,
    );
    const queues = { default: {}, etl: { concurrentApps: 3, borrow: true } };
    expect(JSON.parse((await cli(`${line} --json`)).out)).toEqual(
      plan({ workload: { concurrentApps: undefined, queues } }),
    );
  });

  it.each([
    ["--queue default=2,lend", /--queue: must be as in etl, etl=2 or etl=2,borrow, not "default=2,lend"/],
    ["--queue default --queue default=2", /--queue: names "default" twice/],
    ["--queue default=many", /--queue default: must be a whole number from 1 to 256/],
    ["--queue etl", /--queue: needs a queue named "default"/],
    ["--queue default --apps 2", /--apps: cannot go with workload.queues/],
  ])("refuses %s", async (options, message) => {
    const { code, err } = await cli(`plan --vm-size E8ads_v5 --workers 4 ${options}`);
    expect([code, err]).toEqual([1, expect.stringMatching(message)]);
  });

  it("writes a file that reads back as the same settings", async () => {
    const value = ":a\\b\nspark.master local {{é}}";
    const { out } = await cli(`${PLAN} --format conf --conf`, { more: [`spark.x=${value}`] });
    expect(plan({ sparkConfFiles: [tempFile(out)] }).sparkDefaults).toEqual(
      plan({ sparkConf: { "spark.x": value } }).sparkDefaults,
    );
  });

  it("shows a credential only in that file", async () => {
    const shown = async (format) =>
      JSON.stringify(await cli(`${PLAN} --conf spark.db.password=hunter2 --format ${format}`)).includes("hunter2");
    expect(await Promise.all(["text", "json", "conf"].map(shown))).toEqual([false, false, true]);
  });

  it("uses colour only on a terminal, and never with NO_COLOR or from a value", async () => {
    const coloured = async (settings) => (await cli(`${PLAN} --conf spark.x=\x1b[2J`, settings)).out.includes("\x1b");
    expect(await Promise.all([{ isTTY: true }, { isTTY: true, env: { NO_COLOR: "1" } }, {}].map(coloured))).toEqual([
      true,
      false,
      false,
    ]);
  });
});

it("lists sizes", async () => {
  expect((await cli("sizes")).out).toMatch(/Standard_D4_v2 +8 +28 +25600 +any +no +withdrawn: use Standard_D8ads_v5/);
  const names = JSON.parse((await cli("sizes --role head --json")).out).map((size) => size.name);
  expect([names.includes("Standard_E8ads_v5"), names.includes("Standard_F8")]).toEqual([true, false]);
});

it("suggests clusters that fit, with no worker to spare, fewest cores first", async () => {
  const clusters = JSON.parse((await cli("suggest --apps 3 --executors 7 --executor-memory 9g --json")).out);
  const cores = clusters.map((cluster) => cluster.workerCores);
  expect(cores).toHaveLength(8);
  expect(cores).toEqual(cores.toSorted((a, b) => a - b));
  for (const { vmSize, workers } of clusters) {
    const on = (count) => ({
      workers: { vmSize, count },
      workload: { concurrentApps: 3, executorMemory: "9g", executorCores: 4 },
    });
    expect(plan(on(workers)).executorsPerApp).toBeGreaterThanOrEqual(7);
    expect(problems(on(workers - 1)).length > 0 || plan(on(workers - 1)).executorsPerApp < 7).toBe(true);
  }
});

it.each(Object.keys(COMMANDS))("has help for %s, with an example that runs", async (name) => {
  const { code, out } = await cli(`${name} --help`);
  const [, example] = /Examples:\n +hdinsight-spark (.*)/.exec(out);
  expect([code, (await cli(example)).code]).toEqual([0, 0]);
});

it.each([
  ["", "Usage:"],
  ["plna", 'Did you mean "plan"?'],
  ["plan", "--vm-size: is required"],
  [`${PLAN} --aps 3`, 'Did you mean "--apps"?'],
  [`${PLAN} --apps 3`, "more than once"],
  [`${PLAN} --profile`, "needs a value"],
  [`${PLAN} --python=no`, "takes no value"],
  [`${PLAN} extra`, "belongs to no option"],
  [`${PLAN} --json --format conf`, "cannot go with"],
  [`${PLAN} --conf spark.x`, "KEY=VALUE"],
  [`${PLAN} --conf-file gone.conf`, "--conf-file: gone.conf does not exist"],
  ["plan --vm-size E8ads_v5 --workers 2.5", "--workers: must be a whole number"],
  ["plan --vm-size X9 --workers 2", '--vm-size: "X9" is not a size'],
  [
    "plan --vm-size E8ads_v5 --workers 0-4",
    "--workers: must be a whole number from 1 to 10000, not 0. [invalid-option]",
  ],
  [`${PLAN} --profile compte`, 'Did you mean "compute"?'],
  [`${PLAN} --conf spark.executor.cores=workers.count`, /--conf spark.executor.cores: .*not "workers.count"/],
  ["suggest --executors 2 --executor-memory 8g --apps many", "--apps: must be a whole number"],
  ["suggest --executors 2 --executor-memory 8", "--executor-memory: must be a whole number with m or g"],
  ["suggest --executors 2 --executor-memory 900g", "No size gives"],
])('fails on "%s" with a message and no stack', async (line, words) => {
  const { code, out, err } = await cli(line);
  expect([code, out]).toEqual([1, ""]);
  expect(err).toMatch(words);
  expect(err).not.toMatch(/^\s+at /m);
});
