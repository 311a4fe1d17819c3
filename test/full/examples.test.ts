import { execFile } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { HDInsightManagementClient } from "@azure/arm-hdinsight";
import { createHttpHeaders } from "@azure/core-rest-pipeline";
import { describe, expect, test } from "vitest";
import { startAzure } from "../sandbox";
import { openExample } from "../support/examples";
import { CLUSTER, REPOSITORY, stepsOf, succeeds } from "../support/project";

const TIB = "1099511627776";

/** `languages.test.ts` runs these. */
const IN_OTHER_LANGUAGES = ["go", "python", "yaml"];

/** What each example is there to show. */
const EXAMPLES = {
  smallest: (cluster) => expect([cluster.workerCount, cluster.persistedScripts]).toEqual([1, []]),
  etl: (cluster, outputs) => {
    expect(cluster.config("spark2-defaults")).toMatchObject({
      "spark.sql.parquet.compression.codec": "gzip",
      "spark.hadoop.mapreduce.input.fileinputformat.split.minsize": TIB,
      "spark.hadoop.parquet.block.size": TIB,
      "spark.sql.files.maxPartitionBytes": TIB,
      "spark.sql.files.openCostInBytes": TIB,
    });
    const { root } = cluster.nodes.find(({ role }) => role === "workernode");
    expect(readdirSync(join(root, "usr/libs/sparklibs"))).toEqual(["greeter.jar"]);
    expect(readdirSync(join(root, "etc/security/limits.d"))).toEqual(["90-spark.conf"]);
    expect(outputs.backfill).toMatchObject({ executorMemory: "3072M", executorCores: 4, numExecutors: 10 });
  },
  notebooks: (cluster) => {
    expect(cluster.autoscale.capacity).toEqual({ minInstanceCount: 3, maxInstanceCount: 10 });
    expect(cluster.config("spark2-defaults")["spark.dynamicAllocation.enabled"]).toBe("true");
  },
  scheduled: (cluster) => expect(cluster.autoscale.recurrence.schedule).toHaveLength(2),
  private: (cluster) => {
    expect(cluster.arm.properties.networkProperties).toEqual({
      privateLink: "Enabled",
      resourceProviderConnection: "Outbound",
    });
    expect(cluster.config("hive-env").hive_database_name).toBe("hive");
    expect(cluster.monitoring.workspaceId).toMatch(/^[0-9a-f-]{36}$/);
  },
};

/** The body that Microsoft's own client sends for a request in azure-native's shape. It leaves out what it does not know. */
async function serializedByMicrosoft({ clusterName, resourceGroupName, ...request }) {
  let body;
  const sendRequest = async (sent) => {
    body ??= JSON.parse(sent.body);
    return { request: sent, status: 200, headers: createHttpHeaders(), bodyAsText: "{}" };
  };
  const credential = { getToken: async () => ({ token: "none", expiresOnTimestamp: Date.now() + 3_600_000 }) };
  const client = new HDInsightManagementClient(credential, "subscription", { httpClient: { sendRequest } });
  await client.clusters.beginCreate(resourceGroupName, clusterName, request);
  return body;
}

/** Newer than that client's API version. The compiler holds these to azure-native's types. */
const withoutNewerFields = (request) =>
  JSON.parse(JSON.stringify(request, (key, value) => (key === "enableSecureChannel" ? undefined : value)));

test("every example with a project is tested here", () => {
  const projects = readdirSync(join(REPOSITORY, "examples"), { recursive: true }).filter((path) =>
    /^[^/]+\/Pulumi.yaml$/.test(path),
  );
  expect(projects.sort()).toEqual(
    [...Object.keys(EXAMPLES), ...IN_OTHER_LANGUAGES].map((name) => `${name}/Pulumi.yaml`).sort(),
  );
});

describe.concurrent("in the sandbox", () => {
  test.for(Object.entries(EXAMPLES))(
    "%s is previewed, created, unchanged and destroyed",
    async ([name, check], { expect, onTestFinished }) => {
      const azure = await startAzure();
      onTestFinished(() => azure.stop());
      const stack = await openExample(azure, name);
      await succeeds(stack.up("--skip-preview=false"));
      check(azure.cluster(), await stack.outputs());

      const { inputs } = (await stack.exportState("--show-secrets")).deployment.resources.find(
        ({ type }) => type === CLUSTER,
      );
      const request = JSON.parse(JSON.stringify(inputs), (_, value) =>
        value?.plaintext ? JSON.parse(value.plaintext) : value,
      );
      expect(await serializedByMicrosoft(request)).toEqual(withoutNewerFields(azure.cluster().createRequest));

      expect(stepsOf(await succeeds(stack.preview()))).toEqual([]);
      await succeeds(stack.destroy());
      expect(azure.clusters()).toEqual([]);
    },
  );

  test("the scheduled example has its data again after a night without a cluster", async ({
    expect,
    onTestFinished,
  }) => {
    const azure = await startAzure({ scripts: "record" });
    onTestFinished(() => azure.stop());
    const stack = await openExample(azure, "scheduled");
    await succeeds(stack.up());
    const { storageUri } = await stack.outputs();
    const [, container, account] = /\/\/(.+)@(\w+)/.exec(storageUri);
    azure.putBlob(account, container, "results/part-0", "rows");

    await stack.setConfig({ running: false });
    await succeeds(stack.up());
    expect(azure.clusters()).toEqual([]);
    await stack.setConfig({ running: true });
    await succeeds(stack.up());
    expect([(await stack.outputs()).storageUri, azure.blobs(account, container).length]).toEqual([storageUri, 1]);
  });

  test("the tour of `npm start` runs to its end", async ({ expect }) => {
    const { stdout } = await promisify(execFile)(process.execPath, ["--import", "tsx", "scripts/tour.ts"], {
      cwd: REPOSITORY,
    });
    expect(stdout).toMatch(
      /greeter.jar.*Nothing to change.*"400" => "800".*greeter-2.jar.*was not replaced.*data is kept/s,
    );
  });
});
