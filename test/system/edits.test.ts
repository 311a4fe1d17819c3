// The table of edits on the real engine, in batches. `edits-mocked.test.ts` makes each edit alone.
import { afterAll, beforeAll, describe, test } from "vitest";
import { writeFiles } from "../support/files";
import { CLUSTER, type Deployment, newDeployment, stepsOf, succeeds, warningsOf } from "../support/project";
import { hasTools } from "../support/tools";
import { SERIES } from "./edits";
import {
  type Batch,
  batchesOf,
  programAfter,
  replacementWarning,
  titleOf,
  valueAt,
  withGateway,
} from "./edits/batches";
import { type Edit, SECRETS, type Series, type Start } from "./edits/edit";

/** A series' stack. A batch takes it over from the one before, or else deploys its own start. */
class SeriesStack {
  private deployment?: Deployment;
  private start: Start;
  private editsMade?: number;

  constructor(private readonly series: Series) {}

  async apply({ earlier, edits }: Batch) {
    if (this.editsMade !== earlier.length) await this.deploy(earlier);
    this.editsMade = undefined;
    const { azure, stack } = this.deployment;
    const observe = () => ({
      clusterId: azure.cluster().clusterId,
      puts: azure.cluster().puts,
      accounts: azure.resources("storageAccounts").map(({ id }) => id),
      live: new Map(edits.map((edit) => [edit, edit.live?.(azure.cluster(), azure)])),
    });
    const before = { ...observe(), args: programAfter(this.start, earlier).args };
    this.write([...earlier, ...edits]);
    const preview = await succeeds(stack.preview());
    const up = preview.steps.length > 0 ? await succeeds(stack.up()) : preview;
    this.editsMade = earlier.length + edits.length;
    return { before, preview, up, after: observe(), stack };
  }

  private async deploy(edits: Edit[]) {
    await this.close();
    this.deployment = await newDeployment({ scripts: this.series.scripts });
    this.start = await this.series.start(this.deployment.azure);
    Object.assign(this.deployment.stack.env, this.start.env);
    this.write(edits);
    await succeeds(this.deployment.stack.up());
  }

  private write(edits: Edit[]) {
    const { project, azure } = this.deployment;
    const { args, files } = programAfter(this.start, edits);
    writeFiles(project.dir, files);
    project.declare(withGateway(args, azure.gatewayUrl), {}, this.series.component);
  }

  async close() {
    await this.deployment?.close().finally(this.series.stop);
    this.deployment = undefined;
  }
}

describe.concurrent.each(SERIES.filter(({ title, tools = [] }) => hasTools(`Editing ${title}`, ...tools)))(
  "editing $title",
  (series) => {
    const seriesStack = new SeriesStack(series);
    afterAll(() => seriesStack.close());

    const batches = batchesOf(series);
    describe.sequential.each(batches.map((batch, index) => [index + 1, batch] as const))("batch %i", (_, batch) => {
      let made: Awaited<ReturnType<SeriesStack["apply"]>>;
      beforeAll(async () => void (made = await seriesStack.apply(batch)));

      test.for(batch.edits.map((edit) => [titleOf(edit), edit.effect, edit] as const))(
        "%s: %s",
        ([path, effect, edit], { expect }) => {
          const { before, preview, after } = made;
          if (effect === "no edit") return expect(stepsOf(preview)).toEqual([]);
          const shows = edit.shows ?? [`${JSON.stringify(valueAt(before.args, path))} => ${JSON.stringify(edit.to)}`];
          for (const text of shows) expect(preview.output).toMatch(text);
          if (batch.replaces) {
            expect(stepsOf(preview, CLUSTER)).toEqual(
              ["delete-replaced", "replace", "create-replacement"].map((op) => `${op} Cluster etl`),
            );
            expect(warningsOf(preview)).toMatch(replacementWarning(path));
            expect(after.clusterId).not.toBe(before.clusterId);
          } else {
            expect(stepsOf(preview, CLUSTER)).toEqual([]);
            expect(after.clusterId).toBe(before.clusterId);
          }
          if (edit.live) {
            const expected = "becomes" in edit ? edit.becomes : edit.to;
            expect(before.live.get(edit)).not.toEqual(expected);
            expect(after.live.get(edit)).toEqual(expected);
          }
        },
      );

      test("does what the preview said, sends no second PUT, keeps the data and prints no secret", ({ expect }) => {
        const { before, preview, up, after } = made;
        expect(stepsOf(up).sort()).toEqual(stepsOf(preview).sort());
        expect(after.puts).toBe(1);
        expect(after.accounts).toEqual(expect.arrayContaining(before.accounts));
        expect(preview.output + up.output).not.toMatch(SECRETS);
      });

      // The mocks check both after every row.
      if (batch !== batches.at(-1)) return;
      test("leaves nothing to change, and no secret in clear in the state", async ({ expect }) => {
        expect(stepsOf(await succeeds(made.stack.preview()))).toEqual([]);
        expect(JSON.stringify(await made.stack.exportState())).not.toMatch(SECRETS);
      });
    });
  },
);
