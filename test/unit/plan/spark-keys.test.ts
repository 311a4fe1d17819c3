import { describe, expect, it } from "vitest";
import { findRegistered, keysNamedBy } from "../../../src/catalog/registered-keys";
import { SPARK_VERSIONS } from "../../../src/catalog/versions";
import { Findings } from "../../../src/diagnostics";
import { checkKey } from "../../../src/plan/settings/check";
import { readSettingsMap } from "../../../src/plan/settings/map";
import { codes, plan, problems, tempFile } from "./support";

function findingsOf(key: string, version = "3.3") {
  const findings = new Findings();
  for (const setting of readSettingsMap({ [key]: "" }, "sparkConf", () => false, findings)) {
    checkKey(setting, version, "cluster", findings);
  }
  return codes([...findings.problems, ...findings.warnings]);
}

describe("the keys that Spark registers", () => {
  it.each(SPARK_VERSIONS)("are never called misspelt or ignored in Spark %s", (version) => {
    const registered = [...keysNamedBy(version)].filter((key) => findRegistered(key, version));
    expect(registered.length).toBeGreaterThan(300);
    expect(registered.filter((key) => /misspelt|ignored/.test(findingsOf(key, version).join()))).toEqual([]);
  });

  it("are told from at least 98% of their one-letter typos", () => {
    const keys = [...keysNamedBy("3.3")].filter((key) => findRegistered(key, "3.3")?.isPublic);
    // A letter is dropped, doubled, replaced or swapped with the next, at a place after "spark." that moves from key to key.
    const typos = keys.flatMap((key, index) =>
      [(a, b) => b, (a, b) => a + a + b, (a, b) => `q${b}`, (a, b) => b + a].flatMap((edit, kind) => {
        const at = 6 + ((index * 7 + kind * 11) % (key.length - 7));
        const typo = key.slice(0, at) + edit(key[at], key[at + 1]) + key.slice(at + 2);
        return typo === key ? [] : [typo];
      }),
    );
    const missed = typos.filter((typo) => !findingsOf(typo).includes("misspelt-setting"));
    console.log(`${typos.length - missed.length} of ${typos.length} typos of ${keys.length} keys are caught.`);
    expect(missed.length / typos.length, missed.join()).toBeLessThan(0.02);
  });

  it("leave alone the keys of connectors and of HDInsight", () => {
    const keys = `spark.databricks.delta.retentionDurationCheck.enabled spark.sql.catalog.lake spark.sql.catalog.spark_catalog.type
      spark.hadoop.fs.s3a.committer.names spark.rapids.sql.enabled spark.cassandra.connection.host spark.hdi.ama.enabled
      spark.mongodb.read.connection.uri spark.comet.exec.enabled spark.rpc.io.serverThreads spark.shuffle.io.backLog
      spark.metrics.conf.*.sink.jmx.class spark.ssl.ui.enabled spark.executorEnv.MKL_NUM_THREADS spark.es.nodes`;
    expect(keys.split(/\s+/).filter((key) => findingsOf(key).length > 0)).toEqual([]);
  });

  it("are ignored by a Spark that does not have them", () => {
    expect(findingsOf("spark.sql.adaptive.optimizeSkewsInRebalancePartitions.enabled", "3.1")).toEqual([
      "ignored-setting",
    ]);
  });
});

describe("a value", () => {
  it.each([
    ["spark.sql.avro.datetimeRebaseModeInWrite", "LEGASY", 'Did you mean "LEGACY"?'],
    ["spark.sql.session.timeZone", "Pacific Standard Time", "Windows names"],
    ["spark.sql.session.timeZone", "Europe/paris", "a time zone"],
    ["spark.sql.adaptive.advisoryPartitionSizeInBytes", "0", "at least 1"],
    ["spark.sql.subquery.maxThreadThreshold", "500", "from 1 to 128"],
    ["spark.memory.storageFraction", "1.0", "at least 0 and below 1"],
  ])("of %s such as %s is refused, since no session would start", (key, value, words) => {
    expect(problems({ sparkConf: { [key]: value } })).toMatchObject([
      { code: "invalid-setting", message: expect.stringContaining(words) },
    ]);
  });

  it.each([
    ["spark.eventLog.rolling.maxFileSize", "1m", "unusable-setting", "at least 10485760"],
    ["spark.shuffle.push.enabled", "yes", "unusable-setting", "true or false"],
    ["spark.submit.deployMode", "cluster", "platform-setting", "spark-shell"],
    ["spark.master", "yarn-cluster", "platform-setting", "old spelling"],
    ["spark.history.fs.logDirectory", "file:/tmp/events", "platform-setting", "history server"],
    ["spark.executor.extraClassPath", "/opt/a.jar:${MY_JARS}/*", "class-path-entry", "variables"],
    ["spark.db.password", "{{secrets/team-a/db}}", "literal-template", "unfilled"],
  ])("of %s such as %s is warned of", (key, value, code, words) => {
    expect(plan({ sparkConf: { [key]: value } }).warnings).toMatchObject([
      { code, path: `sparkConf["${key}"]`, fields: { key }, message: expect.stringContaining(words) },
    ]);
  });

  it("that YARN or Spark fills in passes in a class path", () => {
    const sparkConf = { "spark.executor.extraClassPath": "$PWD/*:${HADOOP_CONF_DIR}:${env:EXTRA}" };
    expect(plan({ sparkConf }).warnings).toEqual([]);
  });
});

it.each([
  ["--num-executors 4", "spark.executor.instances"],
  ["--conf spark.speculation=true", "spark.speculation"],
])("the line %s of a file is told its key", (line, key) => {
  expect(plan({ sparkConfFiles: [tempFile(line)] }).warnings[0].message).toContain(
    `Start the line with ${key} instead`,
  );
});
