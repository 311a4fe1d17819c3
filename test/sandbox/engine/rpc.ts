import { createRequire } from "node:module";
import type { Env, Json } from "../world";

/** How the engine started a plugin. */
export interface Launch {
  cwd: string;
  env: Env;
  engineAddress: string;
  /** The plugin's standard output. */
  output: NodeJS.WritableStream;
  /** Aborted when the engine has ended the plugin. */
  ended: AbortSignal;
}

export interface Plugin {
  service: Json;
  /** A method that streams its answer is given the call too, to write to. */
  methods: Record<string, (request: Json, call: Json) => Json>;
}

/** Loads a module as the Pulumi SDK would, and only when needed: gRPC and its stubs are the SDK's. */
export function fromSdk(module: string): Json {
  return createRequire(createRequire(__filename).resolve("@pulumi/pulumi"))(module);
}

export const toStruct = (value: Json): Json =>
  fromSdk("google-protobuf/google/protobuf/struct_pb").Struct.fromJavaScript(JSON.parse(JSON.stringify(value)));

export const fromStruct = (struct: Json): Json => struct?.toJavaScript() ?? {};

export const empty = (): Json => new (fromSdk("google-protobuf/google/protobuf/empty_pb").Empty)();

export const pluginInfo = (version: string): Json =>
  new (fromSdk("./proto/plugin_pb").PluginInfo)().setVersion(version);
