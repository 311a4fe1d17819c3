import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import {
  CLUSTER,
  type Deployment,
  newDeployment,
  REPOSITORY,
  secret,
  smallest,
  source,
  succeeds,
} from "../support/project";

const CLI = join(REPOSITORY, "dist", "cli", "main.js");

let deployment: Deployment;
beforeAll(async () => void (deployment = await newDeployment()));
afterAll(() => deployment?.close());

const etl = () => ({
  ...smallest(),
  workload: { concurrentApps: 2 },
  libraries: { python: ["etl.py", "old.py"] },
  scriptActions: [{ name: "tune", path: "tune.sh" }],
  sparkConf: { "spark.sql.shuffle.partitions": "200" },
});

const adhoc = () => ({ ...smallest(), sparkConf: { "spark.mine": secret("hidden-one") } });

/** Two clusters, of which `adhoc` is inside another component. `null` leaves one out. */
function declare(edits: { etl?: object | null; adhoc?: object } = {}, version = 1) {
  const { project } = deployment;
  for (const file of ["etl.py", "old.py", "new.py"]) project.write(file, `VERSION = ${version}\n`);
  project.write("tune.sh", `#!/bin/bash\necho ${version}\n`);
  project.program(`
    ${edits.etl === null ? "" : `new SparkCluster("etl", ${source({ ...etl(), ...edits.etl })});`}
    const parent = new pulumi.ComponentResource("acme:data:Team", "team");
    new SparkCluster("adhoc", ${source({ ...adhoc(), ...edits.adhoc })}, { parent });`);
}

function reportOn(input: string | Buffer) {
  const args = [CLI, "report", "--fail-on", "replace"];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { input, encoding: "utf8" });
  const verdicts = [...stdout.matchAll(/^\| `(\w+)` \| \S+ (\*\*.*) \|$/gm)].map(
    ([, name, text]) => `${name}: ${text}`,
  );
  return { status, stdout, stderr, verdicts };
}

const report = async (...flags: string[]) => reportOn(await deployment.stack.previewJson(...flags));

// Each test after the first previews against the stack that the first one deploys.
test("a create", async () => {
  declare();
  const { status, stdout, verdicts } = await report();
  await succeeds(deployment.stack.up());
  expect([status, verdicts]).toEqual([0, ["adhoc: **Created**", "etl: **Created**"]]);
  expect(stdout).toContain("| Quota cores | 24 |");
  expect(stdout).toContain("| `spark.mine` | _secret_ |");
  expect(stdout).toContain("Other resources of the stack: 2 to create.");
});

test("no change", async () => {
  declare();
  expect(await report()).toMatchObject({ status: 0, stdout: expect.stringContaining("**No change** to any cluster.") });
});

test("edits in place, one of them to a secret alone", async () => {
  const sparkConf = { "spark.sql.shuffle.partitions": "400" };
  const workers = { vmSize: "Standard_E8ads_v5", count: 4 };
  const libraries = { python: ["etl.py", "new.py"] };
  declare({ etl: { workers, libraries, sparkConf }, adhoc: { sparkConf: { "spark.mine": secret("hidden-two") } } }, 2);
  const json = await deployment.stack.previewJson("--show-secrets");
  const { status, stdout, verdicts } = reportOn(json);
  expect([status, ...verdicts]).toEqual([
    0,
    expect.stringMatching(/^adhoc: \*\*Changed in place\*\*. Restarts Spark \(ODBC .* and Livy \(/),
    expect.stringMatching(/^etl: \*\*Changed in place\*\*. Nothing restarts. Running jobs and open notebooks keep/),
  ]);
  for (const row of [
    "| `spark2-defaults` | `spark.sql.shuffle.partitions` | `200` | `400` |",
    "| Executors for each application | 4 | **8** |",
    "| Workers | 2 x Standard_E8ads_v5 | **4 x Standard_E8ads_v5** |",
    "| Quota cores | 24 | **40** |",
    "| `etl.py` | changed |",
    "| `new.py` | added |",
    "| `old.py` | removed |",
    "| `tune` | changed: content |",
    "(`services-restart`)",
    "these secrets change: `gateway.password` and `spark.mine`.",
  ]) {
    expect(stdout).toContain(row);
  }
  for (const hidden of ["stage-libraries", "hidden-", "sig=", smallest().gateway.password.$secret])
    expect(stdout).not.toContain(hidden);

  expect(reportOn(Buffer.from(`\ufeff${json}`, "utf16le")).stdout).toBe(stdout);
  for (const cut of [json.slice(0, json.length / 2), ""])
    expect(reportOn(cut)).toMatchObject({ status: 1, verdicts: [] });
});

test("a replacement, beside a cluster that stays", async () => {
  declare({ etl: { workers: { vmSize: "Standard_E16ads_v5", count: 2 } } });
  const { status, stdout, verdicts } = await report("--show-sames");
  expect([status, verdicts]).toEqual([2, ["etl: **Replaced** because of `workers.vmSize`.", "adhoc: **No change**"]]);
  expect(stdout).toContain("| `workers.vmSize` | `Standard_E8ads_v5` | `Standard_E16ads_v5` |");
  expect(stdout).toContain("(`cluster-replaced`)");
});

test("a replacement that no argument asks for", async () => {
  declare();
  const urn = `urn:pulumi:dev::lake::hdinsight-spark:index:SparkCluster$${CLUSTER}::etl`;
  const { status, verdicts } = await report("--replace", urn);
  expect([status, verdicts]).toEqual([2, [expect.stringContaining("etl: **Replaced** by `--replace`")]]);
});

test("a restart that a secret calls for is deferred", async () => {
  declare({ adhoc: { restart: "deferred", sparkConf: { "spark.mine": secret("hidden-two") } } });
  expect((await report()).verdicts).toEqual([
    "adhoc: **Changed in place**. The restart of Spark and Livy is deferred.",
  ]);
});

test("a delete", async () => {
  declare({ etl: null });
  expect(await report()).toMatchObject({ status: 2, verdicts: ["etl: **Deleted**"] });
});

test("a preview that fails on an argument", async () => {
  declare({ etl: { workers: { vmSize: "nope", count: 2 } } });
  const { status, stdout, verdicts } = await report();
  expect([status, verdicts]).toEqual([1, []]);
  expect(stdout).toMatch(/The preview failed[^]*etl: `workers.vmSize`: .*`unknown-vm-size`/);
});

test("a program's own error goes to the log alone", async () => {
  deployment.project.program('pulumi.log.error("cannot reach the vault");');
  const { status, stdout, stderr } = await report();
  expect(status).toBe(1);
  expect(stdout).toContain("**The preview failed**");
  expect(stdout).not.toContain("vault");
  expect(stderr).toContain("cannot reach the vault");
});

test("under --refresh, drift is taken back and a cluster that is gone is created", async () => {
  declare();
  const named = (part: string) => deployment.azure.clusters().find(({ name }) => name.includes(part))!;
  named("etl").editConfig("spark2-defaults", { "spark.sql.shuffle.partitions": "7" });
  named("adhoc").delete();
  const { status, stdout, verdicts } = await report("--refresh");
  expect([status, verdicts]).toEqual([0, [expect.stringContaining("etl: **Changed in place**"), "adhoc: **Created**"]]);
  expect(stdout).toContain("| `spark.sql.shuffle.partitions` | `7` | `200` |");
});
