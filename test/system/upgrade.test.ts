// Stacks that a release deployed, on the engine. `test/full/upgrade.test.ts` has the other cases.
import { describe, test } from "vitest";
import { fails } from "../support/project";
import { CASES, reopen, upgrade } from "./upgrade/paths";

describe.concurrent("a stack that a release deployed", () => {
  test.for(CASES.filter(({ isQuick }) => isQuick).map((each) => [each.fixture, each.path, each] as const))(
    "%s %s",
    ([, , each], context) => upgrade(each, context),
  );

  test("is refused if that release is a later one", async (context) => {
    const { stack } = await reopen("0.1.0-etl.json", context, (text) => text.replace(/(\\?"format\\?":)1/g, "$1999"));
    for (const command of [() => stack.preview(), () => stack.refresh()]) {
      context.expect(await fails(command())).toMatch(/format 999.*Upgrade pulumi-hdinsight-spark/);
    }
  });
});
