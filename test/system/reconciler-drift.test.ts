import { expect, test } from "vitest";
import {
  codes,
  DEFAULTS,
  deploy,
  HIVE_PASSWORD,
  MEMORY,
  OPTIONS,
  persisted,
  scripts,
  sparkDefaults,
  useAzure,
} from "../support/reconciler";

const azure = useAzure();

const everything = () =>
  deploy(azure(), {
    settings: {
      ...sparkDefaults({ [MEMORY]: "5120m", "spark.mine": "1", "spark.my.token": "one" }),
      "hive-site": { [HIVE_PASSWORD]: "first-password" },
      "yarn-site": {},
    },
    additions: { ...sparkDefaults({ [OPTIONS]: "-Da=1  -Db=2" }), "spark2-env": { content: "export A=1\n" } },
    tags: { team: "data", stage: "prod" },
    ...scripts(azure(), { a: "1", b: { roles: ["workernode", "headnode"] } }),
  });

test("other people's keys, tags and order are no drift, and looking writes nothing", async () => {
  const stack = await everything();
  stack.cluster.editConfig(DEFAULTS, { "spark.theirs": "1" });
  stack.cluster.setTags({ Team: "data", stage: "prod", theirs: "1" });
  expect(await stack.refresh()).toStrictEqual(stack.desired);
  const notReads = stack.calls().filter(({ service, method }) => service !== "login" && method !== "GET");
  expect(notReads.map(({ path }) => path.split("/").at(-1))).toEqual(["getGatewaySettings"]);
});

test("hand edits are found, with no value that may be secret, and the next update repairs them", async () => {
  const stack = await everything();
  const { cluster, desired } = stack;
  const [defaults, env] = [cluster.config(DEFAULTS), cluster.config("spark2-env").content];
  cluster.editConfig(DEFAULTS, { [MEMORY]: "1g", "spark.mine": undefined, "spark.my.token": "by-hand" });
  cluster.editConfig(DEFAULTS, { [OPTIONS]: defaults[OPTIONS].replace(" -Da=1", "") });
  cluster.editConfig("spark2-env", { content: env.replace("A=1", "A=by-hand") });
  cluster.removeScript("a");
  cluster.setTags({ team: "other" });
  cluster.setGatewayPassword("Set-by-hand-99");
  await cluster.resize(4);

  const observed = await stack.refresh();
  expect(observed).toStrictEqual({
    ...desired,
    settings: { ...desired.settings, ...sparkDefaults({ [MEMORY]: "1g" }) },
    additions: { [DEFAULTS]: {}, "spark2-env": {} },
    scripts: { b: desired.scripts.b },
    scriptOrder: ["b"],
    tags: { team: "other" },
    gateway: { username: "admin", password: "(changed outside Pulumi)" },
    workers: { count: 4 },
  });
  expect(await stack.refresh()).toStrictEqual(observed);

  await stack.up();
  expect([cluster.config(DEFAULTS), cluster.config("spark2-env").content]).toEqual([defaults, env]);
  expect(persisted(cluster)).toEqual(["a(1)", "b()"]);
  expect(await stack.refresh()).toStrictEqual(desired);
});

test("autoscale that was switched on by hand is found and switched off", async () => {
  const stack = await deploy(azure());
  stack.cluster.setAutoscale({ capacity: { minInstanceCount: 3, maxInstanceCount: 9 } });
  expect((await stack.refresh()).workers).toEqual({ autoscale: { min: 3, max: 9 } });
  await stack.up();
  expect(stack.writes()).toEqual(["POST autoscale"]);
});

test("a value left by an update that failed is not shown, since it may have been a secret there", async () => {
  const stack = await deploy(azure());
  azure().faults.set("restartFails");
  await stack.failure({ settings: sparkDefaults({ [MEMORY]: "was-secret" }) });
  expect((await stack.refresh()).settings).toEqual({ [DEFAULTS]: {} });
});

test("a gateway that is out of reach is a warning, and ARM's drift is still found", async () => {
  const stack = await everything();
  await stack.cluster.resize(3);
  azure().faults.set("gatewayUnreachable");
  stack.timing = { contact: 100 };
  expect(await stack.refresh()).toEqual({ ...stack.desired, workers: { count: 3 } });
  expect(codes(stack.warnings)).toEqual(["gateway-unreachable"]);
});

test("a cluster that is gone is reported so, also when another has its name", async () => {
  const stack = await deploy(azure());
  stack.cluster.delete();
  expect((await stack.failure()).code).toBe("cluster-gone");
  expect(await stack.refresh()).toBeUndefined();
  await azure().createCluster("group", stack.cluster.name);
  stack.previous = stack.desired;
  expect(await stack.refresh()).toBeUndefined();
});
