// What Azure is asked ahead of a create.
import { describe, expect, test } from "vitest";
import { awaitName, preflight } from "../../src/live";
import { jar } from "../support/archives";
import { deploymentFor, fails, smallest, succeeds } from "../support/project";
import { useAzure } from "../support/reconciler";

describe("a create", () => {
  const azure = useAzure();
  let serial = 0;

  async function ask(region: object, more = {}, replaced?) {
    const location = more.location ?? `region${++serial}`;
    azure().setRegion(location, region);
    const warnings = [];
    const create = {
      ...{ subscriptionId: azure().subscriptionId, resourceGroupName: "group", clusterName: "new", location },
      ...{ sparkVersion: "3.3", cores: 40, mostCores: 40 },
      vmSizes: { head: "E4ads_v5", workers: "Standard_E8ads_v5", zookeeper: "Standard_D2ads_v5" },
      ...more,
    };
    const options = { settings: {}, env: azure().env, progress() {}, warn: (each) => warnings.push(each.code) };
    const obstacles = await preflight(create, replaced, { ...options, timing: { retry: 100 } });
    return { errors: obstacles.map(({ code, path }) => `${path} ${code}`), warnings, create, options };
  }

  test.each([
    ["that fits exactly passes", { coreLimit: 40 }, {}, [], []],
    ["past the quota is refused", { coreLimit: 39 }, {}, ["workers quota-exceeded"], []],
    ["that only autoscale takes past it gets a warning", { coreLimit: 40 }, { mostCores: 48 }, [], ["quota-exceeded"]],
    [
      "of a size that the region lacks is refused",
      { lacksSizes: ["Standard_E4ads_v5"] },
      {},
      ["head.vmSize not-in-region"],
      [],
    ],
    ["of a version that it lacks is refused", { lacksVersions: ["5.1"] }, {}, ["sparkVersion not-in-region"], []],
  ])("%s", async (_, region, more, errors, warnings) => {
    expect(await ask(region, more)).toMatchObject({ errors, warnings });
  });

  test("gets the cores and the name of the cluster that it replaces, and no other's", async () => {
    const cluster = await azure().createCluster("group", "old");
    const used = cluster.arm.properties.quotaInfo.coresUsed;
    const same = { location: "eastus", cores: used, mostCores: used };
    const old = { resourceGroupName: "group", clusterName: "old" };
    expect((await ask({ coreLimit: used }, { ...same, clusterName: "OLD" }, old)).errors).toEqual([]);
    expect((await ask({ coreLimit: used }, same, old)).errors).toEqual([]);
    expect((await ask({ coreLimit: used }, same)).errors).toEqual(["workers quota-exceeded"]);
    expect((await ask({}, { clusterName: "old", resourceGroupName: "other" })).errors).toEqual([
      "clusterName name-taken",
    ]);

    const { create, options } = await ask({}, { clusterName: "old" });
    await expect(awaitName(create, options)).rejects.toThrow(/not in this stack's state.*az hdinsight delete/);
  });

  test("that Azure does not answer for gets a warning", async () => {
    azure().faults.set("regionSilent");
    expect(await ask({ coreLimit: 1 })).toMatchObject({ errors: [], warnings: ["create-unchecked"] });
  });
});

describe.concurrent("on the engine", () => {
  test("a replacement that lacks quota deletes nothing, and one that has it waits for the name", async (context) => {
    const { azure, project, stack } = await deploymentFor(context);
    azure.setRegion("westeurope", { coreLimit: 40 });
    project.declare(smallest());
    await succeeds(stack.up());
    const { clusterId } = azure.cluster();

    project.declare({ ...smallest(), workers: { vmSize: "Standard_E16ads_v5", count: 3 } });
    context.expect(await fails(stack.up())).toMatch(/needs 56 cores, and 40 of the 40 .*\[quota-exceeded]/);
    context.expect(azure.cluster().clusterId).toBe(clusterId);

    azure.faults.set("nameHeld", { checks: 3 });
    project.declare({ ...smallest(), workers: { vmSize: "Standard_E16ads_v5", count: 2 } });
    await succeeds(stack.up());
    context.expect([azure.faults.fired("nameHeld"), azure.cluster().clusterId === clusterId]).toEqual([1, false]);
  });

  test("under a SAS policy, libraries are refused on Gen2 and work from a staging account", async (context) => {
    const { azure, project, stack } = await deploymentFor(context);
    project.write("a.jar", jar("acme/A"));
    const declare = (more: object) =>
      project.declare({ ...smallest(), libraries: { jars: ["a.jar"] }, storage: { sasExpirationDays: 7, ...more } });
    declare({});
    context.expect(await fails(stack.preview())).toMatch(/separateStaging.*\[storage-sas-policy]/);
    declare({ separateStaging: true });
    await succeeds(stack.up());
    await azure.cluster().resize(3);
    context.expect(azure.cluster().persistedScripts).toMatchObject([{ uri: context.expect.stringMatching(/\.sh$/) }]);
  });
});
