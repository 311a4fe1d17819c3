import * as pulumi from "@pulumi/pulumi";
import { describe, expect, test } from "vitest";
import { SparkCluster } from "../../../src";
import { Checks } from "../../../src/component/checks";
import { requestEdits } from "../../../src/component/children/request-edits";
import { applyTransform } from "../../../src/component/children/transform";
import { resolveInput } from "../../../src/component/inputs";
import { argsWith, declare, startRun } from "./mocks";

const ZRS = { name: "Standard_ZRS" };

async function applied(transform) {
  const checks = new Checks("SparkCluster", "etl");
  const child = {
    name: "data",
    args: { sku: { name: "Standard_LRS" }, kind: "StorageV2", location: "here" },
    opts: {},
  };
  const spec = applyTransform(transform, child, "transform.storageAccount", checks);
  await checks.finish();
  return { ...spec, codes: checks.problems.map(({ code }) => code) };
}

describe("a transform", () => {
  test.each([
    ["changes its arguments", (args) => void (args.sku = ZRS)],
    ["is an assignment", (args) => (args.sku = ZRS)],
    ["returns a copy", (args) => ({ ...args, sku: ZRS })],
    ["returns props and opts, as Pulumi's do", (args, opts) => ({ props: { ...args, sku: ZRS }, opts })],
    ["is async and waits for nothing", async (args) => void (args.sku = ZRS)],
  ])("works if it %s", async (_, transform) => {
    expect(await applied(transform)).toMatchObject({ args: { sku: ZRS, kind: "StorageV2" }, codes: [] });
  });

  test.each([
    ["returns a part", () => ({ sku: ZRS })],
    ["returns a copy later", async (args) => ({ ...args, sku: ZRS })],
    ["makes its change later", (args) => Promise.resolve().then(() => void (args.sku = ZRS))],
    ["never ends", () => new Promise(() => {})],
    ["makes its change in an apply", (args) => pulumi.output(ZRS).apply((sku) => (args.sku = sku))],
  ])("is refused if it %s", async (_, transform) => {
    expect((await applied(transform)).codes).toEqual(["transform-ignored"]);
  });

  test("that throws has the frames of the user's code in its error", async () => {
    await startRun();
    const inTheProgram = () => JSON.parse("{");
    const transformations = [({ type }) => (type.endsWith("StorageAccount") ? inTheProgram() : undefined)];
    expect(() => new SparkCluster("etl", argsWith(), { transformations })).toThrow(
      expect.objectContaining({ stack: expect.stringContaining("inTheProgram") }),
    );
  });
});

describe("an edit of the request", () => {
  const staging = { name: "stage-libraries", uri: "https://a", parameters: "" };
  const request = () => ({
    properties: {
      computeProfile: {
        roles: ["headnode", "workernode", "zookeepernode"].map((name) => ({
          name,
          targetInstanceCount: 2,
          scriptActions: [{ ...staging }],
        })),
      },
    },
  });
  const managed = [
    { path: ["properties", "computeProfile", "roles", 1, "targetInstanceCount"], argument: "workers.count" },
  ];
  const ROLES = "transform.cluster: properties.computeProfile.roles";

  async function edits(change) {
    const [checks, after] = [new Checks("SparkCluster", "etl"), request()];
    change(after.properties.computeProfile.roles, after);
    const values = await requestEdits({ request: request(), managed }, after, checks);
    return { values, refused: checks.problems.map(({ fields }) => fields.argument) };
  }

  test.each([
    ["the worker count", (roles) => (roles[1].targetInstanceCount = 5), "workers.count"],
    [
      "the count, with the roles in another order",
      (roles) => (roles.reverse()[1].targetInstanceCount = 5),
      "workers.count",
    ],
    ["all that holds the count", (_, all) => delete all.properties.computeProfile, "workers.count"],
    ["the component's script", (roles) => (roles[0].scriptActions[0].parameters = "x"), "scriptActions and libraries"],
  ])("is refused for %s", async (_, change, argument) => {
    expect((await edits(change)).refused).toEqual([argument]);
  });

  test("is the same wherever a script or a role is put", async () => {
    const [script, edge] = [{ name: "own" }, { name: "edgenode" }];
    const values = { [`${ROLES}[0].scriptActions`]: [script], [`${ROLES}[3]`]: edge };
    for (const put of ["push", "unshift"]) {
      const found = await edits((roles) => [roles[0].scriptActions[put](script), roles[put](edge)]);
      expect(found).toEqual({ values, refused: [] });
    }
  });
});

test("mocks that only echo their inputs give a usable storageUri", async () => {
  const call = ({ inputs }) => inputs;
  await pulumi.runtime.setMocks({ newResource: ({ name, inputs }) => ({ id: name, state: inputs }), call });
  const spark = new SparkCluster("etl", argsWith({ location: "westeurope", storage: { kind: "blob" } }));
  await resolveInput(spark.endpoints);
  expect((await resolveInput(spark.storageUri)).value).toBe("wasbs://container@etldata.blob.core.windows.net");
});

test("a sovereign cloud is told by the region too", async () => {
  const { spark } = await declare({ location: "USGov Virginia" });
  expect((await resolveInput(spark.storageUri)).value).toMatch(/\.dfs\.core\.usgovcloudapi\.net$/);
});
