import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { sparkHome } from "../../support/spark";

/** Spark's own history server on loopback, reading the logs of `folder`. */
export async function startHistoryServer(folder: string, scratch: string) {
  const home = await sparkHome();
  const options = `-Dspark.history.fs.logDirectory=${folder} -Dspark.history.ui.port=0 -Djava.io.tmpdir=${scratch}`;
  const child = spawn(join(home, "bin/spark-class"), ["org.apache.spark.deploy.history.HistoryServer"], {
    env: {
      ...process.env,
      SPARK_HOME: home,
      SPARK_LOCAL_IP: "127.0.0.1",
      SPARK_HISTORY_OPTS: options,
      SPARK_DAEMON_MEMORY: "4g",
    },
  });
  const closed = once(child, "close");
  let output = "";
  const port = await new Promise((found, failed) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (text) => {
        output = (output + text).slice(-8000);
        const match = /HistoryServer.* started at http:\/\/.*:(\d+)\s/.exec(output);
        if (match) found(match[1]);
      });
    }
    void closed.then(() => failed(new Error(output)));
  });
  const get = async (path: string) => {
    const response = await fetch(`http://127.0.0.1:${port}/api/v1/${path}`);
    if (!response.ok) throw new Error(`The history server answered ${response.status} for ${path}.`);
    return response.json();
  };
  return {
    get,
    /** Waits until it has found this many applications. */
    async listed(count: number) {
      for (let tries = 0; (await get("applications")).length < count && tries < 600; tries++) await setTimeout(200);
    },
    async stop() {
      child.kill();
      await closed;
    },
  };
}
