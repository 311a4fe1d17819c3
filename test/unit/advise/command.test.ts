import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { advise, EventLogError } from "../../../src/advise";
import { command } from "../../../src/cli/advise";
import { run } from "../../../src/cli/run";
import { channel } from "../../../src/cli/terminal";
import { zip } from "../../support/archives";
import { folderWith } from "../../support/libraries";
import { EVEN, Log, MIB } from "./log";

const skewed = (options = {}) =>
  new Log(options).stage([{ ms: 60_000, shuffle: 900 * MIB }, ...EVEN], { "Parent IDs": [8, 9] }).end();
const LOG = skewed();

async function cli(files: object, ...args: string[]) {
  const folder = folderWith(files);
  const text = { out: "", err: "" };
  const to = (name) => channel({ write: (chunk) => (text[name] += chunk) }, {});
  const words = args.map((word) => (word.startsWith("-") ? word : join(folder, word)));
  const code = await run({ advise: ["", () => ({ command })] }, ["advise", ...words], {
    out: to("out"),
    err: to("err"),
  });
  return { code, folder, ...text };
}

test("prints the finding, arguments to paste, a chart and both estimates", async () => {
  const { code, out } = await cli({ log: LOG }, "log");
  expect(code).toBe(0);
  expect(out).toMatch(
    /8 slots │█[^]*1\. join-skew[^]*workload: \{ skewedJoins: true \},[^]*half the workers[^]*twice the workers/,
  );
});

describe("reads the same from", () => {
  const [first, second] = [LOG.slice(0, LOG.indexOf("\n", 3000) + 1), LOG.slice(LOG.indexOf("\n", 3000) + 1)];
  const rolling = {
    "eventlog_v2_a/events_2_a": first,
    "eventlog_v2_a/events_10_a": second,
    "eventlog_v2_a/appstatus_a": "",
  };
  test.each([
    ["gzip, whatever its name", { "log.lz4": gzipSync(LOG) }, "log.lz4"],
    ["a byte order mark and CRLF", { log: `\ufeff${LOG.replaceAll("\n", "\r\n")}` }, "log"],
    ["UTF-16", { log: Buffer.from(`\ufeff${LOG}`, "utf16le") }, "log"],
    ["a rolling log's folder", rolling, "eventlog_v2_a"],
    ["a folder with one log and something else", { "in/a": LOG, "in/notes.txt": "text" }, "in"],
    ["the history server's zip", { "logs.zip": zip(rolling) }, "logs.zip"],
  ])("%s", async (_, files, path) => {
    const { application, findings } = JSON.parse((await cli(files, path, "--json")).out);
    expect({ ...(await advise(LOG)) }).toMatchObject({ application, findings });
    expect(application.tasks).toBe(33);
  });
});

test.each([
  ["a log", Buffer.from(LOG)],
  ["the history server's zip", zip({ application_1_1: LOG })],
])("reads %s from standard input", async (_, bytes) => {
  const stdin = vi.spyOn(process, "stdin", "get").mockReturnValue(Readable.from([bytes]) as never);
  const { out } = await cli({}, "-", "--json").finally(() => stdin.mockRestore());
  expect(JSON.parse(out).application.tasks).toBe(33);
});

test("the page has a timeline with each executor and the stage of the finding", async () => {
  const { folder } = await cli({ log: LOG }, "log", "--html", "page.html");
  const [svg] = /<svg[^]*<\/svg>/.exec(readFileSync(join(folder, "page.html"), "utf8"));
  expect([svg.match(/<rect class="idle"/g).length, svg.match(/<rect class="stage found"/g).length]).toEqual([2, 1]);
});

test("a log that is cut off is read as far as it goes, and says so", async () => {
  const { application, notes } = JSON.parse((await cli({ log: LOG.slice(0, LOG.length / 2) }, "log", "--json")).out);
  expect([application.complete, application.tasks > 5 && application.tasks < 33]).toEqual([false, true]);
  expect(notes.join()).toMatch(/cut off/);
});

test.each([
  ["is empty", ""],
  ["is not a Spark event log", "24/01/01 INFO SparkContext: Running Spark\n"],
  ["is compressed with lzf", Buffer.from("ZV\x01abcdefg")],
  ["more than one application", LOG + LOG],
  ["a line of more than 64 MiB", gzipSync(Buffer.alloc(65 * MIB, "a"), { level: 1 })],
])("refuses a file: %s", async (cause, log) => {
  expect(await cli({ log }, "log")).toMatchObject({ code: 1, err: expect.stringContaining(cause) });
});

test("prints no secret, and a log's text stays text in the terminal and in the page", async () => {
  const settings = { "spark.hadoop.fs.azure.account.key.a": "hidden-key" };
  const files = {
    a: skewed({ name: "<script>x</script>\x1b[2J", id: "a" }),
    b: skewed({ name: "load hidden-key", id: "b", settings }),
  };
  const { out, folder } = await cli(files, "a", "b", "--html", "page.html");
  const page = readFileSync(join(folder, "page.html"), "utf8");
  expect(out + page + (await cli(files, "b", "--json")).out).not.toContain("hidden");
  expect(out).not.toContain("\x1b");
  expect(page).toContain("script&");
  expect(page).not.toMatch(/<script|(src|href)="[^#]/);
});

test("a damaged log gives an answer or a clear error", async () => {
  const outcomes = new Set<string>();
  const holds = async (content) => {
    const advice = await advise(content).catch((error) => void expect(error).toBeInstanceOf(EventLogError));
    outcomes.add(advice?.application ? "answer" : "error");
    if (advice?.application) expect(JSON.stringify(advice)).not.toMatch(/null|NaN|Infinity|undefined/);
  };
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 30 });
  const forms = fc.constantFrom(Buffer.from(LOG), gzipSync(LOG));
  const bytes = fc.asyncProperty(forms, edits, fc.nat(), (form, changes, cut) => {
    const copy = Buffer.from(form);
    for (const [at, value] of changes) copy[at % copy.length] = value;
    return holds(copy.subarray(0, cut % (2 * copy.length)));
  });
  await fc.assert(bytes, { seed: 1, numRuns: 300 });

  const odd = ["null", "-1", "1e308", "9007199254740993", '"x"', "[]", "{}", "0", "0.5"];
  const values = fc.asyncProperty(fc.integer({ min: 2, max: 60 }), fc.nat(), (every, shift) => {
    let seen = 0;
    return holds(
      LOG.replace(/(?<=":)\d+/g, (number) => (++seen % every === 0 ? odd[(seen + shift) % odd.length] : number)),
    );
  });
  await fc.assert(values, { seed: 2, numRuns: 300 });
  expect([...outcomes].sort()).toEqual(["answer", "error"]);
});
