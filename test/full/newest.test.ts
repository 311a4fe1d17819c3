import { rmSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { jar } from "../support/archives";
import { PASSWORD } from "../support/logins";
import { NEWEST, newestToolchain } from "../support/newest";
import { CLUSTER, newDeployment, smallest, source, stepsOf, succeeds, warningsOf } from "../support/project";
import { hasTools } from "../support/tools";

const PARTITIONS = "spark.sql.shuffle.partitions";

describe.runIf(hasTools("The newest Pulumi", "go", "micromamba"))("on the newest Node, CLI and SDK", () => {
  let toolchain: Awaited<ReturnType<typeof newestToolchain>>;
  beforeAll(async () => void (toolchain = await newestToolchain()));
  afterAll(() => toolchain && rmSync(toolchain.checkout, { recursive: true }));

  test("a cluster is created, edited, refreshed, replaced and destroyed", async ({ onTestFinished }) => {
    const { azure, project, stack, close } = await newDeployment({ scripts: "record" }, toolchain);
    onTestFinished(close);
    const declare = (more: object) =>
      project.program(`new SparkCluster("etl", ${source({ ...smallest(), libraries: { jars: ["a.jar"] }, ...more })});
        exports.node = process.versions.node.split(".")[0];
        exports.sdks = Object.keys(require.cache)
          .filter((file) => file.endsWith("/@pulumi/pulumi/index.js"))
          .map((file) => require(file.replace("index.js", "package.json")).version);`);
    project.write("a.jar", jar("acme/A"));
    declare({});
    const created = await succeeds(stack.up("--skip-preview=false"));
    const { clusterId } = azure.cluster();
    expect(await stack.outputs()).toEqual({ node: NEWEST.node, sdks: [NEWEST.sdk] });

    const sparkConf = { [PARTITIONS]: 77 };
    declare({ sparkConf });
    expect(stepsOf(await succeeds(stack.up()))).toEqual(["update Reconciler etl"]);
    expect(azure.cluster().config("spark2-defaults")[PARTITIONS]).toBe("77");

    await azure.cluster().resize(5);
    await succeeds(stack.refresh());
    expect((await succeeds(stack.preview())).output).toContain("count: 5 => 2");
    expect(azure.cluster().clusterId).toBe(clusterId);

    declare({ sparkConf, head: { vmSize: "Standard_E8ads_v5" } });
    const replaced = await succeeds(stack.up("--refresh", "--run-program"));
    expect(stepsOf(replaced, CLUSTER)).toContain("replace Cluster etl");
    expect(warningsOf(replaced)).toContain("[cluster-replaced]");
    const { clusterDefinition, computeProfile } = azure.cluster().createRequest.properties;
    expect(clusterDefinition.configurations["spark2-defaults"][PARTITIONS]).toBe("77");
    expect(computeProfile.roles[0].hardwareProfile.vmSize).toBe("Standard_E8ads_v5");

    const { deployment } = await stack.exportState();
    expect(deployment.manifest.version).toBe(`v${NEWEST.cli}`);
    expect(created.output + replaced.output + JSON.stringify(deployment)).not.toContain(PASSWORD);
    await succeeds(stack.destroy());
    expect(azure.clusters()).toEqual([]);
    expect(azure.resources("storageAccounts")).toHaveLength(1);
  });
});
