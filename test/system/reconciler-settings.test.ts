import { describe, expect, test } from "vitest";
import {
  codes,
  createCluster,
  DEFAULTS,
  deploy,
  HIVE_PASSWORD,
  MEMORY,
  OPTIONS,
  RECORD,
  restarted,
  scripts,
  sparkDefaults,
  useAzure,
} from "../support/reconciler";

const azure = useAzure();
const CLASS_PATH = "spark.driver.extraClassPath";
const memory = (value, more = {}) => ({ settings: { ...sparkDefaults({ [MEMORY]: value }), ...more } });

describe("the first run", () => {
  test("writes and restarts nothing that came with the create request", async () => {
    const stack = await deploy(azure(), {
      ...memory("5120m", { "hive-site": { [HIVE_PASSWORD]: "first-password" } }),
      ...scripts(azure(), { a: "1", b: "2" }),
      additions: sparkDefaults({ [CLASS_PATH]: "/libs/*" }),
      tags: { team: "data" },
    });
    expect(stack.writes()).toEqual([]);
    expect(stack.warnings).toEqual([]);
    expect(Object.keys(JSON.parse(stack.cluster.persist[RECORD]).claims[DEFAULTS])).toEqual([MEMORY, CLASS_PATH]);
  });

  test("repairs what Azure overwrote, and later goes back to Azure's value", async () => {
    const stack = await createCluster(azure());
    stack.cluster.editConfig(DEFAULTS, { [MEMORY]: "999m" });
    await stack.up();
    expect(stack.cluster.config(DEFAULTS)[MEMORY]).toBe("5120m");
    await stack.up({ settings: {} });
    expect(stack.cluster.config(DEFAULTS)[MEMORY]).toBe("999m");
  });

  test("writes to spark3 types on a cluster that has those and dropped ours", async () => {
    azure().faults.set("spark3Types");
    const stack = await deploy(azure(), { additions: { "livy2-env": { content: "export A=1" } } });
    expect(stack.cluster.config("spark3-defaults")[MEMORY]).toBe("5120m");
    expect(stack.cluster.contentFile("livy3-env")).toContain("\nexport A=1\n");
    expect([restarted(stack.cluster), stack.cluster.staleServices]).toEqual([["SPARK3"], []]);
    expect(await stack.refresh()).toEqual(stack.desired);
  });

  test("of a replacement does not go by the old cluster's state", async () => {
    const old = await deploy(azure(), {
      tags: { old: "1" },
      ...scripts(azure(), { gone: { undoParameters: "undo" } }),
    });
    const stack = await createCluster(azure(), memory("6144m"));
    stack.previous = old.desired;
    await stack.up();
    expect(stack.writes()).toEqual([]);
  });
});

describe("a setting", () => {
  test("costs one write and one request for the clients, and touches no other key", async () => {
    const stack = await deploy(azure());
    const before = stack.cluster.config(DEFAULTS);
    await stack.up(memory("6144m"));
    expect(stack.writes()).toEqual(["PUT cluster", "POST requests"]);
    expect(stack.cluster.config(DEFAULTS)).toEqual({ ...before, [MEMORY]: "6144m" });
    expect(stack.cluster.configVersions(DEFAULTS).at(-1).note).toBe(`Pulumi stack etl/prod: ${MEMORY}`);
    expect(stack.cluster.restarts.map(({ components }) => components)).toEqual([["SPARK2_CLIENT"]]);
    expect(stack.cluster.staleClients).toEqual([]);
  });

  test("that is taken out returns to its shipped value, also one that HDInsight computed", async () => {
    const stack = await deploy(azure(), { workers: { count: 5 }, settings: {} });
    const shipped = stack.cluster.config(DEFAULTS);
    await stack.up({ settings: sparkDefaults({ "spark.executor.instances": "9", constructor: "new" }) });
    await stack.up({ settings: sparkDefaults({ "spark.executor.instances": "11", constructor: "new" }) });
    await stack.up({ settings: {} });
    expect(stack.cluster.config(DEFAULTS)).toEqual(shipped);
    expect(shipped["spark.executor.instances"]).toBe("5");
  });

  test("from the create request returns to the stack's default, or goes", async () => {
    const stack = await deploy(azure(), {
      settings: sparkDefaults({ "spark.yarn.queue": "mine", "spark.mine": "1" }),
      additions: sparkDefaults({ [CLASS_PATH]: "/libs/*" }),
    });
    await stack.up({ settings: {}, additions: {} });
    expect(stack.cluster.config(DEFAULTS)).toEqual(
      (await createCluster(azure(), { settings: {} })).cluster.config(DEFAULTS),
    );
  });

  test("that was given up is somebody else's again", async () => {
    const stack = await deploy(azure());
    await stack.up({ settings: {} });
    stack.cluster.editConfig(DEFAULTS, { [MEMORY]: "1g" });
    await stack.up();
    expect(stack.writes()).toEqual([]);
  });

  test("keeps the type's attributes and passwords", async () => {
    const stack = await deploy(azure());
    await stack.up(memory("5120m", { "core-site": { a: "1" }, "hive-site": { b: "2" } }));
    expect(stack.cluster.configVersions("core-site").at(-1).attributes).toEqual({ final: { "fs.defaultFS": "true" } });
    expect(stack.cluster.config("hive-site")).toMatchObject({ b: "2", [HIVE_PASSWORD]: "default-hive-password" });
  });

  test("of a type that the cluster lacks is refused before anything changes", async () => {
    const stack = await deploy(azure());
    const error = await stack.failure({ ...memory("1g", { "yarn-sight": { a: "1" } }), workers: { count: 4 } });
    expect(error.code).toBe("type-not-on-cluster");
    expect(error.message).toMatch(/Did you mean "yarn-site"\? It has: .*spark2-defaults/);
    expect(stack.writes()).toEqual([]);
  });
});

test("additions follow the shipped values, and leave other people's when they go", async () => {
  const stack = await deploy(azure());
  const { cluster } = stack;
  const [shipped, env] = [cluster.config(DEFAULTS), cluster.config("spark2-env").content];
  const additions = (n) => ({
    ...sparkDefaults({ [OPTIONS]: `-Dmine=${n}`, "spark.extraListeners": `my.Listener${n}` }),
    "spark2-env": { content: `export MINE=${n}` },
  });
  await stack.up({ additions: additions(1) });
  await stack.up({ additions: additions(2) });
  expect(cluster.config(DEFAULTS)[OPTIONS]).toBe(`${shipped[OPTIONS]} -Dmine=2`);
  expect(cluster.config(DEFAULTS)["spark.extraListeners"]).toBe(`${shipped["spark.extraListeners"]},my.Listener2`);
  expect(cluster.config("spark2-env").content.replace(env, "")).toMatch(/^\n# BEGIN .*\nexport MINE=2\n# END .*\n$/);

  cluster.editConfig(DEFAULTS, { [OPTIONS]: `${cluster.config(DEFAULTS)[OPTIONS]} -Dtheirs` });
  await stack.up();
  expect(stack.writes()).toEqual([]);
  await stack.up({ additions: {} });
  expect(cluster.config(DEFAULTS)).toEqual({ ...shipped, [OPTIONS]: `${shipped[OPTIONS]} -Dtheirs` });
  expect(cluster.config("spark2-env").content).toBe(env);
});

describe("a password in Ambari", () => {
  const hive = (password) => memory("5120m", { "hive-site": { [HIVE_PASSWORD]: password } });

  test("is written when it is rotated, and only then", async () => {
    const stack = await deploy(azure(), hive("first-password"));
    await stack.up(hive("second-password"));
    expect(stack.writes()).toEqual(["PUT cluster", ...Array(4).fill("POST requests")]);
    expect(stack.cluster.config("hive-site")[HIVE_PASSWORD]).toBe("second-password");
    expect(stack.cluster.restarts.at(-1).services).toEqual(["HIVE"]);
    await stack.up();
    expect(stack.writes()).toEqual([]);
    expect(await stack.refresh()).toEqual(stack.desired);
  });

  test("that replaced a shipped one gives way to it again", async () => {
    const stack = await deploy(azure());
    await stack.up(hive("my-password"));
    await stack.up(memory("5120m"));
    expect(stack.cluster.config("hive-site")[HIVE_PASSWORD]).toBe("default-hive-password");
  });
});

describe("restarts", () => {
  const SERVER_EDIT = memory("6144m", { "spark2-env": { mine: "1" } });

  test("leave a service alone that somebody else made stale", async () => {
    const stack = await deploy(azure());
    stack.cluster.editConfig("hive-site", { theirs: "1" });
    await stack.up(memory("5120m", { "yarn-site": { mine: "1" } }));
    expect(restarted(stack.cluster)).toEqual(["MAPREDUCE2", "YARN"]);
    expect(stack.cluster.staleServices).toEqual(["HIVE"]);
  });

  test("include a service that our edit needs, although it was stale already", async () => {
    const stack = await deploy(azure());
    stack.cluster.editConfig("spark2-env", { theirs: "1" });
    await stack.up(SERVER_EDIT);
    expect(stack.cluster.staleServices).toEqual([]);
  });

  test("that are deferred stay owed, and take in nobody else's", async () => {
    const stack = await deploy(azure());
    await stack.up({ ...SERVER_EDIT, restart: "deferred" });
    await stack.up({ tags: { a: "1" } });
    expect(stack.warnings).toMatchObject([{ code: "restart-deferred", fields: { services: ["Spark", "Livy"] } }]);
    expect(stack.cluster.restarts).toEqual([]);
    stack.cluster.editConfig("yarn-env", { theirs: "1" });
    await stack.up({ restart: "automatic" });
    expect(stack.cluster.staleServices).toEqual(["YARN"]);
  });

  test("that somebody has made by hand are not made again", async () => {
    const stack = await deploy(azure());
    await stack.up({ ...SERVER_EDIT, restart: "deferred" });
    stack.cluster.restartStale();
    await stack.up({ restart: "automatic" });
    expect(stack.writes()).toEqual([]);
  });

  test("are not made, with a warning, for a type that no service reads", async () => {
    const stack = await deploy(azure());
    stack.timing = { lag: 200 };
    await stack.up(memory("5120m", { "cluster-env": { a: "1" } }));
    expect(stack.writes()).toEqual(["PUT cluster"]);
    expect(codes(stack.warnings)).toEqual(["restart-not-asked"]);
  });
});

describe("the record", () => {
  test("holds no value", async () => {
    const stack = await deploy(azure());
    await stack.up({
      settings: { ...sparkDefaults({ "spark.key": "value-one" }), "hive-site": { [HIVE_PASSWORD]: "value-two" } },
      additions: { ...sparkDefaults({ [OPTIONS]: "-Dkey=value-three" }), "spark2-env": { content: "value-four" } },
    });
    const saved = stack.calls().filter(({ path }) => path.endsWith("/persist"));
    expect(saved.length).toBeGreaterThan(0);
    expect(JSON.stringify([saved, stack.progress])).not.toMatch(/value-|default-hive-password/);
  });

  test.each([
    ['{"format":2}', "record-too-new", "Upgrade"],
    ["{oops", "record-damaged", "Clear it"],
  ])("%s is refused", async (text, code, advice) => {
    const stack = await deploy(azure());
    azure().world.state.clusters[stack.cluster.name.toLowerCase()].ambari.persist[RECORD] = text;
    await expect(stack.refresh()).rejects.toMatchObject({ code });
    expect(await stack.failure(memory("1g"))).toMatchObject({ code, message: expect.stringContaining(advice) });
    expect(stack.writes()).toEqual([]);
  });
});
