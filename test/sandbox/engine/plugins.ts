import { existsSync, mkdirSync, symlinkSync } from "node:fs";
import { createRequire } from "node:module";
import { createServer, type Socket } from "node:net";
import { dirname, join } from "node:path";
import { listen } from "../http";
import { azureNative } from "../provider/plugin";
import type { Json, World } from "../world";
import { PULUMI_VERSION } from "./cli";
import { LANGUAGES, languageHost } from "./language";
import { fromSdk, type Launch, type Plugin } from "./rpc";

const MESSAGE_LIMIT = 400 * 1024 * 1024;
const ports = new WeakMap<World, Promise<number>>();

/**
 * Fills a `PULUMI_HOME` with the plugins. The engine prefers those that ship beside the CLI, so the small language hosts
 * serve only where the real ones are missing.
 */
export function installPlugins(home: string, projectFolder: string, moreVersions: string[] = []): void {
  const install = (kind: string, name: string, version: string, target = join(__dirname, "plugin.sh")) => {
    const file = join(home, "plugins", `${kind}-${name}-v${version}`, `pulumi-${kind}-${name}`);
    mkdirSync(dirname(file), { recursive: true });
    if (!existsSync(file)) symlinkSync(target, file);
  };
  const sdk = dirname(createRequire(__filename).resolve("@pulumi/pulumi"));
  for (const language of Object.keys(LANGUAGES)) install("language", language, PULUMI_VERSION);
  install("resource", "pulumi-nodejs", PULUMI_VERSION, join(sdk, "pulumi-resource-pulumi-nodejs"));
  for (const version of [...[__dirname, projectFolder].flatMap(azureNativeVersion), ...moreVersions]) {
    install("resource", "azure-native", version);
  }
}

function azureNativeVersion(folder: string): string[] {
  try {
    return [createRequire(join(folder, "index.js"))("@pulumi/azure-native/package.json").version];
  } catch {
    return [];
  }
}

/** The port at which `plugin.sh` asks for a plugin. */
export function pluginPort(world: World): Promise<number> {
  if (!ports.has(world)) {
    const server = createServer((socket) => accept(world, socket));
    world.stopped.addEventListener("abort", () => server.close());
    ports.set(world, listen(server));
  }
  return ports.get(world)!;
}

function accept(world: World, socket: Socket): void {
  const ending = new AbortController();
  const hangUp = () => socket.destroy();
  world.stopped.addEventListener("abort", hangUp, { signal: ending.signal });
  socket.on("error", hangUp).on("close", () => ending.abort());
  let greeting = "";
  socket.setEncoding("utf8").on("data", (chunk) => {
    greeting += chunk;
    if (!greeting.endsWith("\0\0")) return;
    const [name, cwd, engineAddress, ...variables] = greeting.slice(0, -2).split("\0");
    const env = Object.fromEntries(variables.map((variable) => variable.split(/=(.*)/s)));
    const launch = { cwd, env, engineAddress, output: socket, ended: ending.signal };
    const [, language] = /^pulumi-language-(.*)/.exec(name) ?? [];
    serve(language ? languageHost(language, launch) : azureNative(world, launch), launch);
  });
}

function serve({ service, methods }: Plugin, { output, ended }: Launch): void {
  const grpc = fromSdk("@grpc/grpc-js");
  const handler = (method: Plugin["methods"][string]) => async (call: Json, callback?: Json) => {
    const respond = callback ?? ((error: Json) => (error ? call.emit("error", error) : call.end()));
    try {
      respond(null, await method(call.request, call));
    } catch (error) {
      respond({ code: grpc.status.UNKNOWN, message: error.message, metadata: error.metadata });
    }
  };
  const server = new grpc.Server({ "grpc.max_receive_message_length": MESSAGE_LIMIT });
  server.addService(
    service,
    Object.fromEntries(Object.entries(methods).map(([name, method]) => [name, handler(method)])),
  );
  server.bindAsync("127.0.0.1:0", grpc.ServerCredentials.createInsecure(), (error: Error | null, port: number) => {
    output.write(`${error?.message ?? port}\n`);
  });
  ended.addEventListener("abort", () => server.forceShutdown());
}
