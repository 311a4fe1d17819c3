import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { format, resolveConfig } from "prettier";
import { describe, expect, test, type TestContext } from "vitest";
import type { Evidence } from "../../scripts/verify/evidence";
import { FACTS } from "../../scripts/verify/facts";
import { judge } from "../../scripts/verify/facts/fact";
import { factTables } from "../../scripts/verify/page";
import { report } from "../../scripts/verify/report";
import { type Azure, type AzureOptions, type BatchHandler, openStack, pulumiCli, startAzure } from "../sandbox";
import { writeFiles } from "../support/files";
import { REPOSITORY } from "../support/project";
import { sparkHome } from "../support/spark";
import { sparkFilesOf } from "./spark-on-yarn/client";
import { findRuntimes } from "./spark-on-yarn/tools";

const ALL = Object.values(FACTS).flat();
const CREATE = ["--location", "westeurope", "--yes"];
const runtimes = findRuntimes();

/** A sandbox, and the command in an environment that leads there. */
async function scene({ onTestFinished }: TestContext, options?: AzureOptions) {
  const azure = await startAzure(options);
  onTestFinished(() => azure.stop());
  const { env } = await openStack(azure, { dir: join(REPOSITORY, "scripts/verify/project") });
  const tmp = mkdtempSync(join(azure.world.root, "tmp-"));
  const cli = await pulumiCli();

  function start(args: string[], PATH = [dirname(cli), process.env.PATH].join(delimiter)) {
    const child = spawn(process.execPath, ["--import", "tsx", "scripts/verify/main.ts", ...args], {
      cwd: REPOSITORY,
      env: { ...env, PATH, TMPDIR: tmp },
      stdio: ["ignore", "pipe", "pipe"],
      signal: azure.world.stopped,
    });
    let output = "";
    for (const stream of [child.stdout, child.stderr])
      stream.setEncoding("utf8").on("data", (text) => (output += text));
    return { child, ended: once(child, "close").then(([code]) => ({ code, output })) };
  }
  const workspaces = () => readdirSync(tmp).filter((name) => name.startsWith("verify-"));
  return { azure, cli, tmp, start, workspaces };
}

/** The names of the facts that the report gives this verdict. */
const named = (output: string, verdict: string) =>
  [...output.matchAll(new RegExp(`^${verdict} +([\\w-]+): `, "gm"))].map(([, id]) => id);

/** Runs the batch with the real spark-submit, on a worker's files and the cluster's settings, without YARN. */
function realSpark(azure: Azure, home: string): BatchHandler {
  return async ({ file, args: [reportUri, ...args] }, cluster) => {
    const locate = (uri: string) => /^abfss:\/\/(.+)@(\w+)\.[^/]+\/(.+)$/.exec(uri).slice(1);
    const [container, account, name] = locate(file);
    const dir = mkdtempSync(join(azure.world.root, "batch-"));
    const job = azure.blobs(account, container).find((blob) => blob.name === name).content;
    // The sandbox ships a file in Log4j 1's form, which Spark reads only under the old name, and when told to.
    const { "log4j2.properties": log4j, ...files } = sparkFilesOf(cluster, "workernode", home);
    writeFiles(dir, { ...files, "log4j.properties": log4j, "job.py": job });
    const options = ["--master", "local[2]", "--conf", "spark.eventLog.enabled=false", "job.py"];
    const child = spawn(join(home, "bin/spark-submit"), [...options, join(dir, "report"), ...args], {
      cwd: dir,
      env: {
        PATH: process.env.PATH,
        JAVA_HOME: runtimes.javaHome,
        PYSPARK_PYTHON: runtimes.python,
        SPARK_HOME: home,
        SPARK_CONF_DIR: dir,
        SPARK_LOCAL_IP: "127.0.0.1",
        SPARK_SUBMIT_OPTS: `-Djava.io.tmpdir=${dir} -Dlog4j1.compatibility=true -XX:TieredStopAtLevel=1`,
      },
      signal: azure.world.stopped,
    });
    let log = "";
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (log += text));
    const [code] = await once(child, "close");
    if (code === 0) azure.putBlob(account, container, locate(reportUri)[2], readFileSync(join(dir, "report")));
    return { state: code === 0 ? "success" : "dead", log: log.trim().split("\n") };
  };
}

test("the page lists the facts that the command reports on", async () => {
  const filepath = join(REPOSITORY, "docs/unconfirmed.md");
  const tables = await format(factTables(), { ...(await resolveConfig(filepath)), filepath });
  expect(readFileSync(filepath, "utf8")).toContain(tables);
  expect(new Set(ALL.map(({ id }) => id)).size).toBe(ALL.length);
});

test("it creates nothing without consent, a region or Pulumi, and removes no other folder", async (context) => {
  const { azure, tmp, start, workspaces } = await scene(context);
  const refusals = {
    "about 90 minutes[^]*Give --yes": start(["--location", "westeurope"]),
    "--location is missing": start(["--yes"]),
    "Pulumi did not start": start(CREATE, tmp),
    "is not one": start(["--destroy", tmp]),
  };
  for (const [message, { ended }] of Object.entries(refusals)) {
    expect(await ended).toEqual({ code: 2, output: expect.stringMatching(message) });
  }
  expect(await start(["--help"]).ended).toEqual({ code: 0, output: expect.stringContaining("--location <region>") });
  expect([azure.resources(), workspaces()]).toEqual([[], []]);
});

describe.runIf(runtimes)("on a cluster that is as expected", () => {
  let evidence: Evidence;

  test("it runs a real job, reports on each fact, and destroys everything", async (context) => {
    const { azure, tmp, start, workspaces } = await scene(context);
    azure.onLivyBatch(realSpark(azure, await sparkHome()));
    const { code, output } = await start([...CREATE, "--evidence", join(tmp, "seen.json")]).ended;
    expect(code, output).toBe(0);

    // The sandbox has no conda, YARN, NodeManager recovery or node memory, and its Java, Python and flock are this machine's.
    const local = ["java", "python", "flock", "bash"];
    expect(named(output, "does not hold").filter((id) => !local.includes(id))).toEqual(["conda", "containers-survive"]);
    const never = ALL.filter((fact) => "unchecked" in fact).map(({ id }) => id);
    expect(named(output, "not checked")).toEqual(["executors-granted", "node-memory", ...never]);
    expect(named(output, "(?:holds|does not hold|not checked)")).toEqual(ALL.map(({ id }) => id));
    expect([azure.resources(), workspaces()]).toEqual([[], []]);

    const saved = readFileSync(join(tmp, "seen.json"), "utf8");
    const passwords = new Set(JSON.stringify(azure.calls).match(/(?<="restAuthCredential\.password":")[^"]+/g));
    expect(passwords.size).toBeGreaterThanOrEqual(2);
    for (const secret of [...passwords, azure.env.ARM_CLIENT_SECRET]) expect(output + saved).not.toContain(secret);
    expect(output + saved).not.toMatch(/sig=(?!\[hidden)|Vq7/);
    evidence = JSON.parse(saved);
  });

  const failed =
    (step: string, failure = "Refused.") =>
    (seen) =>
      (seen[step] = { failure });
  const set = (step: string, values: object) => (seen) => Object.assign(seen[step].result, values);
  const onNodes = (values: object) => (seen) => seen.nodes.result.forEach((node) => Object.assign(node, values));
  const inJob = (values: object) => (seen) => {
    const node = seen.nodes.result.find(({ job }) => job);
    node.job = JSON.stringify({ ...JSON.parse(node.job), ...values });
  };

  /** For each check, what a cluster could show against it. */
  const CONTRARY = {
    create: failed("create"),
    "v5-sizes": failed("create", "The core quota is exceeded."),
    "storage-role": failed("create", "RoleDefinitionDoesNotExist"),
    "script-link": failed("create", "InvalidScriptLocation"),
    "type-names": set("created", { types: ["spark2-defaults", "spark3-defaults"] }),
    "create-values": (seen) => (seen.created.result.plannedValues["yarn.nodemanager.resource.memory-mb"] = "25600"),
    queues: (seen) => (seen.created.result.scheduler["yarn.scheduler.capacity.root.default.maximum-capacity"] = "50"),
    "thrift-masters": set("thrift", [1536, 2048]),
    "executors-granted": inJob({ executors: 1 }),
    "node-memory": onNodes({ memory: "20000" }),
    "shuffle-service": set("created", { auxServices: "mapreduce_shuffle" }),
    "shipped-paths": set("created", { shippedPaths: ["spark.driver.extraClassPath=/usr/lib/*"] }),
    "java-options": (seen) => (seen.created.result.javaOptions.now = "-Dverify.option=set"),
    "password-symbols": failed("passwordSymbols"),
    "script-name": failed("longScriptName"),
    job: inJob({ pythonOnExecutors: "failed: No module named 'staged_module'" }),
    java: inJob({ java: "11" }),
    scala: inJob({ scala: "2.13.8" }),
    python: inJob({ python: "3.10" }),
    "python-path": onNodes({ python: "" }),
    conda: onNodes({ conda: "" }),
    flock: onNodes({ flock: "" }),
    bash: onNodes({ bash: "4.3" }),
    okhttp: inJob({ jars: "spark-core_2.12-3.3.1.5.1.jar okio-1.14.0.jar" }),
    "spark-jars": inJob({ jars: "spark-core_2.12-3.3.1.5.1.jar guava-28.0-jre.jar" }),
    log4j: inJob({ logLevel: "INFO" }),
    "notebook-paths": set("created", { notebooks: { "/jupyter": 404 } }),
    edit: inJob({ hasAddedJar: false }),
    refresh: failed("refresh"),
    persist: failed("persist"),
    "resize-keeps-values": set("edited", { recomputed: ["spark.executor.instances"] }),
    "stack-defaults": set("created", { hasStackDefaults: false }),
    "old-versions": set("edited", { keepsOldVersions: false }),
    readers: set("edited", { restarted: ["Spark", "Jupyter"] }),
    standby: set("created", { stoppedServers: ["LIVY2_SERVER on hn1"] }),
    "tag-patch": set("tagPatch", { edited: "yes" }),
    promote: onNodes({ runs: "after after" }),
    "script-order": onNodes({ runs: "before" }),
    "scale-out": onNodes({ jars: "greeter.jar" }),
    "password-and-scripts": failed("nodes", "The script failed."),
    "debug-information": set("failingScript", { error: "Azure names no host." }),
    busy: set("failingScript", { busy: { status: 400, isWaitedOut: false } }),
    "system-identity": failed("identity"),
    questions: (seen) => (seen.questions.result = ["create-unchecked"]),
    "clients-only": inJob({ applicationSetting: "unset" }),
    "active-masters": set("created", { activeMasters: ["NAMENODE"] }),
    "containers-survive": set("created", { supervised: "false" }),
    "custom-settings": set("inspection", { custom: ["spark.master"] }),
  };

  test("a failure that leaves a needed fact unchecked is no pass", () => {
    expect(report(evidence).passes).toBe(true);
    expect(report({ ...evidence, thrift: { failure: "404" } })).toEqual({
      passes: false,
      text: expect.stringMatching(/Needed, and not checked: thrift-masters/),
    });
  });

  test.for(ALL.filter((fact) => "against" in fact))("$id can hold, fail, and lack its evidence", (fact) => {
    const seen = structuredClone(evidence);
    inJob({ java: "1.8", python: "3.8", executors: seen.edit["result"].executorsPerApp })(seen);
    onNodes({ conda: "/usr/bin/miniforge/bin/conda", flock: "/usr/bin/flock", bash: "4.4", memory: "30000" })(seen);
    set("created", { supervised: "true" })(seen);
    expect(judge(fact, seen)).toEqual({ kind: "holds" });
    CONTRARY[fact.id](seen);
    expect(judge(fact, seen).kind).toBe("does not hold");
    expect(judge(fact, {}).kind).toBe("not checked");
  });
});

test("on a cluster that differs, the verdicts change, it fails, and it still destroys everything", async (context) => {
  const { azure, start, workspaces } = await scene(context);
  azure.faults.set("spark3Types");
  azure.faults.set("shipsClassPath");
  azure.onLivyBatch(() => ({ state: "dead", log: ["ClassNotFoundException: example.Greeter"] }));
  const { code, output } = await start(CREATE).ended;

  expect(code, output).toBe(1);
  expect(named(output, "does not hold")).toEqual(
    expect.arrayContaining(["type-names", "create-values", "shipped-paths", "job"]),
  );
  expect(output).toMatch(/Seen: the type is "spark3-defaults".*\n +Then: .*configPrefix/);
  expect(output).toMatch(/Seen: The batch ended as "dead": ClassNotFoundException/);
  expect(output).toContain("Needed, and not so: job.");
  expect(named(output, "not checked")).toContain("scala");
  expect(named(output, "holds")).toEqual(expect.arrayContaining(["create", "refresh", "scale-out"]));
  expect([azure.resources(), workspaces()]).toEqual([[], []]);
});

test("after Ctrl-C, even twice, it destroys everything", async (context) => {
  const { azure, start, workspaces } = await scene(context, { scripts: "record" });
  const { child, ended } = start(CREATE);
  await expect.poll(() => azure.clusters().length, { timeout: 300_000, interval: 20 }).toBe(1);
  child.kill("SIGINT");
  await once(child.stdout, "data");
  child.kill("SIGINT");
  const { code, output } = await ended;

  expect(code, output).toBe(130);
  expect(named(output, "does not hold")).toEqual([]);
  expect([azure.resources(), workspaces()]).toEqual([[], []]);
});

test("after a failed create it destroys, and if that fails too it prints a command that does", async (context) => {
  const { azure, cli, tmp, start, workspaces } = await scene(context, { scripts: "record" });
  const bin = join(tmp, "bin");
  mkdirSync(bin);
  const failing = `#!/bin/sh\n[ "$1" != destroy ] || { echo "error: Azure is down" >&2; exit 1; }\nexec "${cli}" "$@"\n`;
  writeFileSync(join(bin, "pulumi"), failing, { mode: 0o755 });
  azure.faults.set("roleNotEffective");
  const { code, output } = await start(CREATE, [bin, process.env.PATH].join(delimiter)).ended;

  expect(code, output).toBe(3);
  expect(named(output, "does not hold"), output).toEqual(["create", "storage-role"]);
  expect(named(output, "holds")).toEqual([]);
  const [, folder, group] = /Azure is down\n.*\n.* --destroy "(.+)"\n.*\n.*--name (.+)\n$/.exec(output);
  expect(azure.resources("resourceGroups")).toMatchObject([{ name: group }]);
  expect(existsSync(folder)).toBe(true);

  expect(await start(["--destroy", folder]).ended).toMatchObject({ code: 0 });
  expect([azure.resources(), workspaces()]).toEqual([[], []]);
});
