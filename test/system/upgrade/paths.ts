import type { TestContext } from "vitest";
import { openStack, type Result, startAzure } from "../../sandbox";
import { API_VERSION } from "../../sandbox/provider/plugin";
import type { Json } from "../../sandbox/world";
import { openExample } from "../../support/examples";
import { writeFiles } from "../../support/files";
import { OTHER_SSH_KEY } from "../../support/logins";
import { BLOB, CLUSTER, Project, stepsOf, succeeds, warningsOf } from "../../support/project";
import { decoded, fixturesOf, readFixture, type SavedStack } from "./fixtures";

const MUST_STAY = / (StorageAccount|BlobContainer|UserAssignedIdentity|RoleAssignment) /;

/** Opens a stack that a release deployed, with today's code. */
export async function reopen(fixture: string, { onTestFinished }: TestContext, change = (text: string) => text) {
  const saved = readFixture<SavedStack>(fixture);
  const azure = await startAzure({ state: saved.azure, scripts: "record" });
  const project = new Project().link();
  onTestFinished(() => azure.stop().finally(() => project.remove()));
  if (saved.args) {
    writeFiles(project.dir, decoded(saved.files));
    project.declare(saved.args);
  }
  const stack = await (saved.example ? openExample(azure, saved.example) : openStack(azure, { dir: project.dir }));
  const { secrets_providers } = (await stack.exportState()).deployment;
  const resources = saved.state.deployment.resources.map(withApiVersion);
  const deployment = { ...saved.state.deployment, resources, secrets_providers };
  await stack.importState(change(JSON.stringify({ ...saved.state, deployment })));

  const lasting = () =>
    ["storageAccounts", "containers", "userAssignedIdentities", "roleAssignments"].flatMap((type) =>
      azure.resources(type).map(({ id, principalId }) => [id, principalId]),
    );
  const editHead = () =>
    project.declare({ ...withNewAmbariDatabase(saved.args), head: { vmSize: "Standard_E8ads_v5" } });
  const makeReplacingEdit = () => (saved.example ? stack.setConfig({ sshKey: OTHER_SSH_KEY }) : editHead());
  return { azure, stack, lasting, makeReplacingEdit };
}

/** The provider stores this input. The stand-in did not when the first fixtures were made. */
function withApiVersion(resource: Json): Json {
  if (!resource.type.startsWith("azure-native:") || resource.type === BLOB) return resource;
  return { ...resource, inputs: { azureApiVersion: API_VERSION, ...resource.inputs } };
}

function withNewAmbariDatabase(args: Json): Json {
  const copy = structuredClone(args);
  if (copy.metastores?.ambari) copy.metastores.ambari.database += "2";
  return copy;
}

type Reopened = Awaited<ReturnType<typeof reopen>>;

async function expectKept(
  { azure, stack, lasting }: Reopened,
  { expect }: TestContext,
  upgrade: () => Promise<Result>,
) {
  const before = [azure.cluster().clusterId, lasting()];
  const up = await succeeds(upgrade());
  expect(stepsOf(up).filter((step) => MUST_STAY.test(step) || step.includes(" Cluster "))).toEqual([]);
  expect(warningsOf(up)).not.toContain("[cluster-replaced]");
  expect([azure.cluster().clusterId, lasting()]).toEqual(before);
  expect(azure.cluster().puts).toBe(1);
  const preview = await succeeds(stack.preview());
  expect(stepsOf(preview), preview.output).toEqual([]);
}

/** The ways from an old stack to today's code. */
export const PATHS = {
  "keeps its cluster when refresh comes first": async (opened: Reopened, context: TestContext) => {
    await succeeds(opened.stack.refresh());
    await expectKept(opened, context, () => opened.stack.up());
  },

  "keeps its cluster when up comes first, and is destroyed": async (opened: Reopened, context: TestContext) => {
    const { azure, stack } = opened;
    const { monitoring } = azure.cluster();
    await expectKept(opened, context, async () => {
      const up = await succeeds(stack.up());
      await succeeds(stack.refresh());
      return up;
    });
    context.expect(azure.cluster().monitoring?.workspaceId).toBe(monitoring?.workspaceId);
    const { resources } = (await stack.exportState()).deployment;
    const kept = resources.filter(({ type, retainOnDelete }) => type.endsWith(":StorageAccount") && retainOnDelete);
    await succeeds(stack.destroy());
    context.expect(azure.clusters()).toEqual([]);
    context
      .expect(azure.resources().map(({ id }) => id))
      .toEqual(context.expect.arrayContaining(kept.map(({ id }) => id)));
  },

  "gets a new cluster, and keeps its data, when the upgrade comes with a replacing edit": async (
    { azure, stack, lasting, makeReplacingEdit }: Reopened,
    { expect }: TestContext,
  ) => {
    const [{ clusterId, name }, before] = [azure.cluster(), lasting()];
    await makeReplacingEdit();
    const up = await succeeds(stack.up());
    expect(stepsOf(up, CLUSTER).join()).toContain("replace Cluster");
    expect(warningsOf(up)).toContain("[cluster-replaced]");
    expect(azure.cluster(name).clusterId).not.toBe(clusterId);
    expect(lasting()).toEqual(before);
  },
};

/** Every fixture with every path. Each fixture has one quick case, and the paths take turns. */
export const CASES = fixturesOf(".json").flatMap((fixture, row) =>
  Object.keys(PATHS).map((path, column, paths) => ({ fixture, path, isQuick: row % paths.length === column })),
);

export async function upgrade({ fixture, path }: (typeof CASES)[number], context: TestContext) {
  await PATHS[path](await reopen(fixture, context), context);
}
