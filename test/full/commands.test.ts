// Pulumi's other commands and options, on the real engine.
import { describe, test } from "vitest";
import { jar } from "../support/archives";
import { PASSWORD } from "../support/logins";
import {
  CLUSTER,
  code,
  deploymentFor,
  fails,
  smallest,
  source,
  stepsOf,
  succeeds,
  warningsOf,
} from "../support/project";

const sized = (vmSize: string, more = {}) => ({ ...smallest(), workers: { vmSize, count: 2 }, ...more });
const [SMALL, LARGE] = ["Standard_E8ads_v5", "Standard_E16ads_v5"];
const workerSize = (azure) => azure.cluster().createRequest.properties.computeProfile.roles[1].hardwareProfile.vmSize;
const yarnMemory = (azure) => azure.cluster().config("yarn-site")["yarn.nodemanager.resource.memory-mb"];
const urnOf = (type: string) => `urn:pulumi:dev::lake::hdinsight-spark:index:SparkCluster$${type}::etl`;
const adviceIn = (output: string) => /pulumi up --replace '([^']+)'/.exec(output)?.[1];

describe.concurrent("with Pulumi's other commands", () => {
  test("a refresh that runs the program neither causes a replacement nor loses one", async (context) => {
    const { azure, project, stack } = await deploymentFor(context);
    project.declare(sized(SMALL));
    await succeeds(stack.up());
    const { clusterId } = azure.cluster();

    project.declare(sized(LARGE));
    await succeeds(stack.refresh("--run-program"));
    project.declare(sized(SMALL));
    context.expect(stepsOf(await succeeds(stack.up()))).toEqual([]);
    context.expect(azure.cluster().clusterId).toBe(clusterId);

    project.declare(sized(LARGE));
    await succeeds(stack.up("--refresh", "--run-program"));
    context.expect(workerSize(azure)).toBe(LARGE);
  });

  test("a plan never reaches other nodes than its own, and the error leads out", async (context) => {
    const { azure, project, stack } = await deploymentFor(context);
    project.declare(sized(SMALL));
    await succeeds(stack.up());
    const memory = yarnMemory(azure);

    project.declare(sized(LARGE));
    const dynamic = (kind: string) => urnOf(`pulumi-nodejs:dynamic/hdinsight-spark:${kind}`);
    context.expect(await fails(stack.up("--target", dynamic("Reconciler")))).toContain("[cluster-outdated]");
    // As a run leaves it that dies between the Guard and the cluster.
    await succeeds(stack.up("--target", dynamic("Guard")));
    const output = await fails(stack.up());
    context.expect([yarnMemory(azure), adviceIn(output)]).toEqual([memory, dynamic("Guard")]);

    azure.setRegion("westeurope", { coreLimit: 30 });
    context.expect(await fails(stack.up("--replace", adviceIn(output)))).toContain("[quota-exceeded]");
    context.expect(workerSize(azure)).toBe(SMALL);
    azure.setRegion("westeurope", { coreLimit: 500 });
    await succeeds(stack.up("--replace", adviceIn(output)));
    context.expect(workerSize(azure)).toBe(LARGE);
  });

  test("a rename with an alias keeps the cluster and the data", async (context) => {
    const { azure, project, stack } = await deploymentFor(context);
    project.write("a.jar", jar("acme/A"));
    const args = source({ ...smallest(), storage: { deleteOnDestroy: true }, libraries: { jars: ["a.jar"] } });
    const lasting = () => [azure.cluster().clusterId, ...azure.resources().map(({ id }) => id)];
    project.program(`new SparkCluster("etl", ${args});`);
    await succeeds(stack.up());
    const before = lasting();

    for (const [name, earlier] of [
      ["etl-prod", "etl"],
      ["nightly.loads", "etl-prod"],
    ]) {
      project.program(`new SparkCluster("${name}", ${args}, { aliases: [{ name: "${earlier}" }] });`);
      const up = await succeeds(stack.up("--skip-preview=false"));
      context.expect(up.output).not.toMatch(/replace|delete/);
      context.expect(lasting()).toEqual(before);
    }
  });

  test("retainOnDelete on the component allows a rollback, refuses a replacement, and keeps all", async (context) => {
    const { azure, project, stack } = await deploymentFor(context);
    const declare = (vmSize: string, content: string) => {
      project.write("a.jar", jar(content));
      project.declare(sized(vmSize, { libraries: { jars: ["a.jar"] } }), { retainOnDelete: true });
    };
    for (const content of ["acme/A", "acme/B", "acme/A"]) {
      declare(SMALL, content);
      await succeeds(stack.up());
    }
    declare(LARGE, "acme/A");
    context.expect(await fails(stack.up())).toContain("[cluster-retained]");

    const blobs = azure.blobs().length;
    await succeeds(stack.destroy());
    context.expect([workerSize(azure), azure.blobs().length]).toEqual([SMALL, blobs]);
  });

  test("a saved plan holds for a first create, and a later provider sends no second PUT", async (context) => {
    const { azure, project, stack } = await deploymentFor(context);
    project.write("a.jar", jar("acme/A"));
    project.declare({ ...smallest(), libraries: { jars: ["a.jar"] } });
    stack.env.PULUMI_EXPERIMENTAL = "true";
    await succeeds(stack.preview("--save-plan", "plan.json"));
    context.expect((await succeeds(stack.up("--plan", "plan.json"))).output).not.toContain(PASSWORD);

    stack.env.SANDBOX_API_VERSION = "2031-01-01";
    context.expect(stepsOf(await succeeds(stack.up()), CLUSTER)).toEqual([]);
    context.expect(azure.cluster().puts).toBe(1);
  });

  test("a failed create that a refresh has forgotten gets the command that replaces it", async (context) => {
    const { azure, project, stack } = await deploymentFor(context);
    project.declare(smallest());
    azure.faults.set("createFails", { times: 1 });
    await fails(stack.up());
    await succeeds(stack.up("--replace", adviceIn(await fails(stack.up("--refresh")))));
    context.expect(azure.cluster().state).toBe("Running");
  });

  test("the role follows an identity that was made again under its name", async (context) => {
    const { azure, project, stack } = await deploymentFor(context);
    const identity = azure.addIdentity({ name: "own", resourceGroup: "data" });
    project.declare({ ...smallest(), storage: { identityResourceId: identity.id } });
    await succeeds(stack.up());
    identity.principalId = "99999999-9999-4999-8999-999999999999";
    await succeeds(stack.up("--replace", urnOf(CLUSTER)));
    context.expect(azure.resources("roleAssignments")).toMatchObject([{ principalId: identity.principalId }]);
  });

  test("an identity with a name of its own takes one more account", async (context) => {
    const { azure, project, stack } = await deploymentFor(context);
    const transform = { identity: code('(args) => { args.resourceName = "id-etl"; }') };
    project.declare({ ...smallest(), transform });
    await succeeds(stack.up());
    const { id } = azure.addStorageAccount({ name: "raw", resourceGroup: "data", isHnsEnabled: true });
    project.declare({ ...smallest(), transform, storage: { additional: [{ accountResourceId: id }] } });
    await succeeds(stack.up());
    context.expect([azure.resources("roleAssignments").length, azure.cluster().state]).toEqual([2, "Running"]);
  });

  test("a transform's script stays put when a jar is added, and its edit of a setting is refused", async (context) => {
    const { azure, project, stack } = await deploymentFor(context);
    const script = { name: "own", uri: azure.publish("https://scripts.example/own.sh", "true"), parameters: "" };
    const adding = `a.properties.computeProfile.roles[0].scriptActions.push(${JSON.stringify(script)});`;
    const transform = (body: string) => ({ cluster: code(`(a) => { ${body} }`) });
    project.write("a.jar", jar("acme/A"));
    project.declare({ ...smallest(), transform: transform(adding) });
    await succeeds(stack.up());
    project.declare({ ...smallest(), libraries: { jars: ["a.jar"] }, transform: transform(adding) });
    const preview = await succeeds(stack.preview());
    context
      .expect([stepsOf(preview, CLUSTER), warningsOf(preview).includes("[cluster-replaced]")])
      .toEqual([[], false]);

    const sizing = 'a.properties.clusterDefinition.configurations["spark2-defaults"]["spark.executor.memory"] = "3g";';
    project.declare({ ...smallest(), transform: transform(adding + sizing) });
    context
      .expect(await fails(stack.up()))
      .toMatch(/transform.cluster: edits .* set by sparkConf.*\[transform-ignored]/);
    context.expect(azure.cluster().puts).toBe(1);
  });
});
