import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { createRequire } from "node:module";
import { join } from "node:path";
import type { Json } from "../world";
import type { Language } from "./language";
import { fromSdk, fromStruct, type Launch } from "./rpc";

export const nodejs: Language = {
  program(request, { engineAddress }) {
    const info = request.getInfo();
    const options = fromStruct(info.getOptions());
    const cwd = info.getProgramDirectory();
    const flags = {
      monitor: request.getMonitorAddress(),
      engine: engineAddress,
      organization: request.getOrganization(),
      project: request.getProject(),
      "root-directory": info.getRootDirectory(),
      stack: request.getStack(),
      pwd: cwd,
      "dry-run": request.getDryrun(),
      parallel: request.getParallel(),
    };
    const command = [
      "node",
      ...(options.nodeargs?.match(/\S+/g) ?? []),
      locate("run", cwd),
      ...Object.entries(flags).flatMap(([name, value]) => (value ? `--${name}=${value}` : [])),
      info.getEntryPoint() || ".",
    ];
    const env = {
      ...(options.typescript !== false && { PULUMI_NODEJS_TYPESCRIPT: "true" }),
      ...(options.tsconfig && { PULUMI_NODEJS_TSCONFIG_PATH: options.tsconfig }),
    };
    return { command, env };
  },

  methods: (launch) => ({
    runPlugin: (request, call) => runPlugin(launch, request, call),
    async installDependencies(request, call) {
      const cwd = request.getInfo().getProgramDirectory();
      const child = spawn("npm", ["install", "--loglevel=error"], { cwd, env: launch.env, signal: launch.ended });
      const code = await relay(child, call, fromSdk("./proto/language_pb").InstallDependenciesResponse);
      if (code !== 0) throw new Error(`npm install failed with exit code ${code}`);
    },
  }),
};

/** Starts a plugin from its source, with its own SDK, in the program's folder. */
async function runPlugin({ ended }: Launch, request: Json, call: Json): Promise<void> {
  const { RunPluginResponse } = fromSdk("./proto/language_pb");
  const folder = request.getInfo().getProgramDirectory();
  const child = spawn("node", [locate("run-plugin", folder), folder, ...request.getArgsList()], {
    cwd: request.getPwd(),
    env: Object.fromEntries(request.getEnvList().map((variable: string) => variable.split(/=(.*)/s))),
    signal: ended,
  });
  call.on("cancelled", () => child.kill());
  const code = await relay(child, call, RunPluginResponse);
  if (code !== null) call.write(new RunPluginResponse().setExitcode(code));
}

async function relay(child: ChildProcess, call: Json, Response: Json): Promise<number | null> {
  child.stdout!.on("data", (chunk) => call.write(new Response().setStdout(chunk)));
  child.stderr!.on("data", (chunk) => call.write(new Response().setStderr(chunk)));
  const [code] = await once(child, "close");
  return code;
}

function locate(runner: string, folder: string): string {
  try {
    return createRequire(join(folder, "index.js")).resolve(`@pulumi/pulumi/cmd/${runner}`);
  } catch {
    throw new Error(`It looks like the Pulumi SDK has not been installed in ${folder}. Have you run npm install?`);
  }
}
