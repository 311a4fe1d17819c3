import { delimiter, dirname, join } from "node:path";
import { nodePrograms } from ".";
import { sparkHome } from "../spark";

/** How to start Spark 3.3.1 on Java 8, in one process on loopback, for as little CPU as it can. */
export async function smallSpark() {
  const [home, programs] = [await sparkHome(), await nodePrograms()];
  const settings = [
    "ui.enabled=false",
    "sql.shuffle.partitions=1",
    "driver.host=127.0.0.1",
    "sql.codegen.wholeStage=false",
  ];
  return {
    home,
    submit: join(home, "bin/spark-submit"),
    options: ["--master", "local[1]", ...settings.flatMap((setting) => ["--conf", `spark.${setting}`])],
    env: {
      ...process.env,
      PATH: [programs, process.env.PATH].join(delimiter),
      JAVA_HOME: dirname(programs),
      JAVA_TOOL_OPTIONS: "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
      SPARK_HOME: home,
      SPARK_LOCAL_IP: "127.0.0.1",
    },
  };
}
