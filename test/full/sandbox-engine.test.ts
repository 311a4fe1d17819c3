import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, afterEach, beforeEach, describe, expect, test } from "vitest";
import { GATEWAY_PASSWORD, openStack, startAzure } from "../sandbox";

const RAW = join(__dirname, "../sandbox/fixtures/raw");
const scratch = mkdtempSync(join(tmpdir(), "sandbox-projects-"));
let azure;

beforeEach(async () => void (azure = await startAzure()));
afterEach(() => azure.stop());
afterAll(() => rmSync(scratch, { recursive: true }));

const openRaw = (on = azure) =>
  openStack(on, { dir: RAW, config: { location: "westus" }, secrets: { password: GATEWAY_PASSWORD } });

function edited(stack, edits) {
  stack.env.EDITS = JSON.stringify(edits);
  return stack;
}

async function succeeds(run) {
  const result = await run;
  expect(result.code, result.output).toBe(0);
  return result;
}

const changes = ({ steps }) => steps.map(({ op, name }) => `${op} ${name}`);

describe("a cluster in plain azure-native", () => {
  test("is created, ignores its updates, and is replaced for its name alone", async () => {
    const stack = await openRaw();
    await succeeds(stack.preview());
    expect(azure.resources()).toEqual([]);

    expect((await succeeds(stack.up())).diagnostics).toEqual([]);
    const cluster = azure.cluster();
    const worker = cluster.nodes.find(({ role }) => role === "workernode");
    expect(readFileSync(join(worker.root, "a copy"), "utf8")).toContain("hadoop fs -get");
    expect(cluster.createRequest.location).toBe("westus");
    expect(cluster.createRequest.properties.computeProfile.roles[1].autoscale.capacity.maxInstanceCount).toBe(5);
    expect(await stack.outputs()).toEqual({ clusterId: cluster.clusterId });
    expect(JSON.stringify(await stack.exportState())).not.toContain(GATEWAY_PASSWORD);
    expect(new Set(azure.calls.map(({ service }) => service))).toEqual(new Set(["provider"]));

    const edit = edited(stack, { memory: "6g", workers: 3, vmSize: "Standard_E16ads_v5" });
    const preview = await succeeds(edit.preview());
    // The cluster's own id turns unknown in the preview, and so reaches what depends on it.
    expect(changes(preview)).toEqual(["update cluster", "update dependent"]);
    expect(preview.output).toContain('spark.executor.memory: "5g" => "6g"');
    await succeeds(edit.up());
    expect([cluster.puts, cluster.workerCount]).toEqual([2, 1]);
    expect(cluster.config("spark2-defaults")["spark.executor.memory"]).toBe("5g");

    const renamed = await succeeds(edited(stack, { clusterName: "other" }).up());
    expect(changes(renamed).slice(0, 3)).toEqual([
      "delete-replaced cluster",
      "replace cluster",
      "create-replacement cluster",
    ]);

    await succeeds(stack.destroy());
    expect([azure.resources(), azure.blobs()]).toEqual([[], []]);
    expect(readdirSync(RAW).sort()).toEqual(["Pulumi.yaml", "index.cjs"]);
  });

  test("survives being saved and loaded, and a refresh puts a resize on the wrong role", async () => {
    const first = await openRaw();
    await succeeds(first.up());
    const saved = JSON.stringify({ azure: azure.save(), stack: await first.exportState() });
    await azure.stop();

    azure = await startAzure({ state: JSON.parse(saved).azure });
    const stack = await openRaw();
    await stack.importState(JSON.parse(saved).stack);
    expect(readdirSync(azure.cluster().nodes.at(-1).root)).toContain("a copy");
    await succeeds(stack.refresh());
    expect(changes(await succeeds(stack.preview()))).toEqual([]);

    await azure.cluster().autoscaleStep(2);
    await succeeds(stack.refresh());
    const { steps } = await succeeds(stack.preview());
    expect(steps[0].diffs).toEqual(["properties.computeProfile.roles[2].targetInstanceCount"]);

    azure.cluster().delete();
    expect(changes(await succeeds(stack.refresh()))).toEqual(["delete cluster"]);
  });

  test("meets the provider's traps, and a failed create stays behind", async () => {
    const stack = await openRaw();
    const traps = edited(stack, { omitPrincipalType: true, account: { allowSharedKeyAccess: false } });
    const { output } = await traps.up("--continue-on-error");
    expect(output).toContain("PrincipalNotFound");
    expect(output).toContain("KeyBasedAuthenticationNotPermitted");

    azure.faults.set("createFails", { times: 1 });
    expect((await edited(stack, {}).up()).output).toContain("AmbariClusterCreationFailedErrorCode");
    expect(azure.cluster().state).toBe("Error");
    expect(JSON.parse(await stack.previewJson()).changeSummary).toMatchObject({ update: 1 });
  });
});

function project(name, files) {
  const dir = join(scratch, name);
  for (const [file, content] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, file)), { recursive: true });
    writeFileSync(join(dir, file), content as string);
  }
  symlinkSync(join(__dirname, "../../node_modules"), join(dir, "node_modules"));
  return dir;
}

describe("the language host", () => {
  test("runs TypeScript from main with a tsconfig, and dynamic resources", async () => {
    const dir = project("typescript", {
      "Pulumi.yaml": "name: ts\nmain: app/main.ts\nruntime: { name: nodejs, options: { tsconfig: other.json } }\n",
      "package.json": "{}",
      "app/other.json": '{ "compilerOptions": { "target": "es2022", "useDefineForClassFields": true, "types": [] } }',
      "app/main.ts": `import * as pulumi from "@pulumi/pulumi";
        class Fields { declared?: string }
        class Echo extends pulumi.dynamic.Resource {}
        export const id = new Echo({ create: async () => ({ id: "made" }) }, "echo", {}).id;
        export const fields = Object.keys(new Fields());`,
    });
    const stack = await openStack(azure, { dir });
    await succeeds(stack.up());
    expect(await stack.outputs()).toEqual({ id: "made", fields: ["declared"] });
  });

  test("runs an ES module with an explicit provider, and a stack opens from another folder", async () => {
    const files = {
      "Pulumi.yaml": "name: esm\nruntime: { name: nodejs, options: { typescript: false } }\n",
      "package.json": '{ "type": "module", "main": "index.js" }',
      "index.js": `import { Provider } from "@pulumi/azure-native/provider.js";
        import network from "@pulumi/azure-native/network/natGateway.js";
        console.log("said by the program");
        const provider = new Provider("own", { subscriptionId: "other", location: "uksouth", clientSecret: "s" });
        const gateway = new network.NatGateway("nat", { resourceGroupName: "rg", natGatewayName: "nat" }, { provider });
        export const { id, location } = gateway;`,
    };
    azure.addResourceGroup("rg", "eastus", "other");
    const config = { "pulumi:disable-default-providers": ["*"] };
    const stack = await openStack(azure, { dir: project("esm", files), config });
    expect((await succeeds(stack.up())).output).toContain("said by the program");
    expect(await stack.outputs()).toEqual({
      id: "/subscriptions/other/resourceGroups/rg/providers/Microsoft.Network/natGateways/nat",
      location: "uksouth",
    });

    const moved = await openStack(azure, { dir: project("moved", files), backend: stack.backend });
    expect(changes(await succeeds(moved.preview()))).toEqual([]);
  });

  test("reports a program's error", async () => {
    const files = { "Pulumi.yaml": "name: bad\nruntime: nodejs\n", "index.ts": 'throw new Error("no good");' };
    const { code, diagnostics } = await (await openStack(azure, { dir: project("bad", files) })).preview();
    expect(code).not.toBe(0);
    expect(diagnostics).toContainEqual(
      expect.objectContaining({ severity: "error", message: expect.stringContaining("no good") }),
    );
  });
});
