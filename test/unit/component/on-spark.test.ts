// Arguments that deploy, and that Spark or YARN would then treat otherwise than their author expects.
import { join } from "node:path";
import { beforeEach, describe, expect, test } from "vitest";
import { resolveInput } from "../../../src/component/inputs";
import { jar } from "../../support/archives";
import { folderWith } from "../../support/libraries";
import { PASSWORD, SSH_KEY } from "../../support/logins";
import { declare, findings, startRun } from "./mocks";

const THRIFT = "spark2-thrift-sparkconf";
const withJar = () => ({ jars: [join(folderWith({ "a.jar": jar("acme/Extension") }), "a.jar")] });
const withPip = { pip: ["six==1.16.0"] };
const accept = [{ code: "packages-unchecked" }];
const scheduler = (key, value) => ({
  configurations: { "capacity-scheduler": { [`yarn.scheduler.capacity.${key}`]: value } },
});
const warningsOf = async (more) => (await findings(more)).warnings.filter((code) => code !== "packages-unchecked");

beforeEach(() => startRun());

describe("the Thrift servers", () => {
  test("get the jars and the settings for tables, but keep their sizes and the user's own values", async () => {
    const { request, all } = await declare({
      libraries: withJar(),
      sparkConf: { "spark.sql.extensions": "acme.Extension", "spark.hadoop.a": "all", "spark.executor.cores": 2 },
      configurations: { [THRIFT]: { "spark.hadoop.a": "own", "spark.driver.extraClassPath": "/opt/own" } },
    });
    expect(request.properties.clusterDefinition.configurations[THRIFT]).toEqual({
      "spark.sql.extensions": "acme.Extension",
      "spark.hadoop.a": "own",
      "spark.driver.extraClassPath": "/opt/own:/usr/libs/sparklibs/*",
      "spark.executor.extraClassPath": "/usr/libs/sparklibs/*",
    });
    expect(Object.keys(all("Reconciler")[0].additions[THRIFT])).toHaveLength(2);
  });

  const CATALOG = { "spark.sql.catalog.spark_catalog": "acme.Extension", "spark.sql.defaultCatalog": "spark_catalog" };
  const CLASS_PATH = { "spark.driver.extraClassPath": "/opt/*" };
  const PACKAGES = { "spark.jars.packages": "acme:lake:1" };
  test.each([
    [
      "get a catalog with the class path that may hold it",
      { ...CATALOG, ...CLASS_PATH },
      { ...CATALOG, ...CLASS_PATH },
    ],
    ["get no class path that they do not need", CLASS_PATH, undefined],
    [
      "get no catalog from jars that they cannot load",
      { ...CATALOG, ...PACKAGES, "spark.hadoop.a": "1" },
      { "spark.hadoop.a": "1" },
    ],
  ])("%s", async (_, sparkConf, expected) => {
    expect((await declare({ sparkConf })).request.properties.clusterDefinition.configurations[THRIFT]).toEqual(
      expected,
    );
  });

  test("get a staged catalog, whatever other jars applications have", async () => {
    const { request } = await declare({ libraries: withJar(), sparkConf: { ...CATALOG, ...PACKAGES } });
    expect(request.properties.clusterDefinition.configurations[THRIFT]).toMatchObject(CATALOG);
  });

  test("have the classes of their own settings looked for", async () => {
    const naming = (name) => ({ libraries: withJar(), configurations: { [THRIFT]: { "spark.sql.extensions": name } } });
    expect(await warningsOf(naming("acme.Missing"))).toEqual(["class-not-found"]);
    expect(await warningsOf(naming("acme.Extension"))).toEqual([]);
  });

  test("have their own settings checked", async () => {
    const { problems } = await findings({ configurations: { [THRIFT]: { "spark.executor.memory": "1.5g" } } });
    expect(problems).toEqual([
      expect.stringMatching(/^configurations\["spark2-thrift-sparkconf"].*\[invalid-setting]/),
    ]);
    expect(await warningsOf({ configurations: { [THRIFT]: { "spark.executor.memry": "1g" } } })).toEqual([
      "misspelt-setting",
    ]);
  });
});

test.each([
  ["a class in a jar", { "spark.sql.extensions": "acme.Extension" }, []],
  ["a class of Spark's", { "spark.serializer": "org.apache.spark.serializer.KryoSerializer" }, []],
  ["a class that is nowhere", { "spark.plugins": "acme.Extension, acme.Missing" }, ["class-not-found"]],
  ["a catalog that is nowhere", { "spark.sql.catalog.lake": "acme.Catalog" }, ["class-not-found"]],
])("a setting that names %s", async (_, sparkConf, codes) => {
  expect(await warningsOf({ libraries: withJar(), sparkConf })).toEqual(codes);
});

describe("the guarantee", () => {
  test.each([
    [
      "counting cores",
      scheduler("resource-calculator", "org.apache.hadoop.yarn.util.resource.DominantResourceCalculator"),
    ],
    ["a smaller queue", scheduler("root.default.maximum-capacity", 70)],
    ["little room for drivers", scheduler("maximum-am-resource-percent", 0.05)],
    ["other queues", scheduler("root.queues", "default,thriftsvr,night")],
    ["another scheduler", { configurations: { "yarn-site": { "yarn.resourcemanager.scheduler.class": "a.Fair" } } }],
    ["a queue's smaller containers", scheduler("root.default.maximum-allocation-mb", 2048)],
    ["a stopped root queue", scheduler("root.state", "STOPPED")],
    ["users that are sent to other queues", scheduler("queue-mappings", "u:livy:thriftsvr")],
    ["a node label", { sparkConf: { "spark.yarn.executor.nodeLabelExpression": "gpu" } }],
    ["a GPU for each task", { sparkConf: { "spark.task.resource.gpu.amount": 1 } }],
    ["a GPU", { sparkConf: { "spark.executor.resource.gpu.amount": 2 } }],
  ])("is void with %s", async (_, more) => {
    const { value: plan } = await resolveInput((await declare(more)).spark.plan);
    expect([plan.guaranteedExecutorsPerApp, plan.warnings.map(({ code }) => code)]).toEqual([0, ["not-guaranteed"]]);
  });

  test("stays with settings that take nothing away", async () => {
    expect(await warningsOf(scheduler("root.default.maximum-capacity", 100))).toEqual([]);
    expect(await warningsOf(scheduler("root.default.maximum-allocation-mb", 65536))).toEqual([]);
    expect(await warningsOf(scheduler("root.thriftsvr.maximum-am-resource-percent", 0.1))).toEqual([]);
  });
});

describe("the libraries", () => {
  test.each([
    "spark.pyspark.python",
    "spark.pyspark.driver.python",
    "spark.yarn.appMasterEnv.PYSPARK_PYTHON",
    "spark.yarn.appMasterEnv.PYSPARK_DRIVER_PYTHON",
  ])("and %s in sparkConf are told apart", async (key) => {
    expect(await warningsOf({ libraries: withPip, sparkConf: { [key]: "/opt/python" } })).toEqual([
      "library-overridden",
    ]);
  });

  test.each(["spark.pyspark.driver.python", "spark.yarn.appMasterEnv.PYSPARK_DRIVER_PYTHON"])(
    "give way to a job's %s on its driver alone",
    async (key) => {
      const { livy, warnings } = (await declare({ libraries: withPip, accept })).spark.job({
        conf: { [key]: "/opt/python" },
      });
      expect([livy.conf["spark.pyspark.driver.python"], livy.conf["spark.pyspark.python"]]).toEqual([
        "/opt/python",
        undefined,
      ]);
      expect(warnings.map(({ code }) => code)).toEqual(["library-overridden"]);
    },
  );

  test("are searched for a class that a job names, unless it brings jars", async () => {
    const { spark } = await declare({ libraries: withJar() });
    const codesOf = (name, more = {}) =>
      spark.job({ conf: { "spark.plugins": name }, ...more }).warnings.map(({ code }) => code);
    expect([
      codesOf("acme.Missing"),
      codesOf("acme.Extension"),
      codesOf("acme.Missing", { jars: ["local:/opt/a.jar"] }),
    ]).toEqual([["class-not-found"], [], []]);
  });

  test("stay on a job's own class path, and give way to its own Python", async () => {
    const { spark } = await declare({ libraries: { ...withJar(), ...withPip }, accept });
    const conf = {
      "spark.executor.extraClassPath": "/opt/conf",
      "spark.executorEnv.PYSPARK_PYTHON": "./venv/bin/python",
    };
    const { livy, warnings } = spark.job({ conf });
    expect(livy.conf).toMatchObject({
      "spark.executor.extraClassPath": "/opt/conf:/usr/libs/sparklibs/*",
      "spark.pyspark.python": "./venv/bin/python",
    });
    expect(warnings.map(({ code }) => code)).toEqual(["library-overridden"]);
  });
});

const script = (more) => ({ scriptActions: [{ name: "Set up v1.2", uri: "https://example.com/a.sh", ...more }] });

test.each([
  ["a script's name with spaces", script({}), []],
  ["a web page as a script", script({ uri: "https://github.com/acme/ops/blob/v1/a.sh" }), ["script-unreachable"]],
  ["a signed link as a parameter", script({ parameters: "https://a.example/b?sig=x" }), ["script-parameters-visible"]],
  ["a password with a part of the user's name", { gateway: { password: "My-ADMiral-99" } }, ["password-disputed"]],
  ["a short SSH password", { ssh: { password: "Abcd1234" } }, ["password-disputed"]],
  [
    "a hyphen in a login",
    { gateway: { password: PASSWORD }, ssh: { username: "data-ops", publicKeys: [SSH_KEY] } },
    ["username-disputed"],
  ],
])("%s is not refused", async (_, more, warnings) => {
  expect(await findings(more)).toEqual({ problems: [], warnings });
});

test("a key that Ambari would drop is refused", async () => {
  const { problems } = await findings({ sparkConf: { "spark.acme/limit": 1 } });
  expect(problems).toEqual([expect.stringContaining("[invalid-setting-key]")]);
});
