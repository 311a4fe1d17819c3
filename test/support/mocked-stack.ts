import { createHash } from "node:crypto";
import tls from "node:tls";
import { isDeepStrictEqual } from "node:util";
import type * as Pulumi from "@pulumi/pulumi";
import type { Azure } from "../sandbox";
import { fromSdk, fromStruct, toStruct } from "../sandbox/engine/rpc";
import { check } from "../sandbox/provider/check";
import { differences } from "../sandbox/provider/diff";
import { invoke } from "../sandbox/provider/invokes";
import { pathKeys, resolveId, type Session } from "../sandbox/provider/kind";
import { kindOf } from "../sandbox/provider/kinds";
import { guidOf, isObject, type Json, type Strings } from "../sandbox/world";
import { source } from "./project";

/** One copy of the package, with the SDK that it loads. */
export interface Release {
  pulumi: typeof Pulumi;
  library: Json;
  /** What the package exports as `./provider`. */
  dynamic: Json;
}

/** What Pulumi would store of a resource. Secrets are in their wire form. */
export interface Stored {
  id: string;
  inputs: Json;
  outputs: Json;
  trigger?: Json;
  retained?: boolean;
}

/** By type and name, such as `Cluster etl`. */
export type MockedState = Record<string, Stored>;

export interface MockedRun {
  state: MockedState;
  /** Such as `replace Cluster etl`. The others are `create`, `update` and `delete`. */
  steps: string[];
  warnings: string;
}

export interface MockedProgram {
  azure: Azure;
  /** The project's folder. */
  dir: string;
  /** As `Project.declare` takes them. */
  args: Json;
  component?: string;
  env?: Strings;
}

const SIGNATURE = "4dabf18193072939515e22adb298388d";
const SECRET = "1b47061264138c4ac30d75fd1eb44270";

function mapSecrets(value: Json, change: (secret: Json) => Json): Json {
  if (value?.[SIGNATURE] === SECRET) return change(mapSecrets(value.value, change));
  if (Array.isArray(value)) return value.map((item) => mapSecrets(item, change));
  if (!isObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, mapSecrets(item, change)]));
}

export const revealed = (value: Json): Json => mapSecrets(value, (secret) => secret);
export const masked = (value: Json): Json => mapSecrets(value, () => "[secret]");

/** Look-ups whose answers are fixed, so that a recorded state can be compared with a new one. */
const ANSWERS = {
  listStorageAccountKeys: ({ accountName }) => ({ keys: [{ value: `hidden-key-of-${accountName}` }] }),
  listStorageAccountServiceSAS: ({ permissions }) => ({ serviceSasToken: `sp=${permissions}&sig=x` }),
};

/**
 * An update under Pulumi's mocks, in a fraction of the engine's time. The package's own providers and the engine's rules
 * decide each step, but nothing is made in Azure and the reconciler does not run. One can run at a time.
 */
export async function mockedUp(release: Release, program: MockedProgram, before: MockedState = {}): Promise<MockedRun> {
  const { pulumi, library } = release;
  const { azure, dir, args, component = "SparkCluster" } = program;
  const update = new Update(release, program, before);
  const warnings: string[] = [];

  const own = { cwd: process.cwd(), warn: console.warn, context: tls.createSecureContext };
  process.chdir(dir);
  const variables = { ...azure.env, ...program.env };
  const ownVariables = Object.keys(variables).map((name) => [name, process.env[name]] as const);
  Object.assign(process.env, variables);
  console.warn = (line) => warnings.push(line);
  // This process has started too early for NODE_EXTRA_CA_CERTS.
  tls.createSecureContext = (options) => own.context({ ...options, ca: azure.ca });
  try {
    await pulumi.runtime.setMocks({ newResource: undefined!, call: (call) => update.lookUp(call) }, "lake", "dev");
    // Mocks are not told of a resource's options, so this takes the whole request.
    Object.assign(pulumi.runtime.getMonitor()!, {
      registerResource: async (request: Json, respond: Json) => respond(null, await update.register(request)),
      registerResourceOutputs: (_: Json, respond: Json) => respond(null, {}),
    });
    new library[component]("etl", new Function("pulumi", `return ${source(args)}`)(pulumi));
    await (pulumi.runtime as Json).waitForRPCs();
  } finally {
    process.chdir(own.cwd);
    for (const [name, value] of ownVariables) {
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
    }
    console.warn = own.warn;
    tls.createSecureContext = own.context;
  }
  return { ...update.result(), warnings: warnings.join("\n") };
}

/** A provider's answer about one resource. */
interface Verdict {
  inputs: Json;
  op: "same" | "update" | "replace";
  make(): Promise<Pick<Stored, "id" | "outputs">> | Pick<Stored, "id" | "outputs">;
  change(): Json;
}

class Update {
  private readonly state: MockedState = {};
  private readonly steps: string[] = [];
  private readonly replaced = new Set<string>();
  private readonly failures: Error[] = [];
  private readonly session: Session;

  constructor(
    private readonly release: Release,
    { azure, dir }: MockedProgram,
    private readonly before: MockedState,
  ) {
    const { world, subscriptionId, tenantId, env } = azure;
    this.session = { world, cwd: dir, subscriptionId, tenantId, clientId: env.ARM_CLIENT_ID };
  }

  lookUp({ token, inputs }: Json): Json {
    return ANSWERS[token.split(":").at(-1)]?.(inputs) ?? invoke(this.session, token, revealed(inputs));
  }

  result(): Omit<MockedRun, "warnings"> {
    if (this.failures.length > 0) throw this.failures[0];
    const gone = Object.keys(this.before).filter((key) => !this.state[key]);
    return { state: this.state, steps: [...this.steps, ...gone.map((key) => `delete ${key}`)].sort() };
  }

  async register(request: Json): Promise<Json> {
    const [type, name] = [request.getType(), request.getName()];
    const urn = `urn:pulumi:dev::lake::${type}::${name}`;
    const response = new (fromSdk("./proto/resource_pb").RegisterResourceResponse)().setUrn(urn);
    if (!request.getCustom() || type.startsWith("pulumi:")) return response.setId("id").setObject(request.getObject());
    try {
      const { id, outputs } = await this.step(request, urn);
      return response.setId(id).setObject(toStruct(outputs));
    } catch (error) {
      // Given to the SDK, it would reject promises that nothing awaits.
      this.failures.push(error);
      return response.setId("failed").setObject(request.getObject());
    }
  }

  private async step(request: Json, urn: string): Promise<Stored> {
    const type = request.getType();
    const key = `${type.split(":").at(-1)} ${request.getName()}`;
    const sent = fromStruct(request.getObject());
    const trigger = request.getReplacementTrigger()?.toJavaScript() ?? undefined;
    const ask = (olds: Stored | undefined, news: Json): Promise<Verdict> | Verdict =>
      type.startsWith("azure-native:") ? this.askAzure(request, olds, news, trigger) : this.askOwn(request, olds, news);

    const old = this.before[key];
    const ignored = old ? request.getIgnorechangesList().map((path) => [path, old.inputs[path]]) : [];
    const news = { ...sent, ...Object.fromEntries(ignored) };
    let verdict = await ask(old, news);
    const isTriggered = old?.trigger !== undefined && trigger !== undefined && !isDeepStrictEqual(old.trigger, trigger);
    const isForced = isTriggered || request.getReplaceWithList().some((other) => this.replaced.has(other));
    const op = !old ? "create" : isForced ? "replace" : verdict.op;
    if (op === "replace") {
      this.replaced.add(urn);
      verdict = await ask(undefined, sent);
    }
    if (op !== "same") this.steps.push(`${op} ${key}`);

    const made =
      op === "same" ? old : op === "update" ? { ...old, outputs: await verdict.change() } : await verdict.make();
    // A provider gets no secret marked, and the engine marks what it gives back.
    const inputs = keepingSecrets(verdict.inputs, op === "replace" ? sent : news);
    const retained = request.getRetainondelete() || undefined;
    return (this.state[key] = JSON.parse(
      JSON.stringify({ id: made.id, outputs: made.outputs, inputs, trigger, retained }),
    ));
  }

  private askAzure(request: Json, old: Stored | undefined, news: Json, trigger: Json): Verdict {
    const kind = kindOf(request.getType());
    const olds = revealed(old?.inputs ?? {});
    // A replacement gets another name.
    const seed = createHash("sha256")
      .update(JSON.stringify([request.getName(), news, trigger]))
      .digest();
    const { inputs, failures } = check(this.session, kind, {
      name: request.getName(),
      olds,
      news: revealed(news),
      seed,
    });
    if (failures.length > 0) throw new Error(failures.join("\n"));
    const changed = differences(olds, inputs).map(({ path }) => path[0]);
    const replacing = [...pathKeys(kind.path), ...(kind.replaces ?? []), ...request.getReplaceonchangesList()];
    const id = resolveId(kind.path, this.session, inputs);
    const guid = guidOf(seed.toString("hex"));
    const outputs = { name: id.split("/").at(-1), principalId: guid, properties: { clusterId: guid } };
    return {
      inputs,
      op: changed.some((key) => replacing.includes(key)) ? "replace" : changed.length > 0 ? "update" : "same",
      make: () => ({ id, outputs }),
      change: () => old!.outputs,
    };
  }

  private async askOwn(request: Json, old: Stored | undefined, sent: Json): Promise<Verdict> {
    const kind = request
      .getType()
      .split(":")
      .at(-1)
      .replace(/^./, (first) => first.toLowerCase());
    const provider = this.release.dynamic[kind]({ require: () => "{}", get: () => "{}" });
    const [olds, news] = [revealed(old?.inputs ?? {}), revealed(sent)];
    const checked = await provider.check(olds, news);
    if (checked.failures?.length > 0) throw new Error(checked.failures.map(({ reason }) => reason).join("\n"));
    const inputs = JSON.parse(JSON.stringify({ ...(checked.inputs ?? news), __provider: news.__provider }));
    const { changes, replaces = [] } = old ? await provider.diff(old.id, old.outputs, inputs) : ({} as Json);
    const { __provider, ...applied } = inputs;
    const isRun = kind !== "reconciler" && kind !== "takeover";
    return {
      inputs,
      op:
        replaces.length > 0 ||
        request.getReplaceonchangesList().some((key) => !isDeepStrictEqual(olds[key], inputs[key]))
          ? "replace"
          : (changes ?? !isDeepStrictEqual(olds, inputs))
            ? "update"
            : "same",
      make: async () => {
        const { id, outs } = isRun ? await provider.create(inputs) : { id: kind, outs: { applied } };
        return { id, outputs: { ...outs, __provider } };
      },
      change: async () => ({
        ...(isRun ? (await provider.update(old!.id, old!.outputs, inputs)).outs : { applied }),
        __provider,
      }),
    };
  }
}

function keepingSecrets(value: Json, sent: Json): Json {
  if (sent?.[SIGNATURE] === SECRET) return { [SIGNATURE]: SECRET, value };
  if (Array.isArray(value)) return value.map((item, index) => keepingSecrets(item, sent?.[index]));
  if (!isObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, keepingSecrets(item, sent?.[key])]));
}
