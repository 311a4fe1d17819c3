import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as pulumi from "@pulumi/pulumi";
import { describe, expect, test } from "vitest";
import { packageSchema } from "../../scripts/plugin/schema";
import { Source } from "../../scripts/plugin/source";
import { resolveInput } from "../../src/component/inputs";
import { assertLoginArrived } from "../../src/plugin/login";
import { asTransforms } from "../../src/plugin/overrides";
import { withoutDefaults } from "../../src/plugin/schema";
import { folderWith } from "../support/libraries";
import { startRun } from "./component/mocks";

const schema = JSON.parse(readFileSync(join(__dirname, "../../plugin/schema.json"), "utf8"));

test("every argument and output has a description", () => {
  const bare = Object.entries({ ...schema.types, ...schema.resources }).flatMap(
    ([type, { properties, inputProperties }]) =>
      Object.entries({ ...properties, ...inputProperties }).flatMap(([name, { description }]) =>
        description ? [] : [`${type}.${name}`],
      ),
  );
  expect(bare).toEqual([]);
});

describe("overrides", () => {
  const apply = (args, patch) => (asTransforms("etl", { cluster: patch }).cluster(args, {}, "etl"), args);

  test("merge maps by key and lists by name, and replace all else", async () => {
    const args = { a: { b: 1, c: [1] }, roles: [{ name: "head" }, { name: "worker", n: 1 }] };
    expect(apply(args, { a: { c: [2], d: { e: 3 } }, roles: { worker: { m: 2 } } })).toEqual({
      a: { b: 1, c: [2], d: { e: 3 } },
      roles: [{ name: "head" }, { name: "worker", n: 1, m: 2 }],
    });
    const { tags } = apply({ tags: pulumi.secret({ a: "1" }) }, { tags: { b: "2" } });
    expect(await resolveInput(tags)).toEqual({ isKnown: true, isSecret: true, value: { a: "1", b: "2" } });
  });

  test("are refused where they would do nothing", () => {
    expect(() => apply({ roles: [{ name: "head" }] }, { roles: { edge: {} } })).toThrow(
      /overrides.cluster.roles.edge: .*one of: head/,
    );
    expect(() => apply({}, "Cool")).toThrow(/overrides.cluster: must be a map/);
  });
});

test("a default that an SDK has filled in counts as not given, but a setting of that name does", () => {
  const { inputProperties: properties } = schema.resources["hdinsight-spark:index:SparkCluster"];
  const workload = { concurrentApps: 4, queues: { a: { concurrentApps: 1 }, b: { concurrentApps: 4 } } };
  const args = { restart: "automatic", workload, sparkEnv: { restart: "automatic" } };
  expect(withoutDefaults(args, { properties }, schema)).toEqual({
    workload: { queues: { a: {}, b: { concurrentApps: 4 } } },
    sparkEnv: { restart: "automatic" },
  });
});

test("a provider that arrives without its login fails the run", async () => {
  await startRun();
  const bare = new (class extends pulumi.ProviderResource {})("other", "bare");
  expect(() => assertLoginArrived({ providers: { "azure-native": bare } })).toThrow(/no other is used/);
});

test("a component that is added appears in the schema, with exact types", () => {
  const folder = folderWith({
    "index.ts": `import * as pulumi from "@pulumi/pulumi";
      export interface PoolArgs {
        /** How large.\n * @default "small" */ size?: "small" | "large";
        password: pulumi.Input<string>;
      }
      export class Pool extends pulumi.ComponentResource {
        /** Where. */ readonly url: pulumi.Output<string>;
        constructor(name: string, args: PoolArgs) { super(); }
      }`,
  });
  const { resources, types } = packageSchema(schema, new Source(join(folder, "index.ts")));
  expect(resources["hdinsight-spark:index:Pool"]).toMatchObject({
    inputProperties: { size: { default: "small", plain: true }, password: { type: "string", secret: true } },
    requiredInputs: ["password"],
    properties: { url: { type: "string", description: "Where." } },
  });
  expect(types["hdinsight-spark:index:PoolSize"].enum.map(({ value }) => value)).toEqual(["large", "small"]);
});
