import * as pulumi from "@pulumi/pulumi";
import { beforeEach, describe, expect, test } from "vitest";
import { SparkCluster } from "../../../src";
import { checkAccount } from "../../../src/component/subjects/storage/account-checks";
import { Findings } from "../../../src/diagnostics";
import { PASSWORD, SSH_KEY } from "../../support/logins";
import { accountId, argsWith, database, findings, GROUP, startRun, SUBNET } from "./mocks";

const network = { subnetResourceId: SUBNET };
const script = (more) => ({ scriptActions: [{ name: "setup", uri: "https://example.com/a.sh", ...more }] });
const extra = (name, more = {}) => ({ accountResourceId: accountId(name), container: "raw", ...more });

let registered;
beforeEach(async () => {
  registered = await startRun();
});

test("the smallest arguments have no finding", async () => {
  expect(await findings()).toEqual({ problems: [], warnings: [] });
});

test("all mistakes come in one error, before anything is registered", async () => {
  const args = argsWith({
    clusterName: "a_b",
    workrs: {},
    head: { vmSize: "Standard_E4ads_v6x" },
    workload: { concurrentApps: 64, executorMemory: "30g" },
    libraries: { jars: ["nowhere/*.jar"] },
    gateway: { password: "short", usrname: "me" },
  });
  let error;
  try {
    new SparkCluster("etl", args);
  } catch (thrown) {
    error = thrown;
  }
  expect(pulumi.RunError.isInstance(error)).toBe(true);
  expect(error.problems.map(({ path }) => path.split(/[.[]/)[0]).sort()).toEqual(
    ["clusterName", "gateway", "gateway", "head", "libraries", "workload", "workrs"].sort(),
  );
  expect(error.message).toContain('Did you mean "workers"?');
  expect(error.message).not.toContain("short");
  await new Promise((done) => setTimeout(done, 20));
  expect(registered.filter(({ type }) => type !== "Stack")).toEqual([]);
});

describe("a mistake is named by its path, with the fix", () => {
  test.each(
    [
      [{ resourceGroupName: undefined }, /^resourceGroupName: is required/],
      [
        { resourceGroupName: "/subscriptions/s/resourceGroups/data" },
        /^resourceGroupName: .* give the name and not the id/,
      ],
      [{ location: "west_europe" }, /^location: "west_europe" is not an Azure region/],
      [{ clusterName: "etl-" }, /^clusterName: "etl-" must start with a letter and end/],
      [{ clusterName: "etl-ssh" }, /^clusterName: .* "-ssh"/],
      [{ clusterName: "a".repeat(46), network }, /^clusterName: .* at most 45 characters in a network/],
      [{ clusterName: pulumi.secret("a b c") }, /^clusterName: the value may hold only/],
      [{ clusterName: pulumi.output(7) }, /^clusterName: must be text, but its Output holds number/],
      [{ head: { vmSize: pulumi.output("E8ads_v5") } }, /^head.vmSize: must be a plain value/],
      [{ head: { vmSize: "Standard_F8" } }, /^head.vmSize: /],
      [{ workers: { vmSize: "E8ads_v5", count: 33 } }, /^head.vmSize: .* too small for 33 workers/],
      [
        { workers: { vmSize: "E8ads_v5", autoscale: { min: 3, max: 40 } } },
        /^head.vmSize: .* too small for 40 workers/,
      ],
      [
        { encryption: { atHost: true }, workers: { vmSize: "E8_v3", count: 3 } },
        /^workers.vmSize: Standard_E8_v3 has no encryption at host/,
      ],
      [
        { gateway: { password: "alllowercase" } },
        /^gateway.password: must have a digit, an upper-case letter and a symbol/,
      ],
      [{ gateway: { password: pulumi.secret("Sh0rt!") } }, /^gateway.password: must have at least 10 characters\. /],
      [{ gateway: { password: 'Quo"ted-9999' } }, /^gateway.password: may not hold a quote/],
      [{ gateway: { password: PASSWORD, username: "a@b" } }, /^gateway.username: "a@b" may hold only/],
      [{ gateway: { password: PASSWORD, url: "http://gateway.example" } }, /^gateway.url: must be an https/],
      [{ ssh: {} }, /^ssh: must have either publicKeys or password/],
      [{ ssh: { username: "Root", publicKeys: [SSH_KEY] } }, /^ssh.username: "Root" is reserved/],
      [
        { ssh: { username: "ops", publicKeys: [SSH_KEY] }, gateway: { username: "OPS", password: PASSWORD } },
        /^ssh.username: must differ/,
      ],
      [{ ssh: { publicKeys: ["~/.ssh/id_rsa.pub"] } }, /^ssh.publicKeys\[0\]: .* not its path/],
      [{ ssh: { publicKeys: ["-----BEGIN OPENSSH PRIVATE KEY-----"] } }, /^ssh.publicKeys\[0\]: is a private key/],
      [{ storage: { kind: "gen1" } }, /^storage.kind: .*Gen1.* retired.*Gen2/],
      [{ storage: { accountResourceId: "adl://old.azuredatalakestore.net" } }, /^storage.accountResourceId: .*Gen1/],
      [
        { storage: { accountResourceId: "lake" } },
        /^storage.accountResourceId: "lake" is not an id of the form .*Microsoft.Storage\/storageAccounts\/…\./,
      ],
      [{ storage: { container: "Big_Data" } }, /^storage.container: "Big_Data" may hold only lower-case/],
      [
        { storage: { accountResourceId: accountId("a"), deleteOnDestroy: true } },
        /^storage.deleteOnDestroy: .*never deleted/,
      ],
      [
        { storage: { kind: "blob", additional: [extra("a", { kind: "gen2" })] } },
        /^storage.additional\[0\].kind: cannot be "gen2"/,
      ],
      [
        { storage: { additional: [extra("a"), extra("A")] } },
        /^storage.additional\[1\].accountResourceId: is attached already/,
      ],
      [
        { network: { subnetResourceId: `${GROUP}/Microsoft.Network/virtualNetworks/net` } },
        /virtualNetworks\/…\/subnets\/…\./,
      ],
      [
        { network: { ...network, privateLink: true, connection: "inbound" } },
        /^network.connection: must be "outbound" with privateLink/,
      ],
      [
        { zone: "1", network, metastores: { hive: database("hive") } },
        /^zone: .*Set metastores.oozie, metastores.ambari,/,
      ],
      [{ zone: "1" }, /^zone: .*Set network, /],
      [
        { metastores: { hive: { ...database("hive"), server: "sql" } } },
        /^metastores.hive.server: "sql" must be a full host name/,
      ],
      [{ metastores: { hive: database("a;encrypt=false") } }, /^metastores.hive.database: .* may not hold ;/],
      [
        { metastores: { hive: database("one"), ambari: database("ONE") } },
        /^metastores.ambari.database: is also metastores.hive.database/,
      ],
      [{ tags: { "a/b": "c" } }, /^tags\["a\/b"\]: "a\/b" may not hold/],
      [
        { tags: Object.fromEntries(Array.from({ length: 49 }, (_, index) => [`t${index}`, ""])) },
        /^tags: has 49 entries, and the most is 48/,
      ],
      [{ tags: { cost: 12 } }, /^tags.cost: must be text of at most 256 characters, not 12/],
      [script({ uri: "abfs://c@a.dfs.core.windows.net/a.sh" }), /^scriptActions\[0\].uri: is an abfs address/],
      [
        script({ uri: "https://a.example/a.sh?se=2020-01-01T00:00:00Z&sig=x" }),
        /lapsed on 2020-01-01\. Sign a new one\. \[/,
      ],
      [script({ path: "a.sh" }), /^scriptActions\[0\]: must have either path or uri/],
      [script({ uri: undefined, path: "missing.sh" }), /^scriptActions\[0\].path: .*missing.sh/],
      [script({ name: "stage-libraries" }), /^scriptActions\[0\].name: .* is taken/],
      [script({ roles: ["workers"] }), /^scriptActions\[0\].roles\[0\]: .*Did you mean "worker"/],
      [
        { sparkConf: { "spark.kryoserializer.buffer.max": pulumi.output("1.5g") } },
        /^sparkConf\["spark.kryoserializer.buffer.max"\]: /,
      ],
      [{ sparkEnv: { "A B": "c" } }, /^sparkEnv\["A B"\]: is not a valid key/],
      [{ sparkEnv: { A: "b\0" } }, /^sparkEnv.A: holds a NUL/],
      [{ configurations: { "yarn-env": { content: "a=1\n# — b" } } }, /content: .* outside ASCII in line 2/],
      [{ configurations: { "core-site": { "a/b": 1 } } }, /is not a valid key. It must be free of .*slashes/],
      [{ accept: [{ code: "ssh-key-unprovn" }] }, /^accept\[0\].code: .*Did you mean "ssh-key-unproven"/],
      [{ logLevels: { root: "loud" } }, /^logLevels.root: must be one of ALL, .*, not "loud"/],
      [{ metrics: { period: 1 } }, /^metrics.period: is not a valid key/],
      [{ hiveSiteOverride: { a: "{{ secret }}" } }, /^hiveSiteOverride.a: holds \{\{/],
      [
        { configurations: { "livy2-conf": { a: pulumi.secret("b\nc=d") } } },
        /^configurations\["livy2-conf"\].a: holds a line break/,
      ],
      [
        { configurations: { gateway: { "restAuthCredential.password": "x" } } },
        /^configurations.gateway: is set by gateway/,
      ],
      [{ configurations: { "spark3-defaults": { a: "b" } } }, /is set by sparkConf/],
      [
        { configurations: { "yarn-site": { "yarn.nodemanager.resource.memory-mb": 1 } } },
        /is set by the plan, .*workers.yarnMemoryMiB/,
      ],
      [{ configurations: { "core-site.xml": {} } }, /is not an Ambari configuration type\./],
      [{ configurations: { "spark-env": {} } }, /is not an Ambari configuration type\. Did you mean "spark2-env"/],
      [
        { libraries: { pipIndexUrl: "https://me:token@index.example" } },
        /^libraries.pipIndexUrl: does nothing without libraries.pip/,
      ],
    ].map(([more, expected]) => [expected.source.replace(/[\\^]/g, ""), more, expected]),
  )("%s", async (_, more, expected) => {
    expect((await findings(more)).problems).toEqual([expect.stringMatching(expected)]);
  });
});

test.each(
  [
    [{ gateway: { password: "With.a.Dot.99" } }, "password-disputed"],
    [{ ssh: { password: PASSWORD } }, "password-disputed"],
    [{ ssh: { publicKeys: [SSH_KEY.replace("ssh-rsa", "ssh-ed25519")] } }, "ssh-key-unproven"],
    [script({ parameters: [pulumi.secret("token")] }), "script-parameters-visible"],
    [script({ uri: `https://a.example/a.sh?se=${new Date().getFullYear() + 2}-01-01&sig=x` }), "script-link-lapses"],
    [{ configurations: { "hbase-site": { a: "b" } } }, "unknown-type"],
    [
      { monitoring: { workspaceResourceId: `${GROUP}/Microsoft.OperationalInsights/workspaces/logs` } },
      "monitoring-without-rule",
    ],
  ].map(([more, code]) => [code, Object.keys(more)[0], more]),
)("warns of %s in %s", async (code, _, more) => {
  expect(await findings(more)).toEqual({ problems: [], warnings: [code] });
});

describe("two clusters of one program", () => {
  const own = { storage: { accountResourceId: accountId("lake"), container: "root" } };
  const unknownSubnet = { subnetResourceId: pulumi.output(pulumi.unknown) };
  test.each([
    [own, own, "shared-container"],
    [
      { clusterName: "analytics-a", network },
      { clusterName: "analytics-b", network: { subnetResourceId: `${SUBNET}2` } },
      "shared-name-prefix",
    ],
    [
      { clusterName: "analytics-a", network: unknownSubnet },
      { clusterName: "analytics-b", network: unknownSubnet },
      "shared-name-prefix",
    ],
    [{ metastores: { ambari: database("a") } }, { metastores: { ambari: database("a") } }, "ambari-database-used"],
  ])("share nothing that Azure needs apart: %#", async (first, second, code) => {
    expect((await findings(first, "one")).problems).toEqual([]);
    expect((await findings(second, "two")).problems).toEqual([
      expect.stringMatching(`SparkCluster "one" .*\\[${code}]`),
    ]);
  });

  test("may start alike in different networks", async () => {
    await findings({ clusterName: "analytics-a", network }, "one");
    const other = { subnetResourceId: SUBNET.replace("/net/", "/other/") };
    expect((await findings({ clusterName: "analytics-b", network: other }, "two")).problems).toEqual([]);
  });
});

describe("an account", () => {
  const facts = { location: "westeurope", isHnsEnabled: true };
  const use = { kind: "gen2", location: "West Europe", byKey: false, stages: false, hasNetwork: true };
  test.each([
    [{ allowSharedKeyAccess: false, networkRuleSet: { defaultAction: "Deny" } }, {}, []],
    [{ location: "eastus" }, {}, ["storage-region"]],
    [{ isHnsEnabled: undefined }, {}, ["storage-kind"]],
    [{ allowSharedKeyAccess: false }, { stages: true }, ["storage-shared-key"]],
    [{ allowSharedKeyAccess: false, isHnsEnabled: false }, { kind: "blob", byKey: true }, ["storage-shared-key"]],
    [{ networkRuleSet: { defaultAction: "Deny" } }, { stages: true }, ["storage-firewall"]],
    [{ publicNetworkAccess: "Disabled" }, { hasNetwork: false }, ["storage-firewall"]],
    [{ sasPolicy: { expirationAction: "Block" } }, { stages: true }, ["storage-sas-policy"]],
    [{ sasPolicy: { expirationAction: "Log" } }, { stages: true }, []],
    [
      { sasPolicy: { expirationAction: "Block" }, isHnsEnabled: false },
      { kind: "blob", byKey: true, stages: true },
      [],
    ],
  ])("%j used as %j", (itsFacts, itsUse, codes) => {
    const found = new Findings();
    checkAccount("storage", { ...facts, ...itsFacts }, { ...use, ...itsUse }, found);
    expect(found.problems.map(({ code }) => code)).toEqual(codes);
  });
});
