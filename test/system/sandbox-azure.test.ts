import { HDInsightManagementClient } from "@azure/arm-hdinsight";
import { ClientAssertionCredential, ClientCertificateCredential, ClientSecretCredential } from "@azure/identity";
import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync } from "node:fs";
import { request } from "node:https";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { afterEach, beforeEach, describe, expect, test } from "vitest";
import { GATEWAY_PASSWORD, startAzure } from "../sandbox";

const SCOPE = "https://management.core.windows.net//.default";
let azure, client, script;

beforeEach(async () => {
  azure = await startAzure({ scripts: "record" });
  script = { name: "setup", uri: azure.publish("https://example.com/setup.sh", "true"), roles: ["workernode"] };
  client = new HDInsightManagementClient(azure.credential, azure.subscriptionId, {
    endpoint: azure.url,
    credentialScopes: [SCOPE],
    tlsOptions: { ca: azure.ca },
    retryOptions: { maxRetries: 0 },
  });
});
afterEach(() => azure.stop());

async function send(method, url, headers, body?) {
  const [response] = await once(request(url, { method, headers, ca: azure.ca }).end(JSON.stringify(body)), "response");
  const answer = await text(response);
  return { status: response.statusCode, body: answer.startsWith("{") ? JSON.parse(answer) : answer };
}

const basic = (password) => `Basic ${btoa(`admin:${password}`)}`;
const gateway = (method, path, body?, headers?) =>
  send(
    method,
    azure.gatewayUrl + path,
    { authorization: basic(GATEWAY_PASSWORD), "x-requested-by": "t", ...headers },
    body,
  );
const ambari = (method, path, body?, headers?) => gateway(method, `/api/v1/clusters/Etl${path}`, body, headers);
const write = (...desired_configs) => ambari("PUT", "", { Clusters: { desired_configs } });
const resize = (targetInstanceCount) =>
  client.clusters.beginResizeAndWait("rg", "Etl", "workernode", { targetInstanceCount });
const execute = (...scriptActions) =>
  client.clusters.beginExecuteScriptActionsAndWait("rg", "Etl", { scriptActions, persistOnSuccess: true });

async function all(pages) {
  const items = [];
  for await (const item of pages) items.push(item);
  return items;
}

test("the login takes a secret, a certificate and a federated token, and nothing else", async () => {
  const options = { authorityHost: azure.url, disableInstanceDiscovery: true, tlsOptions: { ca: azure.ca } };
  const ids = [azure.tenantId, azure.env.ARM_CLIENT_ID] as const;
  const secret = (value) => new ClientSecretCredential(...ids, value, options).getToken(SCOPE);
  const assertion = (value) => new ClientAssertionCredential(...ids, async () => value, options).getToken(SCOPE);
  const certificate = azure.envWith("certificate").ARM_CLIENT_CERTIFICATE_PATH;
  const tokens = [
    await secret(azure.env.ARM_CLIENT_SECRET),
    await assertion(azure.envWith("oidcToken").ARM_OIDC_TOKEN),
    await new ClientCertificateCredential(...ids, certificate, options).getToken(SCOPE),
  ];
  const url = `${azure.url}${azure.addResourceGroup("rg").id}?api-version=1`;
  const status = async ({ token }) => (await send("GET", url, { authorization: `Bearer ${token}` })).status;
  expect(await Promise.all([...tokens, { token: "forged" }].map(status))).toEqual([200, 200, 200, 401]);
  await expect(secret("wrong")).rejects.toThrow("AADSTS7000215");
  await expect(assertion("a.b.c")).rejects.toThrow("AADSTS700027");

  azure.faults.set("expiredToken", { times: 1 });
  expect([await status(tokens[0]), await status(tokens[0]), await status(tokens[1])]).toEqual([401, 401, 200]);
});

describe("a create request", () => {
  const roles = (body) => body.properties.computeProfile.roles;
  const configurations = (body) => body.properties.clusterDefinition.configurations;
  const inNetwork = (body) =>
    roles(body).forEach((role) => (role.virtualNetworkProfile = { id: "/n", subnet: "/n/subnets/s" }));
  const withScript = (body, uri) => (roles(body)[1].scriptActions = [{ name: "s", uri, parameters: "" }]);
  const link = (options?) => azure.signedUrl("foreign", "files", "s.sh", options);

  function onGen2(body, granted) {
    const account = azure.addStorageAccount({ name: "lake", resourceGroup: "rg", isHnsEnabled: true });
    const { id } = azure.addIdentity({ name: "identity", resourceGroup: "rg", ownerOf: granted ? [account.id] : [] });
    body.identity = { type: "UserAssigned", userAssignedIdentities: { [id]: {} } };
    body.properties.storageProfile.storageaccounts = [
      {
        name: "lake.dfs.core.windows.net",
        isDefault: true,
        fileSystem: "data",
        resourceId: account.id,
        msiResourceId: id,
      },
    ];
  }

  const first = (body) => azure.createCluster("rg", "second-not", body);

  test.each([
    ["no gateway block", "gateway configuration", (body) => delete configurations(body).gateway],
    [
      "a ZooKeeper size for heads",
      "not valid for the role",
      (body) => (roles(body)[0].hardwareProfile.vmSize = "Standard_A2_v2"),
    ],
    ["one head", "2 instances", (body) => (roles(body)[0].targetInstanceCount = 1)],
    ["33 workers under small heads", "Over 32", (body) => (roles(body)[1].targetInstanceCount = 33)],
    ["an unknown type", "spark9-env", (body) => (configurations(body)["spark9-env"] = {})],
    ["an identity without the role", "StoragePermissionsBlockedForMsi", (body) => onGen2(body, false)],
    [
      "a role not yet in effect",
      "StoragePermissionsBlockedForMsi",
      (body) => (onGen2(body, true), azure.faults.set("roleNotEffective")),
    ],
    [
      "an unsigned Gen2 script",
      "not signed",
      (body) => (onGen2(body, true), withScript(body, azure.putBlob("lake", "data", "s.sh", ""))),
    ],
    ["an expired link", "time frame", (body) => withScript(body, link({ expiry: "2020-01-01T00:00:00Z" }))],
    ["a link that cannot read", "PermissionMismatch", (body) => withScript(body, link({ permissions: "w" }))],
    ["a link to another blob", "did not match", (body) => withScript(body, link().replace("s.sh", "t.sh"))],
    ["a link from a rotated key", "did not match", (body) => (withScript(body, link()), azure.rotateKeys("foreign"))],
    ["an unpublished script", "neither published", (body) => withScript(body, "https://example.com/other.sh")],
    [
      "private link without outbound",
      "Outbound",
      (body) => (body.properties.networkProperties = { privateLink: "Enabled" }),
    ],
    ["a shared default container", "default container", first],
    [
      "a neighbour's first six characters",
      "first six",
      async (body) => {
        const other = azure.clusterRequest("rg");
        [body, other].forEach(inNetwork);
        await first(other);
      },
    ],
    [
      "a used Ambari database",
      "not empty",
      async (body) => {
        configurations(body)["ambari-conf"] = { "database-server": "sql", "database-name": "ambari" };
        (await first(body)).delete();
      },
    ],
  ])("fails with %s", async (_, message, spoil) => {
    const body = azure.clusterRequest("rg");
    azure.addStorageAccount({ name: "foreign", resourceGroup: "rg" });
    azure.putBlob("foreign", "files", "s.sh", "true");
    await spoil(body);
    await expect(azure.createCluster("rg", "second", body)).rejects.toThrow(message);
  });

  test("with private link gives an endpoint that refuses connections", async () => {
    const body = azure.clusterRequest("rg");
    inNetwork(body);
    body.properties.networkProperties = { privateLink: "Enabled", resourceProviderConnection: "Outbound" };
    const { arm } = await azure.createCluster("rg", "Etl", body);
    const { location, port } = arm.properties.connectivityEndpoints.find(({ name }) => name === "HTTPS");
    await expect(send("GET", `https://${location}:${port}/`, {})).rejects.toThrow("ECONNREFUSED");
    expect((await ambari("GET", "")).status).toBe(200);
  });
});

describe("a running cluster", () => {
  let cluster;
  beforeEach(async () => void (cluster = await azure.createCluster("rg", "Etl")));

  test("is read with Azure's rewrites and without its secrets", async () => {
    const { properties } = await client.clusters.get("rg", "etl");
    expect(properties).toMatchObject({ clusterVersion: "5.1.3000.0", tier: "standard", clusterState: "Running" });
    expect(properties.computeProfile.roles[0].hardwareProfile.vmSize).toBe("standard_e4ads_v5");
    expect(JSON.stringify(properties)).not.toMatch(/Correct-Horse|ssh-rsa|"key":"/);
  });

  test("persists scripts for new workers, and refuses a name twice", async () => {
    await execute(script, { ...script, name: "more" });
    await expect(execute(script)).rejects.toMatchObject({ statusCode: 400 });
    azure.faults.set("pagedLists");
    expect(await all(client.scriptActions.listByCluster("rg", "Etl"))).toHaveLength(2);
    expect(azure.faults.fired("pagedLists")).toBe(2);
    await client.scriptActions.delete("rg", "Etl", "setup");
    await resize(3);
    expect(cluster.nodes.at(-1).ran.map(({ name }) => name)).toEqual(["more"]);
  });

  test("keeps no script that failed on a node, and says where it failed", async () => {
    azure.faults.set("scriptFails", { host: "wn1", output: "disk full" });
    await expect(execute(script)).rejects.toThrow("ScriptExecutionFailed");
    const [run] = await all(client.scriptExecutionHistory.listByCluster("rg", "Etl"));
    const detail = await client.scriptActions.getExecutionDetail("rg", "Etl", String(run.scriptExecutionId));
    expect(JSON.parse(detail.debugInformation).tasks.map(({ Tasks }) => Tasks.stderr)).toEqual([null, null]);
    expect(cluster.persistedScripts).toEqual([]);
  });

  test("takes one operation at a time", async () => {
    azure.faults.set("operationHangs");
    const poller = await client.clusters.beginResize("rg", "Etl", "workernode", { targetInstanceCount: 5 });
    await expect(resize(3)).rejects.toMatchObject({ statusCode: 409 });
    expect([poller.isDone(), cluster.workerCount]).toEqual([false, 2]);
    azure.faults.clear();
    await poller.pollUntilDone();
    expect(cluster.workerCount).toBe(5);
  });

  test.each([
    ["throttled", {}, { statusCode: 429 }, 2],
    ["conflict", {}, { statusCode: 409 }, 2],
    ["operationFails", { code: "Boom" }, { message: expect.stringContaining("Boom") }, 2],
    ["droppedConnection", {}, { code: "ECONNRESET" }, 2],
    ["droppedConnection", { when: "after" }, { code: "ECONNRESET" }, 3],
  ])("fails a resize once under %s %o", async (fault, options, error, count) => {
    azure.faults.set(fault, { times: 1, ...options });
    await expect(resize(3)).rejects.toMatchObject(error);
    expect(cluster.workerCount).toBe(count);
    await resize(4);
    expect(cluster.workerCount).toBe(4);
  });

  test.each([
    ["before", "1"],
    ["after", "2"],
  ])("breaks off %s the second call", async (when, tag) => {
    azure.faults.breakOff(2, when);
    for (const n of ["1", "2", "3"]) await client.clusters.update("rg", "Etl", { tags: { n } }).catch(() => {});
    expect(cluster.tags).toEqual({ n: tag });
  });

  test("guards Ambari", async () => {
    azure.faults.set("badGateway", { times: 1 });
    const answers = [
      await ambari("GET", ""),
      await ambari("GET", "", undefined, { authorization: basic("wrong") }),
      await gateway("GET", "/api/v1/clusters/etl"),
      await gateway("POST", "/api/v1/persist", { a: "1" }, { "x-requested-by": "" }),
      await gateway("POST", "/api/v1/persist", { a: "1" }, { "content-type": "application/json" }),
      await gateway("POST", "/api/v1/persist", { a: "1" }),
      await write({ type: "yarn-site", tag: "INITIAL", properties: { a: "1" } }),
      await write(...["yarn-site", "core-site"].map((type) => ({ type, tag: "t", properties: { a: "1" } }))),
    ];
    expect(answers.map(({ status }) => status)).toEqual([502, 401, 404, 400, 415, 202, 400, 400]);
  });

  test("replaces a whole type, keeps stubbed passwords, and loses a hand edit in between", async () => {
    const read = await ambari("GET", "/configurations?type=hive-site&tag=TOPOLOGY_RESOLVED");
    const key = "javax.jdo.option.ConnectionPassword";
    const [stub, password] = [read.body.items[0].properties[key], cluster.config("hive-site")[key]];
    expect(stub).toBe(`SECRET:hive-site:2:${key}`);
    azure.faults.set("concurrentEdit", { times: 1 });
    for (const tag of ["one", "same"])
      await write({ type: "hive-site", tag, properties: { [key]: stub }, service_config_version_note: "ours" });
    expect(cluster.config("hive-site")).toEqual({ [key]: password });
    const { body } = await ambari(
      "GET",
      "/configurations/service_config_versions?service_name=HIVE&service_config_version>2",
    );
    expect(body.items.map((item) => item.service_config_version_note)).toEqual(["Edited by hand", "ours"]);
  });

  test("shows staleness late, and restarts by filter or all that is stale", async () => {
    const stale = async () => (await ambari("GET", "/host_components?HostRoles/stale_configs=true")).body.items.length;
    const restart = (filter) =>
      ambari("POST", "/requests", { RequestInfo: { command: "RESTART" }, "Requests/resource_filters": [filter] });
    azure.faults.set("staleLag", { reads: 1 });
    await write({ type: "spark2-defaults", tag: "t", properties: { b: "{{hdp_full_version}}", a: "1\nsmuggled 2" } });
    expect(cluster.sparkDefaultsFile()).toContain("a 1\nsmuggled 2\nb 5.1.8.4\n");
    expect([await stale(), await stale()]).toEqual([0, 9]);
    await restart({ service_name: "SPARK2", component_name: "LIVY2_SERVER", hosts: cluster.nodes[0].host });
    expect(await stale()).toBe(8);
    cluster.editConfig("oozie-site", { a: "1" });
    await restart({ hosts_predicate: "HostRoles/stale_configs=true&HostRoles/cluster_name=Etl" });
    expect([cluster.restarts[1].services, cluster.staleServices]).toEqual([["OOZIE", "SPARK2"], []]);
  });

  test("serves the stack's defaults, and Livy batches from the test's function", async () => {
    const query = "StackConfigurations/property_name=spark.yarn.queue&fields=*";
    const { body } = await gateway(
      "GET",
      `/api/v1/stacks/HDInsight/versions/5.1/services/SPARK2/configurations?${query}`,
    );
    expect(body.items).toMatchObject([
      { StackConfigurations: { type: "spark2-defaults.xml", property_value: "default" } },
      { StackConfigurations: { type: "spark2-thrift-sparkconf.xml", property_value: "thriftsvr" } },
    ]);
    azure.onLivyBatch(({ file }, { name }) => ({ state: "success", log: [`${file} on ${name}`] }));
    await gateway("POST", "/livy/batches", { file: "job.py" });
    expect((await gateway("GET", "/livy/batches/0")).body.state).toBe("success");
    expect((await gateway("GET", "/livy/batches/0/log")).body.log).toEqual(["job.py on Etl"]);
  });
});

test("a node's hadoop expands globs and reads only what the cluster may read", async () => {
  const cluster = await azure.createCluster("rg", "Etl", undefined, { scripts: "run" });
  const account = azure.resources("storageAccounts")[0].name;
  for (const name of ["a.jar", "b.zip", "c.txt", "deep/d.jar"]) azure.putBlob(account, "cluster", `lib/${name}`, name);
  const [head] = cluster.nodes;
  const hadoop = (...args) => spawnSync("hadoop", ["fs", ...args], { env: head.env(), encoding: "utf8" });
  const target = join(head.root, "tmp");

  expect(hadoop("-get", `${cluster.defaultFileSystem}/lib/*.{jar,zip}`, target).status).toBe(0);
  expect(readdirSync(target)).toEqual(["a.jar", "b.zip"]);
  expect(hadoop("-get", "/lib/a.jar", target).stderr).toContain("File exists");
  expect(hadoop("-ls", "-C", "/lib/[!ab].*").stdout).toBe("/lib/c.txt\n");
  expect(["-d", "-f"].map((flag) => hadoop("-test", flag, "/lib/deep").status)).toEqual([0, 1]);
  expect(hadoop("-cat", "wasbs://c@other.blob.core.windows.net/a").stderr).toContain("No credentials");
  azure.rotateKeys(account);
  expect(hadoop("-cat", "/lib/a.jar").stderr).toContain("403");
  expect(cluster.hadoopStarts).toBe(7);
  expect(existsSync(join(head.root, "home/spark/.sparkmagic/config.json"))).toBe(true);
});
