import { spawn } from "node:child_process";
import { once } from "node:events";
import type { Env, Json } from "../world";
import { PULUMI_VERSION } from "./cli";
import { go } from "./language-go";
import { nodejs } from "./language-nodejs";
import { python } from "./language-python";
import { empty, fromSdk, type Launch, type Plugin, pluginInfo } from "./rpc";

/** The SDK's exit code when it has already reported the error to the engine. */
const ALREADY_REPORTED = 32;

export interface Language {
  /** The command that runs the program, and the variables that it needs besides the configuration. */
  program(request: Json, launch: Launch): { command: string[]; env?: Env };
  /** The plugins that the program's SDKs call for. */
  requiredPackages?(launch: Launch): { name: string; version: string; server?: string }[];
  methods?(launch: Launch): Plugin["methods"];
}

export const LANGUAGES: Record<string, Language> = { nodejs, python, go };

/** The least that a language host must do: start the program with the project's own SDK. */
export function languageHost(name: string, launch: Launch): Plugin {
  const messages = fromSdk("./proto/language_pb");
  const language = LANGUAGES[name];
  let { engineAddress } = launch;
  return {
    service: fromSdk("./proto/language_grpc_pb").LanguageRuntimeService,
    methods: {
      ...language.methods?.(launch),
      handshake: (request) => {
        engineAddress = request.getEngineAddress();
        return new messages.LanguageHandshakeResponse();
      },
      getPluginInfo: () => pluginInfo(PULUMI_VERSION),
      getRequiredPackages: () => {
        const { PackageDependency } = fromSdk("./proto/plugin_pb");
        const packages = (language.requiredPackages?.(launch) ?? []).map(({ name, version, server = "" }) =>
          new PackageDependency().setKind("resource").setName(name).setVersion(version).setServer(server),
        );
        return new messages.GetRequiredPackagesResponse().setPackagesList(packages);
      },
      getProgramDependencies: () => new messages.GetProgramDependenciesResponse(),
      cancel: empty,
      run: async (request) => {
        const code = await runProgram(language, { ...launch, engineAddress }, request);
        const response = new messages.RunResponse().setBail(code === ALREADY_REPORTED);
        return code === 0 || code === ALREADY_REPORTED
          ? response
          : response.setError(`Program exited with non-zero exit code: ${code}`);
      },
    },
  };
}

async function runProgram(language: Language, launch: Launch, request: Json): Promise<number | null> {
  const { command, env } = language.program(request, launch);
  const child = spawn(command[0], [...command.slice(1), ...request.getArgsList()], {
    cwd: request.getInfo().getProgramDirectory(),
    env: {
      ...launch.env,
      PULUMI_CONFIG: JSON.stringify(Object.fromEntries(request.getConfigMap().toArray())),
      PULUMI_CONFIG_SECRET_KEYS: JSON.stringify(request.getConfigsecretkeysList()),
      ...env,
    },
    stdio: ["ignore", "pipe", "pipe"],
    signal: launch.ended,
  });
  for (const stream of [child.stdout, child.stderr]) stream.pipe(launch.output, { end: false });
  const [code] = await once(child, "close");
  return code;
}
