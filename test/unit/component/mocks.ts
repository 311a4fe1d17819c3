import * as pulumi from "@pulumi/pulumi";
import { describeProblem } from "../../../src/diagnostics";
import { resolveInput } from "../../../src/component/inputs";
import { resolveSparkCluster } from "../../../src/component/spark-cluster";
import { InvalidClusterError, SparkCluster } from "../../../src";
import { PASSWORD, SSH_KEY } from "../../support/logins";

export const GROUP = "/subscriptions/sub/resourceGroups/data/providers";
export const SUBNET = `${GROUP}/Microsoft.Network/virtualNetworks/net/subnets/spark`;
export const accountId = (name) => `${GROUP}/Microsoft.Storage/storageAccounts/${name}`;
export const database = (name) => ({
  server: "sql.database.windows.net",
  database: name,
  username: "owner",
  password: "sql-secret",
});

export const argsWith = (more = {}) => ({
  resourceGroupName: "data",
  sparkVersion: "3.3",
  workers: { vmSize: "Standard_E8ads_v5", count: 4 },
  gateway: { password: PASSWORD },
  ssh: { publicKeys: [SSH_KEY] },
  ...more,
});

/** Starts a new mock run, and gives the resources that it registers. */
export async function startRun({ stack = "dev", accounts = {} } = {}) {
  const resources = [];
  const answers = {
    getClientConfig: () => ({ subscriptionId: "sub" }),
    getResourceGroup: () => ({ location: "West Europe" }),
    getStorageAccount: ({ accountName }) => ({ location: "westeurope", isHnsEnabled: true, ...accounts[accountName] }),
    listStorageAccountKeys: () => ({ keys: [{ value: "account-key" }] }),
    listStorageAccountServiceSAS: ({ permissions, resource }) => ({
      serviceSasToken: `sp=${permissions}&sr=${resource}&sig=x`,
    }),
    getUserAssignedIdentity: () => ({ principalId: "own-principal" }),
  };
  const newResource = ({ type, name, inputs }) => {
    resources.push({ type: type.split(":").at(-1), name, inputs: revealed(inputs) });
    const state = { ...inputs, name: inputs.containerName ?? name, principalId: "made-principal" };
    return { id: `${name}-id`, state };
  };
  await pulumi.runtime.setMocks(
    { newResource, call: ({ token, inputs }) => answers[token.split(":").at(-1)](inputs) },
    "lake",
    stack,
  );
  return resources;
}

function revealed(value) {
  if (pulumi.runtime.isRpcSecret(value)) return revealed(pulumi.runtime.unwrapRpcSecret(value));
  if (Array.isArray(value)) return value.map(revealed);
  if (value?.constructor !== Object) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, revealed(item)]));
}

export async function declare(more = {}, { name = "etl", ...run } = {}) {
  const resources = await startRun(run);
  const spark = new SparkCluster(name, argsWith(more));
  await resolveInput(spark.endpoints);
  const all = (type) => resources.filter((resource) => resource.type === type).map(({ inputs }) => inputs);
  return { spark, resources, all, request: all("Cluster")[0] };
}

/** What the checks say of some arguments, `Output`s included, as lines of text. */
export async function findings(more = {}, name = "etl") {
  try {
    const { checks } = resolveSparkCluster(name, argsWith(more));
    await checks.finish();
    return { problems: checks.problems.map(describeProblem), warnings: checks.warnings.map(({ code }) => code) };
  } catch (error) {
    if (!(error instanceof InvalidClusterError)) throw error;
    return { problems: error.problems.map(describeProblem), warnings: [] };
  }
}
