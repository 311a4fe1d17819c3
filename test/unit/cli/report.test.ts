import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import { command } from "../../../src/cli/report";
import { run } from "../../../src/cli/run";
import { channel } from "../../../src/cli/terminal";
import { UNKNOWN } from "../../../src/common/pulumi-internals";

const COMPONENT = "hdinsight-spark:index:SparkCluster";
const CLUSTER = "azure-native:hdinsight:Cluster";
const GUARD = "pulumi-nodejs:dynamic/hdinsight-spark:Guard";
const RECONCILER = "pulumi-nodejs:dynamic/hdinsight-spark:Reconciler";

const TAKEOVER = "pulumi-nodejs:dynamic/hdinsight-spark:Takeover";
const EXISTING = "hdinsight-spark:index:ExistingSparkCluster";

const folder = mkdtempSync(join(tmpdir(), "spark-report-"));
afterAll(() => rmSync(folder, { recursive: true }));

const urn = (type, name) => `urn:pulumi:dev::lake::${type}::${name}`;

function child(op, type, { name = "etl", under = COMPONENT, olds = {}, news = {}, state = {} } = {}) {
  const parent = urn(under, name);
  return {
    op,
    urn: urn(`${under}$${type}`, name),
    oldState: op === "create" ? undefined : { parent, inputs: olds, ...state },
    newState: op === "delete" ? undefined : { parent, inputs: news },
  };
}

const edit = (olds, news, more = {}) => child("update", RECONCILER, { olds, news, ...more });
const conf = (values) => ({ settings: { "spark2-defaults": values } });
const warning = (text, urn?) => ({ severity: "warning", message: `warning: ${text}\n`, urn });

function preview(steps, diagnostics: object[] = []) {
  const root = { op: "same", urn: urn("pulumi:pulumi:Stack", "lake-dev") };
  return JSON.stringify({ steps: [root, ...steps], diagnostics, changeSummary: { same: 1 } }, undefined, 4);
}

async function report(input, ...args) {
  const file = join(folder, "preview.json");
  writeFileSync(file, input);
  const text = { out: "", err: "" };
  const to = (name) => channel({ write: (chunk) => (text[name] += chunk) }, {});
  const terminal = { out: to("out"), err: to("err") };
  const code = await run({ report: ["", () => ({ command })] }, ["report", file, ...args], terminal);
  return { code, ...text };
}

const gated = (input) => report(input, "--fail-on", "replace");

describe("verdicts", () => {
  const changed = { olds: conf({ a: "1" }), news: conf({ a: "2" }) };
  const fixed = (olds, news) => child("update", GUARD, { olds: { fixed: olds }, news: { fixed: news } });
  const secrets = { "ssh.password": "[secret]", "ssh.username": "[secret]" };
  const secretEdit = { ...fixed(secrets, secrets), detailedDiff: { 'fixed["ssh.password"]': { kind: "update" } } };
  const hidden = { settings: { "hdfs-site": { key: "[secret]" } } };
  const secretSetting = { ...edit(hidden, hidden), detailedDiff: { 'settings["hdfs-site"].key': { kind: "update" } } };

  test.each([
    ["Nothing restarts.", 0, [edit({ tags: { a: "1" } }, { tags: { a: "2" } })]],
    ["The restart of Spark and Livy is deferred.", 0, [edit(changed.olds, { ...changed.news, restart: "deferred" })]],
    ["It may also make restarts", 0, [edit({ restart: "deferred", format: 1 }, { restart: "automatic" })]],
    [
      "Restarts Hive (HiveServer sessions end",
      0,
      [edit({}, {}, { state: { outputs: { pendingRestarts: ["Hive"] } } })],
    ],
    ["Restarts Spark (ODBC and JDBC sessions end", 0, [edit(changed.olds, changed.news)]],
    [
      "Nothing restarts. Running jobs and open notebooks keep",
      0,
      [edit(conf({}), conf({ "spark.executor.cores": "2" }))],
    ],
    ["Restarts HDFS (", 0, [secretSetting]],
    ["because of `zone` (not known yet).", 2, [fixed({ zone: "1" }, { zone: UNKNOWN }), child("replace", CLUSTER)]],
    ["because of `ssh.password`.", 2, [secretEdit, child("replace", CLUSTER)]],
    ["because its creation failed.", 2, [child("replace", CLUSTER, { state: { initErrors: ["quota"] } })]],
    ["**Replaced**", 2, ["delete-replaced", "replace", "create-replacement"].map((op) => child(op, CLUSTER))],
    ["**Taken over**", 0, [child("create", TAKEOVER, { under: EXISTING })]],
    ["**Given back**", 0, [child("delete", TAKEOVER, { under: EXISTING })]],
    ["Restarts Spark (", 0, [child("update", "hdinsight-spark:index:Takeover", { under: EXISTING, ...changed })]],
    ["leaves it in Azure.", 2, [child("delete", CLUSTER, { state: { retainOnDelete: true } })]],
    ["**Deleted**", 2, [{ op: "delete", urn: urn(CLUSTER, "raw"), oldState: {} }]],
  ])("%s", async (verdict, code, steps) => {
    expect(await gated(preview(steps))).toMatchObject({ code, out: expect.stringContaining(verdict) });
  });

  test("a change of queues shows each one's shares", async () => {
    const queue = (applications, guaranteed, alone) => ({ applications, guaranteed, alone });
    const [olds, news] = [{ default: queue(2, 8, 8) }, { default: queue(2, 4, 4), etl: queue(2, 4, 16) }];
    const { out } = await report(preview([edit({ summary: { queues: olds } }, { summary: { queues: news } })]));
    expect(out).toContain("| `default` | 2 x 8 executors, 8 alone | 2 x 4 executors, 4 alone |");
    expect(out).toContain("| `etl` |  | 2 x 4 executors, 16 alone |");
  });

  test("only --fail-on makes a replacement fail", async () => {
    expect((await report(preview([child("replace", CLUSTER)]))).code).toBe(0);
    expect((await report(preview([]), "--fail-on", "replaces")).code).toBe(1);
  });

  test("a warning that fits two clusters is shown once, under neither", async () => {
    const steps = ["a:b:East", "a:b:West"].map((type) => edit({}, {}, { under: `${type}$${COMPONENT}` }));
    const { out } = await report(preview(steps, [warning("etl: This update restarts Hive. [services-restart]")]));
    expect(out).toContain("| `etl (a:b:East)` | 🟡 **Changed in place**.");
    expect(out.match(/restarts Hive/g)).toHaveLength(1);
  });

  test("a cluster that does not change keeps its warnings, and other resources are counted", async () => {
    const group = { op: "delete", urn: urn("azure-native:resources:ResourceGroup", "old") };
    const { out } = await report(preview([group], [warning("Not RSA. [ssh-key-unproven]", urn(COMPONENT, "etl"))]));
    expect(out).toContain("| `etl` | ⚪ **No change** |");
    expect(out).toContain("⚠️ Not RSA. (`ssh-key-unproven`)");
    expect(out).toContain("Other resources of the stack: 1 to delete.");
  });
});

describe("the engine works on many resources at once, and its order does not show", () => {
  const other = (op, name) => ({ op, urn: urn("azure-native:network:Subnet", name) });
  const storage = (type) => child("update", `azure-native:storage:${type}`);
  const steps = [
    edit(conf({ a: "1" }), conf({ a: "2" })),
    ...["StorageAccount", "BlobContainer"].map(storage),
    ...["create", "update", "delete"].map((op) => other(op, `to-${op}`)),
  ];
  const warnings = [
    warning("Not RSA. [ssh-key-unproven]", urn(COMPONENT, "etl")),
    warning("etl: This update restarts Hive. [services-restart]"),
  ];
  const errors = ["east", "west"].map((name) => ({ severity: "error", message: `error: ${name} [state-too-new]` }));
  const shuffled = (items) => fc.shuffledSubarray(items, { minLength: items.length });

  test.each([
    ["in a report", warnings, /BlobContainer[^]*StorageAccount[^]*Not RSA/],
    ["in a failure", errors, /east[^]*west/],
  ])("%s", async (_, diagnostics, content) => {
    const { out } = await report(preview(steps, diagnostics));
    expect(out).toMatch(content);
    const same = async (someSteps, someDiagnostics) => {
      expect((await report(preview(someSteps, someDiagnostics))).out).toBe(out);
    };
    await fc.assert(fc.asyncProperty(shuffled(steps), shuffled(diagnostics), same), { seed: 7, numRuns: 30 });
  });
});

test("a map that is not known yet does not read as removed", async () => {
  const { out } = await report(preview([edit({ tags: { team: "data" } }, { tags: UNKNOWN })]));
  expect(out).toContain("| `tags.team` | `data` | _not known yet_ |");
});

test("long values are cut around their difference", async () => {
  const [start, end] = ["a".repeat(500), "z".repeat(500)];
  const { out } = await report(preview([edit(conf({ k: `${start}1${end}` }), conf({ k: `${start}2${end}` }))]));
  expect(out).toMatch(/`…a{40}1z+…` \| `…a{40}2z+…`/);
});

test("a script that moves is listed, but not one that only makes room", async () => {
  const scripts = (...names) => ({ scriptOrder: names, scripts: Object.fromEntries(names.map((n) => [n, { n }])) });
  const { out } = await report(preview([edit(scripts("a", "b", "c"), scripts("new", "a", "c", "b"))]));
  expect(out).toContain("| `b` | changed: place in the order |");
  expect(out).toContain("| `new` | added |");
  expect(out).not.toContain("| `a` |");
});

test("what looks like a credential stays out, although the program did not mark it", async () => {
  const inputs = (n) => ({
    ...conf({
      "spark.db.password": `LEAK${n}`,
      url: `https://a/b?sv=1&sig=LEAK${n}`,
      now: n === 1 ? "LEAK" : "[secret]",
    }),
    additions: { "spark2-env": { content: { API_TOKEN: `export API_TOKEN=LEAK${n}` } } },
    libraries: { [`wasbs://c@a/x.jar?sig=LEAK${n}`]: "in storage", "pip:secretstorage": `==${n}` },
    scripts: { setup: { uri: `https://a/LEAK${n}.sh`, parameters: `-p LEAK${n}` } },
    tags: { clientSecret: `LEAK${n}` },
  });
  const messages = [
    warning("The value LEAK is odd [sic]"),
    warning("etl: https://u:LEAK@a is odd. [restart-deferred]"),
  ];
  const { out, err } = await report(preview([edit(inputs(1), inputs(2))], messages));
  expect(out).not.toContain("LEAK");
  expect(out).toContain("| `spark.db.password` | _secret_ | _secret_ |");
  expect(out).toContain("| `pip:secretstorage` | changed | `==1` → `==2` |");
  expect(out).toContain("| `setup` | changed: `parameters` and `uri` |");
  expect(out).toContain("⚠️ `[secret]` is odd.");
  expect(out).toContain("The job's log has 1 warning from other sources.");
  expect(err).toContain("pulumi: warning: The value");
});

test("users' text makes no markup, mention, line or cell", async () => {
  const pieces = [
    "|",
    "\\",
    "`",
    "``",
    " ",
    "\n",
    "\r",
    "<b>",
    "</details>",
    "@all",
    "#1",
    "*",
    "_",
    "[a](b)",
    "$",
    "x",
  ];
  const text = fc.array(fc.constantFrom(...pieces, ":+1:", "\u202e", "&lt;"), { maxLength: 8 }).map((p) => p.join(""));
  const skeleton = async (name, key, value) => {
    const step = edit({}, { ...conf({ [key]: value }), libraries: { [key]: value } }, { name });
    const { out } = await report(preview([step], [warning(`${name}: ${value} [restart-deferred]`)]));
    for (const line of out.split("\n")) expect(line).not.toMatch(/[\p{Cc}\p{Cf}]/u);
    const bare = (part) => part.replace(/(?<!`)(`+)(?!`).*?(?<!`)\1(?!`)/g, "C");
    const lines = out.split("\n").map((line) =>
      line[0] === "|"
        ? line
            .split(/(?<!\\)\|/)
            .map(bare)
            .join("|")
        : bare(line),
    );
    return lines.map((line) => line.replace(/^(⚠️)[Cx :;()]*$/u, "$1"));
  };
  const plain = await skeleton("etl", "key", "x");
  expect(plain).toContain("⚠️");
  const same = async (name, key, value) => {
    expect(await skeleton(`n${name}`, `k${key}`, `${value}x`)).toEqual(plain);
  };
  await fc.assert(fc.asyncProperty(text, text, text, same), { seed: 7, numRuns: 150 });
});

describe("the size of a comment", () => {
  const many = (count, make) => Array.from({ length: count }, (_, index) => make(index));

  test("rows give way, and the report says how many", async () => {
    const libraries = Object.fromEntries(many(5000, (index) => [`library-${index}.jar`, "0123456789ab"]));
    const { out } = await report(preview([edit(conf({ a: "1" }), { ...conf({ a: "2" }), libraries })]));
    expect(out.length).toBeLessThan(65_536);
    expect(out).toContain("| `a` | `1` | `2` |");
    expect(out).toContain("_4600 more rows would not fit in a comment._");
  });

  test.each([100, 1000])("each of %i clusters keeps its verdict", async (count) => {
    const steps = many(count, (index) => edit(conf({ a: "1" }), conf({ a: "2" }), { name: `cluster-${index}` }));
    const { out, code } = await gated(preview([...steps, child("replace", CLUSTER, { name: "last" })]));
    expect(out.length).toBeLessThan(65_536);
    expect(new Set(out.match(/cluster-\d+/g)).size).toBe(count);
    expect(out.split("\n").find((line) => line.includes("`last`"))).toContain("**Replaced**");
    expect(code).toBe(2);
  });
});

describe("input", () => {
  const whole = preview([edit(conf({ a: "é" }), conf({ a: "中" })), child("replace", CLUSTER)]);

  test.each([
    ["a byte-order mark", Buffer.from(`\ufeff${whole}`)],
    ["PowerShell's UTF-16", Buffer.from(`\ufeff${whole.replaceAll("\n", "\r\n")}`, "utf16le")],
  ])("%s makes no difference", async (_, bytes) => {
    expect(await gated(bytes)).toEqual(await gated(whole));
  });

  test.each([
    ["is empty", " \n"],
    ["cut off", whole.slice(0, -20)],
    ["is not JSON", `warning: LEAK\n${whole}`],
    ["stream of events", '{"sequence":0}\n{"sequence":1}\n'],
    ['"steps" is missing', '{"version":3,"deployment":{}}'],
    ['"steps" is missing', "null"],
    ['"steps[0].urn" is missing', '{"steps":[{"op":"same","urn":"LEAK"}]}'],
    ["more than 64 levels", "[".repeat(50_000) + "]".repeat(50_000)],
    ["[state-too-new]", preview([edit({}, { format: 999 })])],
  ])("gives no verdict: %s", async (cause, input) => {
    const { code, out, err } = await report(input);
    expect(code).toBe(1);
    expect(out).toContain("could not be read");
    expect(err).toContain(cause);
    expect(err).not.toContain("LEAK");
  });

  test.each([
    ["an error", preview([], [{ severity: "error", message: "error: LEAK" }]), []],
    ["no summary", JSON.stringify({ ...JSON.parse(preview([])), changeSummary: undefined }), []],
    ["Pulumi's exit code", preview([]), ["--preview-exit-code", "255"]],
  ])("a failure shows in %s", async (_, input, args) => {
    const { code, out } = await report(input, ...args);
    expect(code).toBe(1);
    expect(out).toContain("**The preview failed**");
    expect(out).not.toMatch(/No change|LEAK/);
  });
});
