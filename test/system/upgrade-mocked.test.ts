// What a release stored for each row of the table of edits, opened by today's code under mocks.
import { describe, expect, test } from "vitest";
import { startAzure } from "../sandbox";
import { writeFiles } from "../support/files";
import { type MockedState, mockedUp } from "../support/mocked-stack";
import { Project } from "../support/project";
import { TODAY } from "../support/today";
import { stepsOn } from "./edits/mocked";
import { decoded, fixturesOf, readFixture, type SavedEdit } from "./upgrade/fixtures";

/** The repositories that these name are gone, and libraries never replace a cluster. */
function withoutMaven({ libraries, ...args }: SavedEdit["args"]) {
  const kept = Object.entries(libraries ?? {}).filter(([name]) => !name.startsWith("maven"));
  return libraries ? { ...args, libraries: Object.fromEntries(kept) } : args;
}

/** Edits by a transform that are now refused, made with the argument that the refusal names. */
const MOVED = {
  "a transform that sets a Spark setting": { transform: undefined, sparkConf: { "spark.executor.memory": "3g" } },
};

describe.each(fixturesOf("-edits.json.br"))("%s", (fixture) => {
  test.for(readFixture<SavedEdit[]>(fixture).map((saved) => [saved.name, saved] as const))(
    "%s",
    async ([, saved], { onTestFinished }) => {
      const azure = await startAzure({ state: saved.azure, scripts: "record" });
      const project = new Project();
      onTestFinished(() => azure.stop().finally(() => project.remove()));
      writeFiles(project.dir, decoded(saved.files));
      const program = {
        azure,
        dir: project.dir,
        args: { ...withoutMaven(saved.args), ...MOVED[saved.name] },
        component: saved.component,
      };
      const up = (state: MockedState) => mockedUp(TODAY, program, state);

      if (saved.name === "a transform that returns the account") {
        return expect(up(saved.after)).rejects.toThrow(/accountName in transform.storageAccount.*\[transform-ignored]/);
      }
      const upgraded = await up(saved.after);
      const lasting = "Cluster|StorageAccount|BlobContainer|UserAssignedIdentity|RoleAssignment";
      expect(stepsOn(upgraded.steps, lasting), "the upgrade alone").toEqual([]);
      expect(upgraded.warnings).not.toContain("[cluster-replaced]");

      if (!saved.before) return expect((await up(upgraded.state)).steps, "a second update").toEqual([]);
      expect(stepsOn((await up(saved.before)).steps, "Cluster"), "the upgrade with the edit").toEqual(
        saved.effect === "replaces" ? ["replace Cluster etl"] : [],
      );
    },
  );
});
