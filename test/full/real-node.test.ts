// The node's script with bash 4.4, Hadoop's FsShell, Java 8 and Python 3.8, and real Spark on what it has staged.
import { execFile } from "node:child_process";
import { chmodSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { promisify } from "node:util";
import { describe, expect, test } from "vitest";
import { THRIFT_CONF } from "../../src/ambari-config/types";
import { resolveSparkCluster } from "../../src/component/spark-cluster";
import { startRun } from "../unit/component/mocks";
import { writeFiles } from "../support/files";
import { hadoopClassPath, nodePrograms } from "../support/node-programs";
import { serve, startAzurite } from "../support/node-programs/services";
import { smallSpark } from "../support/node-programs/small-spark";
import { reservePort } from "../support/ports";
import { smallest } from "../support/project";
import { PASSWORD } from "../support/logins";
import { CONTAINER, StagingNode } from "../support/staging-node";
import { hasTools } from "../support/tools";

const run = promisify(execFile);

/** A node with HDInsight's own programs. Its storage is a folder, which Hadoop reaches as `file://`. */
async function realNode() {
  const [programs, classPath] = [await nodePrograms(), await hadoopClassPath()];
  // FsShell reads a local path as a URI, so it can have no space.
  const node = new StagingNode("node");
  const hadoop = `#!/usr/bin/env bash
shift
exec java -XX:TieredStopAtLevel=1 -cp "$WORLD/conf":'${classPath}' org.apache.hadoop.fs.FsShell "\${@//"${CONTAINER}"/file://$WORLD/storage}"\n`;
  writeFiles(node.world, { "bin/hadoop": hadoop, "conf/core-site.xml": "<configuration/>" });
  chmodSync(join(node.world, "bin/hadoop"), 0o755);
  mkdirSync(node.path("/usr/bin/miniforge/envs/py38/bin"), { recursive: true });
  symlinkSync(join(programs, "python"), node.path("/usr/bin/miniforge/envs/py38/bin/python"));
  for (const name of ["bash", "java"]) symlinkSync(join(programs, name), join(node.world, "bin", name));
  return node;
}

async function submit(node: StagingNode, program: string, env = {}, options: string[] = []) {
  const spark = await smallSpark();
  writeFiles(node.world, {
    "job.py": `from pyspark.sql import SparkSession\nspark = SparkSession.builder.getOrCreate()\n${program}`,
  });
  const python = { PYSPARK_PYTHON: join(await nodePrograms(), "python") };
  const args = [...spark.options, "--driver-class-path", node.path("/usr/libs/sparklibs/*"), ...options, "job.py"];
  return (await run(spark.submit, args, { cwd: node.world, env: { ...spark.env, ...python, ...env } })).stdout.match(
    /(?<=^answer: ).*/m,
  )?.[0];
}

describe.runIf(hasTools("A real node", "micromamba", "mvn", "python3", "flock"))(
  "on a node with HDInsight's programs",
  () => {
    test("files of any name are staged, and a missing one is named at the first try", async () => {
      const node = await realNode();
      writeFiles(node.storage, { "py/données.py": "", "py/a b.py": "" });
      const libraries = node.upload({ python: [`${CONTAINER}/py/*.py`, "own.py"] }, { "own.py": "" });
      const staged = await node.stage(libraries, { LANG: "", LC_ALL: "", LC_CTYPE: "" });
      expect(Object.keys(node.holds()).sort(), staged.log).toEqual(["a b.py", "données.py", "own.py"]);

      const { log } = await node.stage(node.upload({ jars: [`${CONTAINER}/typo.jar`] }));
      expect(log).toMatch(/Could not fetch .*typo.jar: get: .*No such file or directory\n/);
      expect(log.match(/No such file/g)).toHaveLength(2);
      expect((await run(join(node.world, "bin/bash"), ["--version"])).stdout).toContain("version 4.4");
    });

    test("toPandas works from pandas and pyarrow, and an upgrade rebuilds only an environment that does not work", async () => {
      const node = await realNode();
      const args = { pip: ["pandas", "pyarrow"], python: ["own.py"], checkImports: ["pandas", "own"] };
      const libraries = node.upload(args, { "own.py": "" });
      /** The manifest that 0.1.0 wrote for the same arguments. */
      const earlier = libraries.manifest.text
        .replace(/^environment.*\nearlier/m, "environment")
        .replace(/^(limit|pin)\t.*\n/gm, "");
      const current = () => node.path("/usr/libs/hdinsight-spark/current/environment");
      const program = `frame = spark.sql("select true as flag, timestamp'2024-01-02' as day").toPandas()
print("answer:", spark.createDataFrame(frame).first().flag, frame.day[0].year)`;
      const python = { PYSPARK_PYTHON: node.path(libraries.interpreter) };

      await node.deployManifest(earlier);
      await expect(submit(node, program, python)).rejects.toThrow();
      expect((await node.stage(libraries)).log).toContain("Successfully installed");
      expect(await submit(node, program, python)).toBe("True 2024");

      // As if 0.1.0 had been given versions that work.
      const [key, earlierKey] = ["environment", "earlier"].map(
        (type) => new RegExp(`^${type}\t(.*)`, "m").exec(libraries.manifest.text)[1],
      );
      const renamed = libraries.manifest.text
        .replace(`environment\t${key}`, "environment\tnext")
        .replace(earlierKey, key);
      expect((await node.deployManifest(renamed)).log).not.toContain("Successfully installed");
      expect(readFileSync(join(current(), ".adopted"), "utf8")).toBe("next");
    });

    test("the Azure SDK for Java talks to Azurite", async ({ onTestFinished }) => {
      const [node, azurite] = [await realNode(), await startAzurite()];
      onTestFinished(azurite.stop);
      await node.deploy({ maven: ["com.azure:azure-storage-blob:12.25.1"] });
      const program = `azure = spark._jvm.com.azure
service = azure.storage.blob.BlobServiceClientBuilder().connectionString("${azurite.connectionString}").buildClient()
blob = service.createBlobContainer("lake").getBlobClient("a")
blob.upload(azure.core.util.BinaryData.fromString("text"))
print("answer:", blob.downloadContent().toString(), spark.range(3).repartition(2).count())`;
      expect(await submit(node, program)).toBe("text 3");
    });

    test("a Thrift server that is started as Ambari starts it reads a Delta table", async ({ onTestFinished }) => {
      const node = await realNode();
      const { libraries } = await node.deploy({ maven: ["io.delta:delta-core_2.12:2.3.0"] });
      const sparkConf = {
        "spark.sql.extensions": "io.delta.sql.DeltaSparkSessionExtension",
        "spark.sql.catalog.spark_catalog": "org.apache.spark.sql.delta.catalog.DeltaCatalog",
        "spark.databricks.delta.snapshotPartitions": 1,
      };
      await startRun();
      const jars = libraries.uploads.map(({ file }) => file);
      const { ambari, checks } = resolveSparkCluster("etl", {
        ...smallest(),
        gateway: { password: PASSWORD },
        libraries: { jars },
        sparkConf,
      });
      expect(checks.warnings).toEqual([]);
      const lines = Object.entries(ambari.types.forCreateRequest()[THRIFT_CONF]).map((entry) => entry.join(" "));
      writeFiles(node.world, { "thrift.conf": lines.join("\n").replaceAll("/usr/libs", node.path("/usr/libs")) });

      const [spark, port] = [await smallSpark(), await reservePort()];
      const server = [
        "--class",
        "org.apache.spark.sql.hive.thriftserver.HiveThriftServer2",
        "--properties-file",
        "thrift.conf",
      ];
      const address = [
        "--hiveconf",
        `hive.server2.thrift.port=${port}`,
        "--hiveconf",
        "hive.server2.thrift.bind.host=127.0.0.1",
      ];
      const options = { cwd: node.world, env: spark.env };
      onTestFinished(
        await serve(port, spark.submit, [...server, ...spark.options, "spark-internal", ...address], options),
      );
      const table = `delta.\`${join(node.world, "table")}\``;
      const queries = [
        "-e",
        `create table ${table} using delta as select 42 as answer`,
        "-e",
        `select answer from ${table}`,
      ];
      const client = ["-u", `jdbc:hive2://127.0.0.1:${port}`, "--outputformat=csv2", ...queries];
      const env = { ...spark.env, HOME: node.world, PATH: [spark.env.PATH, join(spark.home, "bin")].join(delimiter) };
      const beeline = run("beeline", client, { ...options, env, timeout: 120_000 });
      // It reads its input for a while, whatever it is asked.
      beeline.child.stdin.end();
      expect((await beeline).stdout).toMatch(/answer\n42/);
    });
  },
);
