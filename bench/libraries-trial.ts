// Runs the checks on real connectors and libraries from Maven Central, each with its dependencies, for Spark 3.3.
// The first run needs `mvn` and downloads a few hundred MB; later ones need no network.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, renameSync } from "node:fs";
import { dirname, join } from "node:path";
import { describeProblem, describeWarning, Findings } from "../dist/diagnostics";
import { prepareLibraries } from "../dist/libraries";
import { CACHE } from "../test/support/tools";

/** Each coordinate, with the codes that it deserves. */
const EXPECTED: Record<string, string[]> = {
  "io.delta:delta-core_2.12:2.3.0": [],
  "org.apache.spark:spark-avro_2.12:3.3.1": [],
  "org.apache.spark:spark-sql-kafka-0-10_2.12:3.3.1": [],
  "com.microsoft.azure:azure-eventhubs-spark_2.12:2.3.22": [],
  "com.microsoft.sqlserver:mssql-jdbc:12.4.2.jre8": [],
  "org.postgresql:postgresql:42.7.1": [],
  "com.mysql:mysql-connector-j:8.2.0": [],
  "org.mariadb.jdbc:mariadb-java-client:3.3.2": [],
  "com.oracle.database.jdbc:ojdbc8:21.9.0.0": [],
  "org.xerial:sqlite-jdbc:3.44.1.0": [],
  "org.mongodb.spark:mongo-spark-connector_2.12:10.2.1": [],
  "com.datastax.spark:spark-cassandra-connector_2.12:3.3.0": [],
  "org.elasticsearch:elasticsearch-spark-30_2.12:8.11.3": [],
  "com.databricks:spark-xml_2.12:0.17.0": [],
  "com.azure:azure-storage-blob:12.25.1": [],
  "com.typesafe:config:1.4.3": [],
  "org.typelevel:cats-core_2.12:2.10.0": [],
  "org.bouncycastle:bcprov-jdk18on:1.77": [],
  "com.github.ben-manes.caffeine:caffeine:2.9.3": [],
  // Replaces a class of Spark's own, ReplaceDataExec.
  "org.apache.iceberg:iceberg-spark-runtime-3.3_2.12:1.4.3": ["jar-shadows-spark"],
  // Bundles Guava 30 and more, unshaded.
  "org.apache.sedona:sedona-spark-shaded-3.0_2.12:1.5.0": ["jar-shadows-spark"],
  // Bundles Scala and Log4j, and also the dependencies that it declares.
  "com.crealytics:spark-excel_2.12:3.3.1_0.18.7": ["jar-duplicate-class", "jar-shadows-spark"],
  // These do not suit the cluster, and must be found out.
  "com.github.ben-manes.caffeine:caffeine:3.1.8": ["jar-java-version"],
  "com.microsoft.sqlserver:mssql-jdbc:12.4.2.jre11": ["jar-java-version"],
  "com.google.guava:guava:32.1.3-jre": ["jar-shadows-spark"],
  "com.fasterxml.jackson.core:jackson-databind:2.16.1": ["jar-shadows-spark"],
};

const root = join(CACHE, "libraries-trial");
mkdirSync(root, { recursive: true });

function check(args: object) {
  const findings = new Findings();
  const libraries = prepareLibraries(args, { root, sparkVersion: "3.3", privateIndex: false }, findings);
  const codes = [...new Set([...findings.problems, ...findings.warnings].map(({ code }) => code))].sort();
  const messages = [...findings.problems.map(describeProblem), ...findings.warnings.map(describeWarning)];
  return { libraries, codes, messages };
}

function report(what: string, { libraries, codes, messages }: ReturnType<typeof check>, expected: string[]): void {
  const met = String(codes) === String(expected);
  console.log(
    `| ${what} | ${libraries?.uploads.length ?? "refused"} | ${codes.join(", ") || "none"} | ${met ? "yes" : "NO"} |`,
  );
  if (met) return;
  console.error(messages.join("\n"));
  process.exitCode = 1;
}

console.log("| Library | Jars | Findings | As expected |\n| --- | --- | --- | --- |");
for (const [coordinate, expected] of Object.entries(EXPECTED))
  report(coordinate, check({ maven: [coordinate] }), expected);

// An assembly's name does not say its Scala version, so these are told by their classes alone.
for (const scala of ["2.11", "2.12", "2.13", "3"]) {
  const coordinate = `com.github.scopt:scopt_${scala}:4.1.0`;
  const goal = "org.apache.maven.plugins:maven-dependency-plugin:3.6.1:copy";
  const file = join(root, `scala-${scala}`, "app.jar");
  if (!existsSync(file)) {
    execFileSync(
      "mvn",
      ["--batch-mode", "--quiet", goal, `-Dartifact=${coordinate}`, `-DoutputDirectory=${dirname(file)}`],
      { stdio: "pipe" },
    );
    renameSync(join(dirname(file), `scopt_${scala}-4.1.0.jar`), file);
  }
  report(`${coordinate}, renamed`, check({ jars: [file] }), scala === "2.12" ? [] : ["jar-scala-version"]);
}
