// Each row of the table of edits alone, under mocks. `edits.test.ts` makes them in batches on the real engine.
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { readArguments } from "../../scripts/docs/arguments";
import { masked, type MockedRun } from "../support/mocked-stack";
import { TODAY } from "../support/today";
import { hasTools } from "../support/tools";
import { SERIES } from "./edits";
import { batchesOf, replacementWarning, titleOf } from "./edits/batches";
import { SECRETS } from "./edits/edit";
import { openMocked, stepsOn } from "./edits/mocked";

test("each argument of SparkCluster has a row, with the effect that its hover text gives", () => {
  const rows = SERIES.filter(({ component }) => !component).flatMap(({ edits }) =>
    edits.flatMap((edit) => edit.arguments.map((path) => `${path}: ${edit.effect}`)),
  );
  const documented = readArguments().filter(({ isGroup }) => !isGroup);
  expect([...new Set(rows)].sort()).toEqual(documented.map(({ path, effect }) => `${path}: ${effect}`).sort());
});

describe.each(SERIES.filter(({ title, tools = [] }) => hasTools(`Editing ${title}`, ...tools)))(
  "editing $title",
  (series) => {
    let stack: Awaited<ReturnType<typeof openMocked>>;
    beforeAll(async () => void (stack = await openMocked(TODAY, series)));
    afterAll(() => stack?.close());

    for (const { earlier, edits } of batchesOf(series)) {
      let deployed: Promise<MockedRun>;
      test.for(edits.map((edit) => [titleOf(edit), edit.effect, edit] as const))(
        "%s: %s",
        async ([path, effect, edit]) => {
          const before = (await (deployed ??= stack.up(earlier))).state;
          const { steps, state, warnings } = await stack.up([...earlier, edit], before);

          expect(stepsOn(steps, "Cluster")).toEqual(effect === "replaces" ? ["replace Cluster etl"] : []);
          if (effect === "no edit") expect(steps).toEqual([]);
          else expect(steps).not.toEqual([]);
          if (effect === "replaces") expect(warnings).toMatch(replacementWarning(path));
          else expect(warnings).not.toContain("[cluster-replaced]");

          const deleted = stepsOn(steps, "StorageAccount").filter(
            (step) => /^(replace|delete) /.test(step) && !before[step.replace(/^\w+ /, "")].retained,
          );
          expect(deleted).toEqual([]);
          const shown = Object.values(state).map(({ inputs, trigger }) => masked([inputs, trigger]));
          expect(JSON.stringify(shown) + warnings).not.toMatch(SECRETS);
          expect((await stack.up([...earlier, edit], state)).steps, "a second update").toEqual([]);
        },
      );
    }
  },
);
