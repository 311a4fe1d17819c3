/**
 * Every reach into Pulumi's insides: what this package relies on and Pulumi does not document. A new major version of
 * the SDK or the CLI is checked against this file. `test/unit/pulumi-internals.test.ts` holds each entry against the
 * installed SDK, or names the test that holds it against the engine.
 *
 * It imports nothing of Pulumi's, so that the planner and the command can use it without loading that.
 */
import { createRequire } from "node:module";

/** What the engine puts in place of a value that a preview cannot know. */
export const UNKNOWN = "04da6b54-80e4-46f7-96ec-b56ff0331ba9";

/** The engine's key, in a diff, for the fault of a create that failed. `replaceOnChanges` can name it. */
export const FAILED_CREATE = "#initerror";

/** A provider's diff with no verdict. The engine then compares the old inputs with the new, leaf by leaf. */
export const ENGINE_DECIDES = {};

/** The provider package whose plugin hosts dynamic resources. */
export const DYNAMIC_HOST = "pulumi-nodejs";

/** The type of one of this package's dynamic resources, in the form that the engine routes to the host. */
export function dynamicType(kind: string): string {
  return `${DYNAMIC_HOST}:dynamic/hdinsight-spark:${kind.replace(/^./, (first) => first.toUpperCase())}`;
}

/**
 * The input from which the host gets a dynamic resource's logic. `pulumi.dynamic.Resource` would serialize that logic
 * into state, with the paths of one machine. This loads today's release by name, from the program's folder.
 */
export function dynamicStub(kind: string, deletes = false): { readonly __provider: string } {
  const source = [
    "exports.handler = () => {",
    "let config;",
    'const load = () => require("module").createRequire(process.cwd() + "/")("pulumi-hdinsight-spark/provider");',
    "const provider = { configure: (request) => { config = request.config; } };",
    `for (const method of ["check", "diff", "create", "update", "read"${deletes ? ', "delete"' : ""}])`,
    `provider[method] = (...args) => load().${kind}(config)[method](...args);`,
    "return provider;",
    "};",
  ];
  return { __provider: source.join(" ") };
}

/** A dynamic resource's inputs or state without the stub, which the host passes along with them. */
export function withoutStub<T extends object>(values: T): T {
  const { __provider, ...rest } = values as { readonly __provider?: string };
  return rest as T;
}

/** The stub alone. */
export function stubOf(values: object): { readonly __provider?: string } {
  const { __provider } = values as { readonly __provider?: string };
  return { __provider };
}

/**
 * The error with which a dynamic resource fails and still has its `state` stored, so that the engine runs the update
 * again. The host adds the stub to the state of a run that succeeds, but not to this: it is taken from `inputs`.
 */
export function partialFailure(message: string, id: string, state: object, inputs: object): Error {
  return Object.assign(new Error(message), { id, reasons: [message], properties: { ...state, ...stubOf(inputs) } });
}

interface Runtime {
  resetOptions(...options: [string, string, number, string, string, boolean, string]): void;
  getMonitor(): object | undefined;
}

/**
 * The host of dynamic resources does not connect the SDK to the engine, so a warning would arrive as plain output.
 * Like every plugin, it gets the engine's address as an argument.
 */
export function connectToEngine(runtime: Runtime, argv: readonly string[]): void {
  const engine = argv.findLast((argument) => /^[\w.]+:\d+$/.test(argument));
  if (engine !== undefined) runtime.resetOptions("", "", 1, engine, "", false, "");
}

interface ProviderService {
  configure(
    call: { request: { getArgs(): { toJavaScript(): Record<string, unknown> } | undefined } },
    respond: (error: unknown, response: { setAcceptsecrets(accept: boolean): void }) => void,
  ): void;
}

/**
 * `provider.main` throws a provider's configuration away, and takes secrets in their wrappers. This keeps the setting
 * `key`, and has a provider that is given it take secrets bare, as the host of dynamic resources does. Call it first.
 */
export function receiveConfig(sdkFile: string, key: string): Record<"get" | "require", (key: string) => string> {
  type AddService = (definition: unknown, service: ProviderService) => void;
  const fromSdk = createRequire(sdkFile);
  const { prototype } = (fromSdk("@grpc/grpc-js") as { Server: { prototype: { addService: AddService } } }).Server;
  const { unwrapRpcSecret } = fromSdk("./runtime/rpc") as { unwrapRpcSecret: (value: unknown) => string | undefined };
  const { addService } = prototype;
  let setting: string | undefined;

  prototype.addService = function (definition, service) {
    prototype.addService = addService;
    const configure = service.configure.bind(service);
    service.configure = (call, respond) => {
      setting = unwrapRpcSecret(call.request.getArgs()?.toJavaScript()[key]);
      configure(call, (error, response) => {
        response.setAcceptsecrets(setting === undefined);
        respond(error, response);
      });
    };
    addService.call(this, definition, service);
  };

  const get = (): string => {
    if (setting === undefined) throw new Error(`The provider was not given ${key}, so it cannot sign in to Azure.`);
    return setting;
  };
  return { get, require: get };
}

const NO_RUN = {};

/** The same object throughout one run of a program. Under the Automation API, one process runs many. */
export function currentRun(runtime: Runtime): object {
  return runtime.getMonitor() ?? NO_RUN;
}

/** Whether `setMocks` stands in for the engine. It claims to support hooks, and cannot register one. */
export function isMocked(runtime: Runtime): boolean {
  return "mocks" in (runtime.getMonitor() ?? {});
}

/** Whether a value is an `Output`, of any copy of the SDK. */
export function isOutput(value: unknown): boolean {
  return typeof value === "object" && value !== null && "__pulumiOutput" in value;
}

/** An argument of an explicit provider. A provider has each as an output, although its class declares none. */
export function providerArgument(provider: object, name: string): unknown {
  return (provider as Readonly<Record<string, unknown>>)[name];
}
