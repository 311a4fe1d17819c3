import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { serve } from "../../test/support/node-programs/services";
import { reservePort } from "../../test/support/ports";
import { cached } from "../../test/support/tools";

const POM = `<project><modelVersion>4.0.0</modelVersion><groupId>bench</groupId><artifactId>broker</artifactId><version>1</version>
<dependencies><dependency><groupId>org.apache.kafka</groupId><artifactId>kafka_2.13</artifactId><version>4.1.0</version></dependency></dependencies></project>`;

/** One broker on loopback, with its data in `folder`. It needs Java 17. */
export async function startKafka(folder: string) {
  const jars = await cached("kafka-4.1.0", (target) => {
    writeFileSync(join(target, "pom.xml"), POM);
    const goal = "org.apache.maven.plugins:maven-dependency-plugin:3.6.1:copy-dependencies";
    execFileSync("mvn", ["--batch-mode", "--quiet", goal, "-DoutputDirectory=."], { cwd: target });
  });
  const [port, controller] = [await reservePort(), await reservePort()];
  const config = join(folder, "kafka.properties");
  const settings = {
    "process.roles": "broker,controller",
    "node.id": 1,
    "controller.quorum.voters": `1@127.0.0.1:${controller}`,
    "controller.listener.names": "CONTROLLER",
    listeners: `PLAINTEXT://127.0.0.1:${port},CONTROLLER://127.0.0.1:${controller}`,
    "log.dirs": join(folder, "kafka"),
    "offsets.topic.replication.factor": 1,
    "offsets.topic.num.partitions": 1,
    "group.initial.rebalance.delay.ms": 0,
  };
  writeFileSync(
    config,
    Object.entries(settings)
      .map((entry) => entry.join("="))
      .join("\n"),
  );
  const java = ["-XX:TieredStopAtLevel=1", "-Xmx512m", "-cp", join(jars, "*")];
  execFileSync("java", [...java, "kafka.tools.StorageTool", "format", "-t", "AAAAAAAAAAAAAAAAAAAAAg", "-c", config], {
    stdio: "pipe",
  });
  return { address: `127.0.0.1:${port}`, stop: await serve(port, "java", [...java, "kafka.Kafka", config]) };
}
