import { spawn } from "node:child_process";
import { once } from "node:events";
import { createRequire } from "node:module";
import { join } from "node:path";
import type { Json } from "../world";
import { PULUMI_VERSION } from "./cli";
import { empty, fromSdk, fromStruct, type Launch, type Plugin, pluginInfo } from "./rpc";

/** The SDK's exit code when it has already reported the error to the engine. */
const ALREADY_REPORTED = 32;

/** The least that a Node language host must do: start the program with the project's own SDK. */
export function languageHost(launch: Launch): Plugin {
  const messages = fromSdk("./proto/language_pb");
  let { engineAddress } = launch;
  return {
    service: fromSdk("./proto/language_grpc_pb").LanguageRuntimeService,
    methods: {
      handshake: (request) => {
        engineAddress = request.getEngineAddress();
        return new messages.LanguageHandshakeResponse();
      },
      getPluginInfo: () => pluginInfo(PULUMI_VERSION),
      getRequiredPackages: () => new messages.GetRequiredPackagesResponse(),
      getProgramDependencies: () => new messages.GetProgramDependenciesResponse(),
      cancel: empty,
      run: async (request) => {
        const code = await runProgram({ ...launch, engineAddress }, request);
        const response = new messages.RunResponse().setBail(code === ALREADY_REPORTED);
        return code === 0 || code === ALREADY_REPORTED
          ? response
          : response.setError(`Program exited with non-zero exit code: ${code}`);
      },
    },
  };
}

async function runProgram(launch: Launch, request: Json): Promise<number | null> {
  const info = request.getInfo();
  const options = fromStruct(info.getOptions());
  const cwd = info.getProgramDirectory();
  const flags = {
    monitor: request.getMonitorAddress(),
    engine: launch.engineAddress,
    organization: request.getOrganization(),
    project: request.getProject(),
    "root-directory": info.getRootDirectory(),
    stack: request.getStack(),
    pwd: cwd,
    "dry-run": request.getDryrun(),
    parallel: request.getParallel(),
  };
  const args = [
    ...(options.nodeargs?.match(/\S+/g) ?? []),
    locateRunner(cwd),
    ...Object.entries(flags).flatMap(([name, value]) => (value ? `--${name}=${value}` : [])),
    info.getEntryPoint() || ".",
    ...request.getArgsList(),
  ];
  const env = {
    ...launch.env,
    PULUMI_CONFIG: JSON.stringify(Object.fromEntries(request.getConfigMap().toArray())),
    PULUMI_CONFIG_SECRET_KEYS: JSON.stringify(request.getConfigsecretkeysList()),
    ...(options.typescript !== false && { PULUMI_NODEJS_TYPESCRIPT: "true" }),
    ...(options.tsconfig && { PULUMI_NODEJS_TSCONFIG_PATH: options.tsconfig }),
  };
  const child = spawn("node", args, { cwd, env, stdio: ["ignore", "pipe", "pipe"], signal: launch.ended });
  for (const stream of [child.stdout, child.stderr]) stream.pipe(launch.output, { end: false });
  const [code] = await once(child, "close");
  return code;
}

function locateRunner(folder: string): string {
  try {
    return createRequire(join(folder, "index.js")).resolve("@pulumi/pulumi/cmd/run");
  } catch {
    throw new Error(`It looks like the Pulumi SDK has not been installed in ${folder}. Have you run npm install?`);
  }
}
