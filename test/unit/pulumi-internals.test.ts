// Each reach into Pulumi's insides, against the installed SDK. The engine's own are held by tests that run it:
// FAILED_CREATE and partialFailure by `full/recovery.test.ts`, ENGINE_DECIDES and DYNAMIC_HOST by `system/edits.test.ts`,
// receiveConfig by `full/languages.test.ts`.
import { readFileSync } from "node:fs";
import { Provider } from "@pulumi/azure-native/provider";
import * as pulumi from "@pulumi/pulumi";
import { getEngine } from "@pulumi/pulumi/runtime/settings";
import { expect, test } from "vitest";
import * as internals from "../../src/common/pulumi-internals";
import { resolveInput } from "../../src/component/inputs";
import { startRun } from "./component/mocks";

const hostSource = readFileSync(require.resolve("@pulumi/pulumi/cmd/dynamic-provider"), "utf8");

test("UNKNOWN is the SDK's", () => {
  expect(internals.UNKNOWN).toBe(pulumi.runtime.unknownValue);
});

test("dynamicType is the type that the SDK gives a dynamic resource", async () => {
  class Guard extends pulumi.dynamic.Resource {}
  await startRun();
  const guard = new Guard({ create: async () => ({ id: "1" }) }, "a", {}, {}, "hdinsight-spark", "Guard");
  expect((await resolveInput(guard.urn)).value).toContain(`${internals.dynamicType("guard")}::a`);
});

test("the host loads a stub's handler, and reads a partial failure's fields", () => {
  const [[key, source]] = Object.entries(internals.dynamicStub("guard"));
  const exported = {};
  new Function("exports", source)(exported);
  expect(Object.keys(exported.handler())).toEqual(
    expect.arrayContaining(["check", "diff", "create", "update", "read"]),
  );
  expect(hostSource).toContain(`providerKey = "${key}"`);
  expect(hostSource).toContain(".handler()");
  for (const field of Object.keys(internals.partialFailure("", "", {}, {}))) expect(hostSource).toContain(`e.${field}`);
  expect(internals.withoutStub({ [key]: source, a: 1 })).toEqual({ a: 1 });
});

test("currentRun and isMocked follow the monitor, and connectToEngine the argument", async () => {
  await startRun();
  const first = internals.currentRun(pulumi.runtime);
  expect([internals.currentRun(pulumi.runtime) === first, internals.isMocked(pulumi.runtime)]).toEqual([true, true]);
  await startRun();
  expect(internals.currentRun(pulumi.runtime)).not.toBe(first);

  internals.connectToEngine(pulumi.runtime, ["node", "host", "127.0.0.1:1", "--logflow"]);
  expect(getEngine().getChannel().getTarget()).toContain("127.0.0.1:1");
  expect(internals.isMocked(pulumi.runtime)).toBe(false);
  pulumi.runtime.resetOptions("", "", 1, "", "", false, "");
});

test("isOutput knows an Output, and a provider has its arguments as outputs", async () => {
  await startRun();
  const argument = internals.providerArgument(new Provider("az", { tenantId: "ours" }), "tenantId");
  expect([internals.isOutput(argument), internals.isOutput({})]).toEqual([true, false]);
  expect((await resolveInput(argument)).value).toBe("ours");
});
