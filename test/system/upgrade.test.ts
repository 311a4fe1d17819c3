import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test, type TestContext } from "vitest";
import { startAzure } from "../sandbox";
import { openExample, RELEASES } from "../support/examples";
import { fails, stepsOf, succeeds } from "../support/project";

const FIXTURES = readdirSync(RELEASES).filter((name) => /-(etl|private).json$/.test(name));

async function reopen(fixture: string, { onTestFinished }: TestContext, change = (text: string) => text) {
  const saved = JSON.parse(readFileSync(join(RELEASES, fixture), "utf8"));
  const azure = await startAzure({ state: saved.azure });
  onTestFinished(() => azure.stop());
  const stack = await openExample(azure, saved.example);
  const { secrets_providers } = (await stack.exportState()).deployment;
  await stack.importState(
    change(JSON.stringify({ ...saved.state, deployment: { ...saved.state.deployment, secrets_providers } })),
  );
  return { azure, stack };
}

describe.concurrent("a stack that a release deployed", () => {
  test.for(FIXTURES)("%s previews no change, refreshes and is destroyed", async (fixture, context) => {
    const { azure, stack } = await reopen(fixture, context);
    context.expect(stepsOf(await succeeds(stack.preview()))).toEqual([]);
    await succeeds(stack.refresh());
    context.expect(stepsOf(await succeeds(stack.preview()))).toEqual([]);
    await succeeds(stack.destroy());
    context.expect(azure.clusters()).toEqual([]);
    context.expect(azure.resources("storageAccounts")).toHaveLength(1);
  });

  test("is refused if that release is a later one", async (context) => {
    const { stack } = await reopen(FIXTURES[0], context, (text) => text.replace(/(\\?"format\\?":)1/g, "$1999"));
    for (const command of [() => stack.preview(), () => stack.refresh()]) {
      context.expect(await fails(command())).toMatch(/format 999.*Upgrade pulumi-hdinsight-spark/);
    }
  });
});
