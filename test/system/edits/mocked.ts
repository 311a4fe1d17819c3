import { startAzure } from "../../sandbox";
import { writeFiles } from "../../support/files";
import { type MockedState, mockedUp, type Release } from "../../support/mocked-stack";
import { Project } from "../../support/project";
import { programAfter } from "./batches";
import type { Edit, Series } from "./edit";

/** A sandbox and a project in which a series' programs run under mocks. */
export async function openMocked(release: Release, series: Series) {
  const azure = await startAzure({ scripts: "record" });
  azure.addResourceGroup("data", "westeurope");
  const project = new Project();
  const start = await series.start(azure);
  return {
    azure,
    dir: project.dir,
    /** Updates `state` to the program after these edits. */
    async up(edits: Edit[], state?: MockedState) {
      const { args, files } = programAfter(start, edits);
      writeFiles(project.dir, files);
      const program = { azure, dir: project.dir, args, component: series.component, env: start.env };
      return { args, ...(await mockedUp(release, program, state)) };
    },
    async close() {
      await azure.stop();
      project.remove();
      series.stop?.();
    },
  };
}

/** The steps of one type, or of several, such as `Cluster|StorageAccount`. */
export const stepsOn = (steps: string[], types: string) =>
  steps.filter((step) => new RegExp(`^\\w+ (${types}) `).test(step));
