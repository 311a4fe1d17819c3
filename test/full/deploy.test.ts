import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { jar, wheel, zip } from "../support/archives";
import { PASSWORD } from "../support/logins";
import { BLOB, type Deployment, newDeployment, REPOSITORY, smallest, stepsOf, succeeds } from "../support/project";
import { hasTools } from "../support/tools";

describe("a cluster with libraries, from preview to destroy", () => {
  let deployment: Deployment;

  beforeAll(async () => {
    deployment = await newDeployment();
    const { project, azure } = deployment;
    const lake = azure.addStorageAccount({ name: "lake", resourceGroup: "data", isHnsEnabled: true });
    azure.putBlob("lake", "shared", "jars/remote.jar", jar("acme/Remote"));
    azure.putBlob("lake", "shared", "py/remote.zip", zip({ "remote/__init__.py": "NAME = 'from storage'" }));
    project.write("lib/greeter.jar", readFileSync(join(REPOSITORY, "examples/etl/lib/greeter.jar")));
    project.write("dist/etl.zip", zip({ "etl/__init__.py": "NAME = 'from a zip'" }));
    project.write("dist/rules-1.0-py3-none-any.whl", wheel("rules", "1.0", { "rules.py": "NAME = 'from a wheel'" }));
    project.write("loose.py", "NAME = 'from a file'");
    const shared = "abfs://shared@lake.dfs.core.windows.net";
    project.declare({
      ...smallest(),
      gateway: { password: PASSWORD },
      storage: { additional: [{ accountResourceId: lake.id }] },
      libraries: { jars: ["lib/*.jar", `${shared}/jars/*.jar`], python: ["dist/*", "loose.py", `${shared}/py/*.zip`] },
    });
  });
  afterAll(() => deployment?.close());

  test("the first preview shows settings, sizes, the count and the libraries, and creates nothing", async () => {
    const { output } = await succeeds(deployment.stack.preview());
    for (const text of [
      /spark.executor.memory *: "\d+m"/,
      '"Standard_E8ads_v5"',
      '"Standard_E4ads_v5"',
      /count: 2/,
      "greeter.jar",
      "etl.zip",
      "jars/*.jar",
    ]) {
      expect(output).toMatch(text);
    }
    expect(output).not.toContain(PASSWORD);
    expect(deployment.azure.clusters()).toEqual([]);
    const writes = deployment.azure.calls.filter(({ service, method }) => service === "arm" && method !== "GET");
    expect(writes.map(({ path }) => path.split("/").at(-1))).toEqual(["checkNameAvailability"]);
  });

  test("up keeps secrets, tokens and this machine's paths out of output and state", async () => {
    const { stack, project, azure } = deployment;
    const { output } = await succeeds(stack.up());
    const state = JSON.stringify(await stack.exportState());
    for (const text of [PASSWORD, "sig=", azure.env.ARM_CLIENT_SECRET]) expect(output + state).not.toContain(text);
    const decrypted = JSON.stringify(await stack.exportState("--show-secrets"), (key, value) =>
      // The engine's own note of where each resource is declared, relative to the project.
      key === "stackTrace" || key === "sourcePosition" ? undefined : value,
    );
    expect(decrypted).toContain(PASSWORD);
    for (const text of [project.dir, REPOSITORY, azure.env.ARM_CLIENT_SECRET, "Bearer", "eyJ"])
      expect(decrypted).not.toContain(text);
  });

  test("state traces each child back to the line of the program that declared it", async () => {
    const { resources } = (await deployment.stack.exportState()).deployment;
    const children = resources.filter(({ parent }) => parent?.includes("SparkCluster"));
    expect(children.length).toBeGreaterThan(10);
    for (const { urn, stackTrace } of children)
      expect(JSON.stringify(stackTrace), urn).toContain("project:///index.js#3,");
  });

  /** A path setting of the create request, as a node's folder has it. */
  const onNode = (key: string, root: string) =>
    deployment.azure
      .cluster()
      .createRequest.properties.clusterDefinition.configurations["spark2-defaults"][key].replace(
        /(^|:)\//g,
        `$1${root}/`,
      );
  const nodes = (role: string) => deployment.azure.cluster().nodes.filter((node) => node.role === role);

  test.runIf(hasTools("Loading a staged class", "java"))("a JVM loads a class from a head and from a worker", () => {
    for (const [key, role] of [
      ["spark.driver.extraClassPath", "headnode"],
      ["spark.executor.extraClassPath", "workernode"],
    ]) {
      const classPath = onNode(key, nodes(role)[1].root);
      expect(execFileSync("java", ["-cp", classPath, "example.Greeter", role], { encoding: "utf8" })).toBe(
        `Hello, ${role}\n`,
      );
    }
  });

  test.runIf(hasTools("Importing a staged module", "python3"))("Python imports each kind of library", () => {
    for (const key of ["spark.executorEnv.PYTHONPATH", "spark.yarn.appMasterEnv.PYTHONPATH"]) {
      const { root } = nodes("workernode")[0];
      const program =
        "import etl, rules, loose, remote; print(etl.NAME, rules.NAME, loose.NAME, remote.NAME, sep=', ')";
      const env = { ...process.env, PYTHONPATH: onNode(key, root) };
      expect(execFileSync("python3", ["-c", program], { env, cwd: root, encoding: "utf8" })).toBe(
        "from a zip, from a wheel, from a file, from storage\n",
      );
    }
  });

  test("one jar more among 200 uploads that jar and a manifest, and a later worker has them all", async () => {
    const { stack, project, azure } = deployment;
    for (let n = 1; n < 200; n++) project.write(`lib/part${n}.jar`, jar(`acme/Part${n}`));
    await succeeds(stack.up());
    project.write("lib/newcomer.jar", jar("acme/Newcomer"));

    const preview = await succeeds(stack.preview());
    expect(
      stepsOf(preview)
        .map((step) => step.replace(/-[0-9a-f]{10}$/, ""))
        .sort(),
    ).toEqual([
      "create Blob etl-manifest",
      "create Blob etl-newcomer.jar",
      "delete Blob etl-manifest",
      "update Reconciler etl",
    ]);
    expect(preview.output).toContain("newcomer.jar");
    expect(preview.output).not.toMatch(/part\d+\.jar|greeter\.jar/);

    const restarts = azure.cluster().restarts.length;
    expect(stepsOf(await succeeds(stack.up()), BLOB)).toHaveLength(3);
    expect(azure.cluster().restarts).toHaveLength(restarts);
    await azure.cluster().resize(3);
    expect(readdirSync(join(nodes("workernode")[2].root, "usr/libs/sparklibs"))).toHaveLength(202);
  });

  test("without libraries, the nodes have none", async () => {
    const { stack, project, azure } = deployment;
    project.declare({
      ...smallest(),
      storage: { additional: [{ accountResourceId: azure.resources("storageAccounts")[0].id }] },
    });
    await succeeds(stack.up());
    expect(azure.cluster().persistedScripts).toEqual([]);
    expect(azure.cluster().config("spark2-defaults")).not.toHaveProperty(["spark.executor.extraClassPath"]);
    expect(execFileSync("find", [nodes("headnode")[0].root, "-name", "*.jar"], { encoding: "utf8" })).toBe("");
  });

  test("destroy needs no gateway and keeps the data", async () => {
    const { stack, azure } = deployment;
    const [, container, account] = /\/\/(.+)@(\w+)/.exec((await stack.outputs()).storageUri);
    azure.putBlob(account, container, "table/part-0", "rows");
    azure.faults.set("gatewayUnreachable");
    await succeeds(stack.destroy());
    expect(azure.clusters()).toEqual([]);
    expect(azure.resources("userAssignedIdentities")).toEqual([]);
    expect(azure.blobs(account).map(({ name }) => name)).toEqual(["table/part-0"]);
  });
});
