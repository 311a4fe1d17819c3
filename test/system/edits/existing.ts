import { GATEWAY_PASSWORD } from "../../sandbox";
import { jar } from "../../support/archives";
import { secret } from "../../support/project";
import { ACCOUNT, type Edit, idOf, type Series, spark } from "./edit";
import { settings, sizing } from "./settings";

/** The rows of `SparkCluster` hold here too. These stand for them, one for each way in which an edit is made. */
const SHARED = [
  "workers.count",
  "workload.concurrentApps",
  "workload.driverMemory",
  "sparkConf",
  "sparkEnv",
  "gateway.password",
];
const shared = [...sizing.edits, ...settings.edits].filter((edit) => SHARED.includes(edit.arguments[0]));

const own: Edit[] = [
  {
    arguments: ["libraries.jars"],
    effect: "in place",
    through: "Storage, a script action and Ambari",
    to: ["a.jar"],
    with: { stagingAccountResourceId: idOf(ACCOUNT, "lake") },
    files: { "a.jar": jar("acme/A") },
    shows: [/\+ a.jar *: "\w+"/],
    live: (c, azure) => [c.persistedScripts.map(({ name }) => name), azure.blobs("lake").length],
    becomes: [["stage-libraries"], 3],
  },
  {
    arguments: ["tags"],
    effect: "in place",
    through: "ARM",
    to: { team: "blue" },
    shows: ['team: "red" => "blue"'],
    live: (c) => c.tags,
    becomes: { owner: "others", team: "blue" },
  },
  {
    arguments: ["unmanaged"],
    effect: "in place",
    through: "Ambari, which gets the cluster's own value back",
    to: { "spark2-defaults": ["spark.default.parallelism"] },
    shows: [/- spark.default.parallelism/],
    live: spark("spark.default.parallelism"),
    becomes: "7",
  },
  {
    arguments: ["takeOverFrom"],
    effect: "in place",
    through: "Pulumi's state alone",
    to: "lake/old",
    shows: ["lake/old"],
  },
];

export const existing: Series = {
  title: "a cluster that was taken over",
  component: "ExistingSparkCluster",
  scripts: "record",
  async start(azure) {
    const configurations = { "spark2-defaults": { "spark.default.parallelism": "7" } };
    const request = azure.clusterRequest("data", { workers: 4, configurations, tags: { owner: "others" } });
    const { key } = azure.addStorageAccount({ name: "lake", resourceGroup: "data" });
    request.properties.storageProfile.storageaccounts.push({
      name: "lake.blob.core.windows.net",
      container: "raw",
      key,
    });
    const { resourceId } = await azure.createCluster("data", "legacy", request);
    const { sparkConf, sparkEnv, tags } = (await settings.start(azure)).args;
    const workers = { vmSize: "Standard_E8ads_v5", count: 4 };
    return {
      args: {
        resourceId,
        sparkVersion: "3.3",
        workers,
        gateway: { password: secret(GATEWAY_PASSWORD) },
        sparkConf,
        sparkEnv,
        tags,
      },
    };
  },
  edits: [...shared, ...own],
};
