import { execFile, execFileSync, spawnSync } from "node:child_process";
import { chmodSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { newDeployment, Project, REPOSITORY, smallest, succeeds } from "../support/project";
import { cached, hasTools } from "../support/tools";

const ACTIONLINT = "v1.7.12";
const WORKFLOW = join(REPOSITORY, "examples", "github", "preview.yml");

const scripts = [...readFileSync(WORKFLOW, "utf8").matchAll(/run: \|\n((?: {10}.*\n)+)/g)].map(([, script]) => script);

/** Runs a step as GitHub does for `shell: bash`, and gives its exit code. */
const runStep = (script: string, cwd: string, env: NodeJS.ProcessEnv) =>
  promisify(execFile)("bash", ["--noprofile", "--norc", "-eo", "pipefail", "-c", script], { cwd, env }).then(
    () => 0,
    (error) => error.code,
  );

test.runIf(hasTools("actionlint", "go"))(
  "actionlint accepts the workflows, and not one open to injection",
  async () => {
    const folder = await cached(`actionlint-${ACTIONLINT}`, (GOBIN) =>
      execFileSync("go", ["install", `github.com/rhysd/actionlint/cmd/actionlint@${ACTIONLINT}`], {
        env: { ...process.env, GOBIN },
      }),
    );
    const lint = (input: string) => spawnSync(join(folder, "actionlint"), ["-"], { input, encoding: "utf8" });
    const workflow = readFileSync(WORKFLOW, "utf8");
    for (const text of [workflow, readFileSync(join(REPOSITORY, ".github/workflows/ci.yml"), "utf8")])
      expect(lint(text)).toMatchObject({ status: 0, stdout: "" });
    expect(lint(workflow.replace("npm ci", "echo ${{ github.head_ref }}")).stdout).toContain("potentially untrusted");
  },
);

test("no script holds an expression", () => {
  expect(scripts).toHaveLength(2);
  expect(scripts.join()).not.toContain("${{");
});

test("the preview step fails on a replacement unless it is labelled, and on a failed preview even then", async () => {
  const { project, stack, close } = await newDeployment();
  onTestFinished(close);
  mkdirSync(join(project.dir, "node_modules", ".bin"));
  symlinkSync(join(REPOSITORY, "dist", "cli", "main.js"), join(project.dir, "node_modules", ".bin", "hdinsight-spark"));
  const step = async (MAY_REPLACE: string, STACK = stack.name) => {
    const env = { ...stack.env, STACK, MAY_REPLACE, RUNNER_TEMP: project.dir, npm_config_offline: "true" };
    return [await runStep(scripts[0], project.dir, env), readFileSync(join(project.dir, "report.md"), "utf8")];
  };
  project.declare(smallest());
  await succeeds(stack.up());
  project.declare({ ...smallest(), head: { vmSize: "Standard_E8ads_v5" } });
  expect(await step("false")).toEqual([2, expect.stringContaining("because of `head.vmSize`")]);
  expect(await step("true")).toEqual([0, expect.stringContaining("because of `head.vmSize`")]);
  expect(await step("true", "missing")).toEqual([1, expect.stringContaining("could not be read")]);
});

test.runIf(hasTools("the comment step", "jq"))("the comment step updates its own comment, or posts one", async () => {
  const project = new Project();
  onTestFinished(() => project.remove());
  project.write(
    "gh",
    '#!/bin/bash\nif [[ $2 == --paginate ]]; then jq "$5" <<< "$COMMENTS"; else echo "$4 $5" > call; fi\n',
  );
  chmodSync(join(project.dir, "gh"), 0o755);
  const read = (file: string) => readFileSync(join(project.dir, file), "utf8").trim();
  const callWith = async (...comments: [login: string, body: string][]) => {
    const COMMENTS = JSON.stringify(comments.map(([login, body], id) => ({ id, user: { login }, body })));
    const PATH = project.dir + delimiter + process.env.PATH;
    const env = { PATH, COMMENTS, STACK: "prod", NUMBER: "5", GITHUB_REPOSITORY: "acme/lake" };
    expect(await runStep(scripts[1], project.dir, env)).toBe(0);
    return read("call");
  };
  const bot = "github-actions[bot]";

  expect(await callWith()).toBe("POST repos/acme/lake/issues/5/comments");
  const posted = read("comment.md");
  expect(posted).toContain("The preview did not run.");

  project.write("report.md", "## Spark clusters\n");
  const others: [string, string][] = [
    ["someone", posted],
    [bot, posted.replace("prod", "test")],
  ];
  expect(await callWith([bot, posted], ...others)).toBe("PATCH repos/acme/lake/issues/comments/0");
  expect(read("comment.md")).toBe("<!-- hdinsight-spark report: prod -->\n## Spark clusters");
});
