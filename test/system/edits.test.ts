import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { readArguments } from "../../scripts/docs/arguments";
import type { Json } from "../sandbox/world";
import { PASSWORD } from "../support/logins";
import { CLUSTER, type Deployment, newDeployment, stepsOf, succeeds, warningsOf } from "../support/project";
import { hasTools } from "../support/tools";
import { SERIES } from "./edits";
import { type Edit, GATEWAY_URL } from "./edits/edit";

/** Every secret in the table has this word in it. */
const SECRETS = new RegExp(`hidden|${PASSWORD}|sig=`);

const segments = (path: string) => path.replaceAll("[]", ".0").split(".");
const valueAt = (args: Json, path: string) => segments(path).reduce((value, key) => value?.[key], args);

function setAt(args: Json, path: string, value: Json) {
  const keys = segments(path);
  const last = keys.pop();
  keys.reduce((parent, key) => (parent[key] ??= {}), args)[last] = structuredClone(value);
}

test("each argument has one row, with the effect that its hover text gives", () => {
  const rows = SERIES.flatMap(({ edits }) =>
    edits.flatMap((edit) => edit.arguments.map((path) => `${path}: ${edit.effect}`)),
  );
  const documented = readArguments().filter(({ isGroup }) => !isGroup);
  expect(rows.sort()).toEqual(documented.map(({ path, effect }) => `${path}: ${effect}`).sort());
});

describe.concurrent.each(SERIES.filter(({ title, tools = [] }) => hasTools(`Editing ${title}`, ...tools)))(
  "editing $title",
  (series) => {
    let deployment: Deployment;
    let args: Json;

    function write(files: Edit["files"] = {}) {
      const { project, azure } = deployment;
      for (const [path, content] of Object.entries(files)) project.write(path, content);
      project.declare(JSON.parse(JSON.stringify(args).replaceAll(GATEWAY_URL, azure.gatewayUrl)));
    }

    beforeAll(async () => {
      deployment = await newDeployment({ scripts: series.scripts });
      const start = await series.start(deployment.azure);
      Object.assign(deployment.stack.env, start.env);
      args = start.args;
      write(start.files);
      await succeeds(deployment.stack.up());
    });
    afterAll(() => deployment?.close().finally(series.stop));

    test.sequential.for(series.edits.map((edit) => [edit.arguments[0], edit.effect, edit] as const))(
      "%s: %s",
      async ([path, effect, edit], { expect }) => {
        const { azure, stack } = deployment;
        const before = {
          id: azure.cluster().clusterId,
          live: edit.live?.(azure.cluster(), azure),
          accounts: azure.resources("storageAccounts"),
        };
        const shows = edit.shows ?? [`${JSON.stringify(valueAt(args, path))} => ${JSON.stringify(edit.to)}`];
        for (const [each, value] of Object.entries({ [path]: edit.to, ...edit.with })) setAt(args, each, value);
        write(edit.files);

        const preview = await succeeds(stack.preview());
        if (effect === "no edit") return expect(stepsOf(preview)).toEqual([]);
        const up = await succeeds(stack.up());
        const cluster = azure.cluster();

        for (const text of shows) expect(preview.output).toMatch(text);
        expect(preview.output + up.output).not.toMatch(SECRETS);
        expect(stepsOf(up).sort(), "the update does what the preview said").toEqual(stepsOf(preview).sort());
        if (effect === "replaces") {
          expect(stepsOf(preview, CLUSTER)).toEqual(
            ["delete-replaced", "replace", "create-replacement"].map((op) => `${op} Cluster etl`),
          );
          expect(warningsOf(preview)).toMatch(
            new RegExp(`edit of .*${path.split("[")[0]}.* replaces the cluster.*down for`),
          );
          expect(cluster.clusterId).not.toBe(before.id);
        } else {
          expect(stepsOf(preview, CLUSTER)).toEqual([]);
          expect(cluster.clusterId).toBe(before.id);
        }
        expect(cluster.puts).toBe(1);
        expect(azure.resources("storageAccounts").map(({ id }) => id)).toEqual(
          expect.arrayContaining(before.accounts.map(({ id }) => id)),
        );

        if (edit.live) {
          const expected = "becomes" in edit ? edit.becomes : edit.to;
          expect(before.live).not.toEqual(expected);
          expect(edit.live(cluster, azure)).toEqual(expected);
        }
        expect(stepsOf(await succeeds(stack.preview()))).toEqual([]);
      },
    );

    test.sequential("no secret is in clear in the state", async ({ expect }) => {
      expect(JSON.stringify(await deployment.stack.exportState())).not.toMatch(SECRETS);
    });
  },
);
