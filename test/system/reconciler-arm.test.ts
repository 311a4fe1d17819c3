import { describe, expect, test } from "vitest";
import { codes, deploy, persisted, runsAfterCreate, scripts, sparkDefaults, useAzure } from "../support/reconciler";

const azure = useAzure();
const instances = (count) => ({ settings: sparkDefaults({ "spark.executor.instances": String(count) }) });
const withoutTags = (writes) => writes.filter((write) => write !== "PATCH cluster");
const SETTINGS = ["PUT cluster", "POST requests"];
const SCHEDULE = { timeZone: "UTC", schedule: [{ days: ["Friday", "Monday"], time: "08:00", count: 4 }] };

describe("workers", () => {
  test.each([
    [{ count: 3 }, { count: 5 }, ["POST resize", ...SETTINGS]],
    [{ count: 5 }, { count: 3 }, [...SETTINGS, "POST resize"]],
    [{ count: 3 }, { autoscale: { min: 3, max: 6 } }, ["POST autoscale", ...SETTINGS]],
    [{ count: 8 }, { autoscale: { min: 3, max: 6 } }, [...SETTINGS, "POST autoscale"]],
    [{ autoscale: { min: 3, max: 6 } }, { count: 4 }, ["POST autoscale", "POST resize", ...SETTINGS]],
    [{ autoscale: { min: 3, max: 6 } }, { autoscale: SCHEDULE }, [...SETTINGS, "POST autoscale"]],
  ])("from %j to %j", async (from, to, writes) => {
    const stack = await deploy(azure(), { workers: from, ...instances(1) });
    await stack.up({ workers: to, ...instances(2) });
    expect(stack.writes()).toEqual(writes);
    if (to.count) expect([stack.cluster.workerCount, stack.cluster.autoscale ?? null]).toEqual([to.count, null]);
    expect(await stack.refresh()).toEqual(stack.desired);
  });

  test("are Azure's to count under autoscale", async () => {
    const stack = await deploy(azure(), { workers: { autoscale: { min: 3, max: 6 } } });
    await stack.cluster.autoscaleStep(5);
    expect(await stack.refresh()).toEqual(stack.desired);
    await stack.up();
    expect(stack.writes()).toEqual([]);
  });
});

test("a new gateway password is set before Ambari is called", async () => {
  const stack = await deploy(azure());
  await stack.up({ gateway: { username: "admin", password: "Another-Horse-43" }, ...instances(2) });
  expect(stack.writes()).toEqual(["POST updateGatewaySettings", ...SETTINGS]);
  expect(stack.cluster.gatewayPassword).toBe("Another-Horse-43");
});

describe("tags", () => {
  const numbered = (length) => Object.fromEntries(Array.from({ length }, (_, index) => [`cost-centre-${index}`, "1"]));

  test("are added, changed and removed, and other people's stay", async () => {
    const stack = await deploy(azure(), { tags: { keep: "1", Change: "1", drop: "1" } });
    stack.cluster.setTags({ ...stack.cluster.tags, theirs: "1" });
    await stack.up({ tags: { keep: "1", change: "2", constructor: "3" } });
    expect(stack.cluster.tags).toEqual({ keep: "1", change: "2", constructor: "3", theirs: "1" });
  });

  test("of a run that failed are removed by the next, without the gateway", async () => {
    const stack = await deploy(azure());
    azure().faults.set("gatewayUnreachable");
    stack.timing = { contact: 100 };
    azure().faults.set("operationFails", { times: 1 });
    const many = numbered(30);
    await stack.failure({ tags: many, ...scripts(azure(), {}), workers: { count: 3 } });
    expect(Object.values(stack.cluster.tags).every((value) => value.length <= 256)).toBe(true);
    expect(stack.cluster.tags).toMatchObject(many);
    await stack.up({ tags: {} });
    expect(stack.cluster.tags).toEqual({});
  });

  test("as many as a preview allows leave room to change a script", async () => {
    const stack = await deploy(azure(), { tags: numbered(48), ...scripts(azure(), { libs: "1" }) });
    await stack.up(scripts(azure(), { libs: "2" }));
    expect(persisted(stack.cluster)).toEqual(["libs(2)"]);
    expect(stack.cluster.tags).toEqual(numbered(48));
  });

  test("that leave the journal no room stop the update before it writes, and say what to take off", async () => {
    const stack = await deploy(azure(), { tags: numbered(48), ...scripts(azure(), { libs: "1" }) });
    stack.cluster.setTags({ ...stack.cluster.tags, policy: "1", owner: "1" });
    const { code, message } = await stack.failure(scripts(azure(), { libs: "2" }));
    expect(code).toBe("too-many-tags");
    expect(message).toMatch(/needs 51 tags .* 2 that others have set, .* Take 1 off/);
    expect(stack.writes()).toEqual([]);
    await stack.up({ tags: numbered(47) });
    expect(persisted(stack.cluster)).toEqual(["libs(2)"]);
  });

  test("never keep the old version of a failed script from being persisted again", async () => {
    // The journal of this name fills one tag, to within less than the mark of a failure.
    const name = "n".repeat(150);
    const stack = await deploy(azure(), { tags: numbered(48), ...scripts(azure(), { [name]: "1" }) });
    stack.cluster.setTags({ ...stack.cluster.tags, policy: "1" });
    azure().faults.set("scriptFails", { times: 1 });
    await stack.failure(scripts(azure(), { [name]: "2" }));
    expect(persisted(stack.cluster)).toEqual([`${name}(1)`]);
  });

  test("with a newer journal are refused", async () => {
    const stack = await deploy(azure());
    stack.cluster.setTags({ "hidden-pulumi-hdinsight-spark-0": Buffer.from('{"format":2}').toString("base64url") });
    expect((await stack.failure({ tags: { a: "1" } })).code).toBe("record-too-new");
  });
});

describe("scripts", () => {
  test.each([
    ["appended", { a: "1", b: "1", c: "1", d: "1" }, ["d(1)"]],
    ["put first", { d: "1", a: "1", b: "1", c: "1" }, ["d(1)"]],
    ["changed", { a: "1", b: "2", c: "1" }, ["b(2)"]],
    ["reordered", { c: "1", b: "1", a: "1" }, []],
    ["removed", { a: "1", c: "1" }, []],
  ])("%s: only what is new runs, and the order is right", async (_name, after, runs) => {
    azure().faults.set("longScriptIds");
    azure().faults.set("pagedLists");
    const stack = await deploy(azure(), scripts(azure(), { a: "1", b: "1", c: "1" }));
    await stack.up(scripts(azure(), after));
    expect(persisted(stack.cluster)).toEqual(Object.entries(after).map(([name, value]) => `${name}(${value})`));
    expect(runsAfterCreate(stack.cluster)).toEqual(runs);
    expect(stack.cluster.tags).toEqual({});
    expect(azure().faults.fired("pagedLists")).toBeGreaterThan(0);
  });

  test("run again to keep the order if Azure's history has forgotten them", async () => {
    const stack = await deploy(azure(), scripts(azure(), { a: "1", b: "1" }));
    azure().world.state.clusters[stack.cluster.name.toLowerCase()].history = [];
    await stack.up(scripts(azure(), { a: "2", b: "1" }));
    expect(runsAfterCreate(stack.cluster)).toEqual(["a(2)", "b(1)"]);
    expect(persisted(stack.cluster)).toEqual(["a(2)", "b(1)"]);
  });

  test("come before new workers and settings, and are undone after the settings", async () => {
    const stack = await deploy(azure());
    const libraries = scripts(azure(), { libs: { parameters: "v1", undoParameters: "none" } });
    await stack.up({ ...libraries, ...instances(3), workers: { count: 3 } });
    expect(withoutTags(stack.writes())).toEqual(["POST executeScriptActions", "POST resize", ...SETTINGS]);
    await stack.up({ ...scripts(azure(), {}), ...instances(4) });
    expect(withoutTags(stack.writes())).toEqual(["DELETE libs", ...SETTINGS, "POST executeScriptActions"]);
    expect(runsAfterCreate(stack.cluster)).toEqual(["libs(v1)", "libs(none)"]);
    expect(persisted(stack.cluster)).toEqual([]);
  });

  test("that are renamed are not undone", async () => {
    const script = { ...scripts(azure(), { libs: "v1" }).scripts.libs, undoParameters: "none" };
    const stack = await deploy(azure(), scripts(azure(), { old: script }));
    await stack.up(scripts(azure(), { renamed: script }));
    expect(runsAfterCreate(stack.cluster)).toEqual(["renamed(v1)"]);
  });

  test("of other people stay", async () => {
    const stack = await deploy(azure(), scripts(azure(), { theirs: "1", mine: "1" }));
    stack.previous = { ...stack.desired, ...scripts(azure(), { mine: "1" }) };
    await stack.up(scripts(azure(), { other: "1" }));
    expect(persisted(stack.cluster)).toEqual(["theirs(1)", "other(1)"]);
  });

  describe("behind a signed link", () => {
    async function signed(account) {
      azure().addResourceGroup("links");
      azure().addStorageAccount({ name: account, resourceGroup: "links" });
      azure().putBlob(account, "scripts", "stage.sh", "true");
      const link = () =>
        scripts(azure(), { libs: { uri: azure().signedUrl(account, "scripts", "stage.sh"), undoParameters: "none" } });
      const stack = await deploy(azure(), link());
      azure().rotateKeys(account);
      return { stack, link };
    }

    test("get the new link when it is rotated, so that a later worker can fetch them", async () => {
      const { stack, link } = await signed("rotated");
      await stack.up({ ...link(), workers: { count: 3 } });
      expect(stack.cluster.persistedScripts[0].uri).toBe(link().scripts.libs.uri);
      expect(stack.cluster.workerCount).toBe(3);
    });

    test("can be removed when the link has died", async () => {
      const { stack } = await signed("dead");
      await stack.up(scripts(azure(), {}));
      expect(codes(stack.warnings)).toEqual(["script-not-undone"]);
      expect(persisted(stack.cluster)).toEqual([]);
    });
  });
});
