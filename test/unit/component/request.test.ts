import { execFileSync } from "node:child_process";
import { join } from "node:path";
import * as pulumi from "@pulumi/pulumi";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { CLUSTER_NAME, CLUSTER_NAME_IN_NETWORK, CONTAINER_NAME } from "../../../src/catalog/naming";
import { brokenRules } from "../../../src/component/checks";
import { containerName, generatedClusterName, storageSafeName } from "../../../src/component/children/names";
import { resolveInput } from "../../../src/component/inputs";
import { envLine, shellWord } from "../../../src/ambari-config/shell";
import { planSpark } from "../../../src/plan";
import { jar } from "../../support/archives";
import { folderWith } from "../../support/libraries";
import { PASSWORD } from "../../support/logins";
import { accountId, argsWith, declare, GROUP } from "./mocks";

const OWN_IDENTITY = `${GROUP}/Microsoft.ManagedIdentity/userAssignedIdentities/own`;
const configurations = ({ request }) => request.properties.clusterDefinition.configurations;
const accounts = ({ request }) => request.properties.storageProfile.storageaccounts;
const fixed = ({ all }) => all("Guard")[0].fixed;

test("the smallest cluster is pinned, whole and planned", async () => {
  const declared = await declare();
  const { sparkVersion, workers } = argsWith();
  const plan = planSpark({ sparkVersion, workers });
  expect(declared.request).toMatchObject({
    location: "westeurope",
    identity: { type: "UserAssigned", userAssignedIdentities: { "etl-identity-id": {} } },
    properties: {
      clusterVersion: "5.1",
      minSupportedTlsVersion: "1.2",
      clusterDefinition: { componentVersion: { Spark: "3.3" } },
    },
  });
  expect(
    declared.request.properties.computeProfile.roles.map((role) => [
      role.name,
      role.targetInstanceCount,
      role.hardwareProfile.vmSize,
    ]),
  ).toEqual([
    ["headnode", 2, "Standard_E4ads_v5"],
    ["workernode", 4, "Standard_E8ads_v5"],
    ["zookeepernode", 3, "Standard_D2ads_v5"],
  ]);
  expect(configurations(declared)).toEqual({
    gateway: {
      "restAuthCredential.isEnabled": "true",
      "restAuthCredential.username": "admin",
      "restAuthCredential.password": PASSWORD,
    },
    "spark2-defaults": plan.sparkDefaults,
    "yarn-site": plan.yarnSite,
  });
  expect((await resolveInput(declared.spark.endpoints)).value.livy).toBe(
    `https://${declared.request.clusterName}.azurehdinsight.net/livy`,
  );
});

describe("storage", () => {
  test("is a hardened Gen2 account that the identity owns", async () => {
    const declared = await declare();
    expect(declared.all("StorageAccount")).toMatchObject([
      { isHnsEnabled: true, allowBlobPublicAccess: false, minimumTlsVersion: "TLS1_2", enableHttpsTrafficOnly: true },
    ]);
    expect(declared.all("RoleAssignment")).toMatchObject([
      {
        scope: "etldata-id",
        principalId: "made-principal",
        principalType: "ServicePrincipal",
        roleDefinitionId: expect.stringMatching(/\/b7e6dc6d-/),
      },
    ]);
    expect(accounts(declared)).toMatchObject([
      { name: "etldata.dfs.core.windows.net", isDefault: true, msiResourceId: "etl-identity-id" },
    ]);
  });

  test("of kind Blob is reached by key, with no identity", async () => {
    const declared = await declare({ storage: { kind: "blob", container: "root" } });
    expect(declared.request.identity).toBeUndefined();
    expect(accounts(declared)).toMatchObject([
      { name: "etldata.blob.core.windows.net", container: "root", key: "account-key" },
    ]);
    expect((await resolveInput(declared.spark.storageUri)).value).toBe("wasbs://root@etldata.blob.core.windows.net");
  });

  test("that is all the user's own gets no child", async () => {
    const { resources } = await declare({
      storage: { accountResourceId: accountId("lake"), container: "root", identityResourceId: OWN_IDENTITY },
    });
    expect(resources.map(({ type }) => type).filter((type) => /Storage|Blob|Identity|Role/.test(type))).toEqual([]);
  });

  test("that is made for the user's own identity gives it the role", async () => {
    const { all } = await declare({ storage: { identityResourceId: OWN_IDENTITY } });
    expect(all("RoleAssignment")).toMatchObject([{ scope: "etldata-id", principalId: "own-principal" }]);
  });
});

test("the user's own path entries stay ahead of the staged ones, and shipped values stay out of the request", async () => {
  const folder = folderWith({ "a.jar": jar("acme/A"), "a.py": "" });
  const declared = await declare({
    libraries: { jars: [join(folder, "a.jar")], python: [join(folder, "a.py")] },
    sparkConf: {
      "spark.driver.extraClassPath": pulumi.output("/opt/own/*"),
      "spark.executorEnv.PYTHONPATH": "/opt/py",
      "spark.driver.extraJavaOptions": "-Dx=y",
    },
  });
  const defaults = configurations(declared)["spark2-defaults"];
  expect(defaults).toMatchObject({
    "spark.driver.extraClassPath": "/opt/own/*:/usr/libs/sparklibs/*",
    "spark.executor.extraClassPath": "/usr/libs/sparklibs/*",
    "spark.executorEnv.PYTHONPATH": "/opt/py:/usr/libs/pylibs",
    "spark.yarn.appMasterEnv.PYTHONPATH": "/usr/libs/pylibs",
  });
  expect(defaults).not.toHaveProperty(["spark.driver.extraJavaOptions"]);
  expect(declared.all("Reconciler")[0].additions["spark2-defaults"]["spark.driver.extraJavaOptions"]).toBe("-Dx=y");
  expect(
    declared.request.properties.computeProfile.roles.map((role) =>
      role.scriptActions.map(({ uri }) => uri.split("?")[1]),
    ),
  ).toEqual([["sp=r&sr=b&sig=x"], ["sp=r&sr=b&sig=x"], []]);
});

test("under mocks too, a relative path starts at the folder of Pulumi.yaml", async () => {
  const { all } = await declare({ libraries: { jars: ["examples/etl/lib/*.jar"] } });
  expect(Object.keys(all("Reconciler")[0].libraries)).toEqual(["greeter.jar"]);
});

test("configPrefix renames Spark's types in the request alone", async () => {
  const declared = await declare({
    configPrefix: "spark3",
    hiveSiteOverride: { a: 1099511627776123456789n },
    configurations: { "livy2-conf": { b: true } },
  });
  expect(Object.keys(configurations(declared)).sort()).toEqual([
    "gateway",
    "livy3-conf",
    "spark3-defaults",
    "spark3-hive-site-override",
    "yarn-site",
  ]);
  expect(declared.all("Reconciler")[0].settings["spark2-hive-site-override"]).toEqual({ a: "1099511627776123456789" });
});

test("a credential makes sparkDefaults secret, and is masked in the plan", async () => {
  const { spark } = await declare({ sparkConf: { "spark.hadoop.fs.s3a.secret.key": "plain-credential" } });
  expect(await pulumi.isSecret(spark.sparkDefaults)).toBe(true);
  expect(await pulumi.isSecret(spark.plan)).toBe(false);
  expect(JSON.stringify((await resolveInput(spark.plan)).value)).not.toContain("plain-credential");
  expect(JSON.stringify(spark.job())).not.toContain("plain-credential");
});

describe("the values that replace a cluster", () => {
  test("are the same for another spelling, another order and a default written out", async () => {
    const additional = ["one", "two"].map((name) => ({ accountResourceId: accountId(name), container: name }));
    const respelt = await declare({
      resourceGroupName: "DATA",
      location: "West Europe",
      workers: { vmSize: "e8ads v5", count: 9 },
      head: { vmSize: "E4ADS_V5" },
      storage: { kind: "gen2", additional: additional.toReversed() },
      encryption: { atHost: false },
    });
    expect(fixed(respelt)).toEqual(fixed(await declare({ storage: { additional } })));
  });

  test("hold just what a transform changed, even if it rebuilds the request", async () => {
    const cluster = (args) => {
      args.tags = { made: "by a transform" };
      args.properties = pulumi
        .output(args.properties)
        .apply((properties) => ({ ...properties, tier: "Premium", osType: undefined }));
    };
    const declared = await declare({ transform: { cluster } });
    expect(Object.entries(fixed(declared)).filter(([path]) => path.startsWith("transform"))).toEqual([
      ["transform.cluster: properties.osType", "(removed)"],
      ["transform.cluster: properties.tier", "Premium"],
    ]);
    expect(declared.all("Reconciler")[0].tags).toEqual({ made: "by a transform" });
  });
});

describe("generated names", () => {
  test("differ between stacks and components in their first six characters", async () => {
    const names = [];
    for (const run of [{}, {}, { stack: "prod" }, { name: "etl2" }])
      names.push((await declare({}, run)).request.clusterName);
    expect(names[0]).toBe(names[1]);
    expect(new Set(names.map((name) => name.slice(0, 6))).size).toBe(3);
  });

  test("are valid for any component's name", () => {
    const property = fc.property(fc.string({ unit: "grapheme", minLength: 1, maxLength: 80 }), (name) => {
      expect(brokenRules(generatedClusterName(name, name, "sub"), [...CLUSTER_NAME, CLUSTER_NAME_IN_NETWORK])).toBe("");
      expect(brokenRules(containerName(name, "staging", "id"), CONTAINER_NAME)).toBe("");
      expect(`${storageSafeName(name, "stage")}0123abcd`).toMatch(/^[a-z0-9]{3,24}$/);
    });
    fc.assert(property, { seed: 1 });
    expect(storageSafeName("etl-a", "data")).not.toBe(storageSafeName("etla", "data"));
  });
});

test("any text in sparkEnv reaches bash as it is, from a line of ASCII", () => {
  const values = fc.sample(fc.string({ unit: fc.constantFrom(..."{%#'\"$`\\ aü—😀\n\r\t"), maxLength: 12 }), {
    seed: 3,
    numRuns: 300,
  });
  const lines = values.map((value) => envLine("V", value));
  expect(lines.join()).toMatch(/^[ -~]*$/);
  expect(lines.join()).not.toMatch(/\{[{%#]/);
  const script = lines.map((line) => `${line}; printf '%s\\0' "$V"`).join("\n");
  expect(execFileSync("bash", ["-c", script], { encoding: "utf8" }).split("\0").slice(0, -1)).toEqual(values);
});

test("any text reaches bash as one literal word, and holds no template mark", () => {
  const unit = fc.constantFrom(..."{}%#'\"$`\\ a!*;~é\n(");
  const words = fc.sample(fc.string({ unit, maxLength: 12 }), { seed: 2, numRuns: 500 });
  const line = words.map(shellWord).join(" ");
  expect(line).not.toMatch(/\{[{%#]/);
  expect(
    execFileSync("bash", ["-c", `printf '%s\\0' ${line}`], { encoding: "utf8" })
      .split("\0")
      .slice(0, -1),
  ).toEqual(words);
});
