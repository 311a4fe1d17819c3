import { dirname } from "node:path";
import { describe, expect, it } from "vitest";
import { Findings } from "../../../src/diagnostics";
import { tryPlan } from "../../../src/plan/try-plan";
import { looksLikeCredential } from "../../../src/common/credentials";
import { checkSetting, encodeProperty, redactPlan } from "../../../src/plan/settings";
import { codes, plan, problems, tempFile } from "./support";

describe("layers", () => {
  it("let later ones win, and record what lost", () => {
    const key = "spark.sql.shuffle.partitions";
    const files = [tempFile(`${key} 10\n`), tempFile(`\n${key}=20\n`)];
    const result = plan({ sparkConfFiles: files, sparkConf: { [key]: 30 } });
    expect(result.sparkDefaults[key]).toBe("30");
    expect(result.origins[key]).toEqual({
      source: "sparkConf",
      overrode: [
        { source: "planned", value: "224" },
        { source: `${files[0]}:1`, value: "10" },
        { source: `${files[1]}:2`, value: "20" },
      ],
    });
  });

  it("let an old name in sparkConf beat the new name in a file", () => {
    const sparkConfFiles = [tempFile("spark.executor.memoryOverhead 1g")];
    const result = plan({ sparkConfFiles, sparkConf: { "spark.yarn.executor.memoryOverhead": "2g" } });
    expect([result.executor.overheadMiB, result.sparkDefaults["spark.executor.memoryOverhead"]]).toEqual([2048, "2g"]);
  });

  it("do not check a value that is overridden", () => {
    const sparkConfFiles = [tempFile("spark.executor.memory MEMORY")];
    expect(problems({ sparkConfFiles, sparkConf: { "spark.executor.memory": "4g" } })).toEqual([]);
  });

  it("keep long numbers exact, or refuse them", () => {
    const sparkConfFiles = [tempFile("spark.a 1099511627776\nspark.b 123456789012345678901234567890")];
    const { sparkDefaults } = plan({ sparkConfFiles, sparkConf: { "spark.c": 2n ** 62n + 1n, "spark.d": undefined } });
    expect(sparkDefaults).toMatchObject({
      "spark.a": "1099511627776",
      "spark.b": "123456789012345678901234567890",
      "spark.c": "4611686018427387905",
    });
    expect(sparkDefaults).not.toHaveProperty(["spark.d"]);
    expect(problems({ sparkConf: { "spark.c": 2 ** 62 } })[0].message).toContain("bigint");
  });

  it("leave out a value that is not known yet, unless the plan depends on it", () => {
    const later = Promise.resolve("1");
    const result = plan({ sparkConf: { "spark.default.parallelism": later, "spark.sql.shufle.partitions": later } });
    expect(result.sparkDefaults).not.toHaveProperty(["spark.default.parallelism"]);
    expect(codes(result.warnings)).toEqual(["misspelt-setting"]);
    expect(codes(problems({ sparkConf: { "spark.yarn.executor.memoryOverhead": later } }))).toEqual(["not-plain"]);
  });

  it("start relative files at the root, and keep the caller's findings apart", () => {
    const findings = new Findings();
    findings.refuse("missing-argument", "gateway", "is required.");
    findings.warn("file-encoding", "of another file");
    const args = { sparkVersion: "3.3", workers: { vmSize: "E8ads_v5", count: 4 }, sparkConfFiles: ["spark.conf"] };
    const result = tryPlan(args, { root: dirname(tempFile("spark.master local")) }, findings);
    expect(result.origins["spark.master"].source).toBe("spark.conf:1");
    expect([codes(result.warnings), codes(findings.warnings)]).toEqual([
      ["platform-setting"],
      ["file-encoding", "platform-setting"],
    ]);
  });
});

describe("files", () => {
  const CLEAN =
    "# Café\nspark.app.name  Café €\nspark.executor.extraJavaOptions -Da=1 \\\n    -Db=2\nspark.executor.memory = 4g \n";
  const crlf = CLEAN.replaceAll("\n", "\r\n");

  it.each([
    ["a byte-order mark", Buffer.from(`\ufeff${CLEAN}`), []],
    ["CRLF", Buffer.from(crlf), []],
    ["CR", Buffer.from(CLEAN.replaceAll("\n", "\r")), []],
    ["UTF-16", Buffer.from(`\ufeff${crlf}`, "utf16le"), []],
    ["UTF-16 with no mark", Buffer.from(CLEAN, "utf16le").swap16(), []],
    ["Windows-1252", Buffer.from(CLEAN.replace("€", "\x80"), "latin1"), ["file-encoding"]],
  ])("read the same with %s", (_, bytes, warnings) => {
    const result = plan({ sparkConfFiles: [tempFile(bytes)] });
    expect(result.sparkDefaults).toMatchObject({
      "spark.app.name": "Café €",
      "spark.executor.extraJavaOptions": "-Da=1 -Db=2",
      "spark.executor.memory": "4g",
    });
    expect(codes(result.warnings)).toEqual(warnings);
  });

  it.each([
    ["spark.app.name etl # nightly", "conf-inline-comment"],
    ['spark.app.name "etl"', "conf-quoted-value"],
    ["spark.first 2", "conf-duplicate-key"],
    ["fs.azure.block.size 2", "conf-dropped-key"],
    ["; a comment", "conf-dropped-key"],
    ["spark.x {{name}}", "literal-template"],
  ])("name the line of %s", (line, code) => {
    const file = tempFile(`spark.first 1\n\n${line}\n`);
    expect(plan({ sparkConfFiles: [file] }).warnings).toMatchObject([
      { code, message: expect.stringContaining(`${file}:3:`) },
    ]);
  });

  it.each([
    ["spark.x C:\\users", "conf-syntax"],
    ["spark.executor.cores\u00a04", "invalid-setting-key"],
    ["spark.speculation true # faster", "invalid-setting"],
  ])("refuse %s by its line", (line, code) => {
    const file = tempFile(`\n${line}`);
    expect(problems({ sparkConfFiles: [file] })).toMatchObject([
      { code, path: "sparkConfFiles[0]", message: expect.stringContaining(`${file}:2:`) },
    ]);
  });

  it("warn when they hold nothing", () => {
    expect(codes(plan({ sparkConfFiles: [tempFile("# to do\n")] }).warnings)).toEqual(["conf-empty"]);
  });

  it("do not flood when the file is the wrong one", () => {
    expect(plan({ sparkConfFiles: [tempFile("word\n".repeat(500))] }).warnings).toHaveLength(21);
  });
});

describe("checks", () => {
  it.each([
    [{ "spark.executor.memory": "1.5g" }, '"1536m"'],
    [{ "spark.executor.memory": 4096 }, '"4096m"'],
    [{ "spark.executor.memory": "256m" }, '"512m"'],
    [{ "spark.executor.memory": "${env:HEAP}" }, "whole number"],
    [{ "spark.driver.memory": "4gb" }, '"4g"'],
    [{ "spark.driver.maxResultSize": "2 GiB" }, '"2g"'],
    [{ "spark.kryoserializer.buffer.max": "2g" }, "2048m"],
    [{ "spark.executor.extraJavaOptions": "-Xmx4g" }, "-Xmx"],
    [{ "spark.executor.extraJavaOptions": "-Dspark.a=b" }, "-Dspark"],
    [{ "spark.memory.fraction": 1.2 }, "0 to 1"],
    [{ "spark.speculation": "yes" }, "true or false"],
    [{ "spark.network.timeout": "2 min" }, '"120s"'],
    [{ "spark.executor.heartbeatInterval": "2min" }, "spark.network.timeout"],
    [{ "spark.network.timeout": 10 }, "spark.executor.heartbeatInterval"],
    [{ "spark.memory.offHeap.enabled": true, "spark.memory.offHeap.size": 512 }, "bytes"],
    [{ "spark.network.crypto.enabled": true }, "spark.authenticate"],
    [{ "spark.executor.instances": 0 }, "at least 1"],
    [
      {
        "spark.dynamicAllocation.enabled": true,
        "spark.dynamicAllocation.minExecutors": 5,
        "spark.dynamicAllocation.maxExecutors": 2,
      },
      "above the 2",
    ],
    [{ "spark.jars.packages": "a:b:1,io.delta:delta-core" }, "entry 2"],
    [{ "spark.jars": "a.jar b.jar" }, "commas"],
    [{ "executor.memory": "4g" }, '"spark.executor.memory"'],
    [{ "spark.a\nspark.b": "c" }, "no blank"],
    [{ "spark.a": null }, "must be a string"],
  ])("refuse %j", (sparkConf, words) => {
    expect(problems({ sparkConf })).toMatchObject([{ message: expect.stringContaining(words) }]);
  });

  it.each([
    ["3.3", { "spark.executor.memoryoverhead": "1g" }, "misspelt-setting"],
    ["3.3", { "spark.storage.memoryFraction": 0.5 }, "ignored-setting"],
    ["2.4", { "spark.storage.memoryFraction": 0.5 }, "ignored-setting"],
    ["2.4", { "spark.sql.adaptive.skewJoin.enabled": true }, "ignored-setting"],
    ["3.3", { "spark.memory.offHeap.size": "1g" }, "ignored-setting"],
    ["3.3", { "spark.master": "local[*]" }, "platform-setting"],
    ["3.3", { "spark.jars": "wasbs:///a.jar" }, "per-job-setting"],
    ["3.3", { "spark.driver.extraClassPath": "/opt/*.jar" }, "class-path-entry"],
    ["3.3", { "spark.sql.autoBroadcastJoinThreshold": "2g" }, "large-broadcast"],
  ])("warn in Spark %s of %j", (sparkVersion, sparkConf, code) => {
    expect(codes(plan({ sparkVersion, sparkConf }).warnings).filter((other) => other !== "retired-version")).toEqual([
      code,
    ]);
  });

  it("pass what Spark accepts, and connectors' keys", () => {
    const sparkConf = {
      "spark.master": "yarn",
      "spark.cosmos.read.partitioning.strategy": "Default",
      "spark.driver.extraJavaOptions": "-Dspark.a=b",
      "spark.driver.extraClassPath": "/opt/a/*:/opt/b.jar",
      "spark.sql.autoBroadcastJoinThreshold": -1,
      "spark.shuffle.io.retryWait": "${spark.network.timeout}",
      "spark.scheduler.mode": "fair",
    };
    expect(plan({ sparkConf }).warnings).toEqual([]);
  });

  it("set for joins what each version has", () => {
    const joins = (sparkVersion) => {
      const { sparkDefaults, warnings } = plan({
        sparkVersion,
        workload: { skewedJoins: true, broadcastJoinThreshold: "64m" },
      });
      expect(sparkDefaults["spark.sql.autoBroadcastJoinThreshold"]).toBe("67108864");
      return [
        Object.keys(sparkDefaults).filter((key) => key.includes("adaptive")).length,
        codes(warnings).includes("no-skew-handling"),
      ];
    };
    expect(["3.3", "3.1", "2.4"].map(joins)).toEqual([
      [3, false],
      [2, false],
      [0, true],
    ]);
  });
});

describe("credentials", () => {
  it.each([
    ["spark.hadoop.fs.azure.account.key.acct.blob.core.windows.net"],
    ["spark.hadoop.fs.azure.account.oauth2.client.secret.acct.dfs.core.windows.net"],
    ["fs.azure.sas.data.acct.blob.core.windows.net"],
    ["javax.jdo.option.ConnectionPassword"],
    ["spark.executorEnv.API_TOKEN"],
    ["spark.cosmos.accountKey"],
    ["spark.hadoop.fs.s3a.access.key"],
    ["spark.db.url", "postgres://me:hunter2@db/x"],
    ["spark.db.url", "jdbc:sqlserver://db;user=me;password=hunter2"],
    ["spark.jars", "https://a.blob.core.windows.net/a.jar?sv=1&sig=abc"],
    ["spark.driver.extraJavaOptions", "-Djavax.net.ssl.trustStorePassword=hunter2"],
  ])("include %s %s", (key, value) => {
    expect(looksLikeCredential(key, value)).toBe(true);
  });

  it.each([
    ["spark.security.credentials.hive.enabled", "true"],
    ["spark.authenticate.secret.file", "/etc/s"],
    ["spark.hadoop.fs.azure.account.oauth2.client.id.acct.dfs.core.windows.net", "1"],
    ["spark.shuffle.sort.bypassMergeThreshold", "200"],
    ["spark.authenticate.enableSaslEncryption", "true"],
    ["spark.eventLog.dir", "abfss://logs@acct.dfs.core.windows.net/spark"],
  ])("do not include %s", (key, value) => {
    expect(looksLikeCredential(key, value)).toBe(false);
  });

  it("are in no message and no redacted plan", () => {
    const sparkConfFiles = [tempFile('spark.db.password "hunter2" # old\nhunter2\nspark.db.password hunter2')];
    const result = plan({ sparkConfFiles, sparkConf: { "spark.db.password": "hunter2" } });
    expect(result.sparkDefaults["spark.db.password"]).toBe("hunter2");
    const refused = problems({
      sparkConf: { "spark.db.password=hunter2": "", "spark.executor.extraJavaOptions": "-Xmx1g -Dpassword=hunter2" },
    });
    const late = new Findings();
    checkSetting("spark.speculation", "hunter2", { sparkVersion: "3.3", path: "sparkConf", secret: true }, late);
    expect([refused.length, late.problems.length]).toEqual([2, 1]);
    expect(JSON.stringify([redactPlan(result), refused, late])).not.toContain("hunter2");
  });
});

it("encodes only what Ambari or Java would misread", () => {
  expect(encodeProperty("-Da=b:c /x/* ${env:A} {a} #1")).toBe("-Da=b:c /x/* ${env:A} {a} #1");
  expect(encodeProperty(":{{a}}\nb\\é ")).toBe("\\u003a\\u007b{a}}\\nb\\\\\\u00e9\\u0020");
});
