import { empty, fromSdk, fromStruct, type Launch, type Plugin, pluginInfo, toStruct } from "../engine/rpc";
import { type Call, CLIENT_ID, type Json, SUBSCRIPTION_ID, TENANT_ID, type World } from "../world";
import { check } from "./check";
import { differences, formatPath, patchInputs } from "./diff";
import { invoke } from "./invokes";
import { type Kind, omit, pathKeys, resolveId, type Session, UNKNOWN } from "./kind";
import { kindOf } from "./kinds";

const VERSION = "3.28.0";
/** One for all types. The real provider has one for each. */
export const API_VERSION = "2024-08-01-preview";
const messages = () => fromSdk("./proto/provider_pb");

type Handler = (session: Session, kind: Kind, request: Json) => Json;

/** The azure-native plugin. It acts on the stand-in's state directly, so its work is never taken for a client's. */
export function azureNative(world: World, { cwd, env }: Launch): Plugin {
  let session: Session;
  const log = (call: Omit<Call, "service">) => world.calls.push({ service: "provider", ...call });
  const onResource = (method: string, handle: Handler) => (request: Json) => {
    log({ method, path: request.getType(), urn: request.getUrn(), preview: request.getPreview?.() });
    return handle(session, kindOf(request.getType()), request);
  };
  return {
    service: fromSdk("./proto/provider_grpc_pb").ResourceProviderService,
    methods: {
      getPluginInfo: () => pluginInfo(VERSION),
      cancel: empty,
      configure: (request) => {
        const setting = (key: string) => request.getVariablesMap().get(`azure-native:config:${key}`);
        session = {
          world,
          cwd,
          subscriptionId: setting("subscriptionId") ?? env.ARM_SUBSCRIPTION_ID ?? SUBSCRIPTION_ID,
          tenantId: setting("tenantId") ?? env.ARM_TENANT_ID ?? TENANT_ID,
          clientId: setting("clientId") ?? env.ARM_CLIENT_ID ?? CLIENT_ID,
          location: setting("location") ?? env.ARM_LOCATION,
          apiVersion: env.SANDBOX_API_VERSION ?? API_VERSION,
        };
        log({ method: "Configure", path: "azure-native", body: omit(session, ["world", "cwd", "apiVersion"]) });
        // Secrets are not accepted, so the engine sends them in clear and marks the outputs again itself.
        return new (messages().ConfigureResponse)().setSupportspreview(true).setSupportsAutonamingConfiguration(true);
      },
      invoke: (request) => {
        const body = fromStruct(request.getArgs());
        log({ method: "Invoke", path: request.getTok(), body, preview: request.getPreview() });
        return new (messages().InvokeResponse)().setReturn(toStruct(invoke(session, request.getTok(), body)));
      },
      check: onResource("Check", checkInputs),
      diff: onResource("Diff", diff),
      create: onResource("Create", create),
      read: onResource("Read", read),
      update: onResource("Update", update),
      delete: onResource("Delete", (session, kind, request) => {
        kind.delete(session, request.getId());
        return empty();
      }),
    },
  };
}

const checkInputs: Handler = (session, kind, request) => {
  const { CheckResponse, CheckFailure } = messages();
  const { inputs, failures } = check(session, kind, {
    name: request.getName(),
    olds: fromStruct(request.getOlds()),
    news: fromStruct(request.getNews()),
    seed: request.getRandomseed_asU8(),
    autonaming: request.getAutonaming()?.toObject(),
  });
  const listed = failures.map(([property, reason]) => new CheckFailure().setProperty(property).setReason(reason));
  return new CheckResponse().setInputs(toStruct(inputs)).setFailuresList(listed);
};

const diff: Handler = (_, kind, request) => {
  const { DiffResponse, PropertyDiff } = messages();
  const news = fromStruct(request.getNews());
  const found = differences(fromStruct(request.getOldInputs()), news);
  const changed = [...new Set(found.map(({ path }) => String(path[0])))];
  const replaces = changed.filter((key) => [...pathKeys(kind.path), ...(kind.replaces ?? [])].includes(key));
  const response = new DiffResponse()
    .setChanges(DiffResponse.DiffChanges[found.length > 0 ? "DIFF_SOME" : "DIFF_NONE"])
    .setDiffsList(changed)
    .setReplacesList(replaces)
    .setDeletebeforereplace(replaces.length > 0 && !news.__autonamed)
    .setHasdetaileddiff(true);
  for (const { path, kind: change } of found) {
    const name = replaces.includes(String(path[0])) ? `${change}_REPLACE` : change;
    const entry = new PropertyDiff().setKind(PropertyDiff.Kind[name]).setInputdiff(true);
    response.getDetaileddiffMap().set(formatPath(path), entry);
  }
  return response;
};

/** Inputs that are also outputs are known in a preview. The SDK takes each output that is left out as unknown. */
function previewOutputs(kind: Kind, inputs: Json): Json {
  const body = omit(inputs, pathKeys(kind.path));
  return kind.preview?.(body) ?? body;
}

const create: Handler = async (session, kind, request) => {
  const inputs = fromStruct(request.getProperties());
  const response = new (messages().CreateResponse)();
  if (request.getPreview()) return response.setProperties(toStruct(previewOutputs(kind, inputs)));
  const id = resolveId(kind.path, session, inputs);
  if (kind.read(session, id)) throw new Error(`cannot create already existing resource '${id}'`);
  return response.setId(id).setProperties(await put(session, kind, id, inputs));
};

const update: Handler = async (session, kind, request) => {
  const inputs = fromStruct(request.getNews());
  const response = new (messages().UpdateResponse)();
  if (!request.getPreview()) return response.setProperties(await put(session, kind, request.getId(), inputs));
  const { name, location, ...others } = fromStruct(request.getOlds());
  const unknowns = Object.fromEntries(Object.keys(others).map((key) => [key, UNKNOWN]));
  return response.setProperties(toStruct({ ...unknowns, name, location, ...previewOutputs(kind, inputs) }));
};

async function put(session: Session, kind: Kind, id: string, inputs: Json): Promise<Json> {
  const outputs = () => toStruct(omit(kind.read(session, id, inputs) ?? {}, ["id"]));
  await kind.put(session, id, inputs);
  try {
    await kind.settle?.(session, id);
  } catch (error) {
    throw initFailure(error, id, outputs(), toStruct(inputs));
  }
  return outputs();
}

/** An error that makes the engine record the resource, as made but not working. */
function initFailure(error: Error, id: string, outputs: Json, inputs: Json): Error {
  const grpc = fromSdk("@grpc/grpc-js");
  const failure = new (messages().ErrorResourceInitFailed)()
    .setId(id)
    .setProperties(outputs)
    .setInputs(inputs)
    .setReasonsList([error.message]);
  const detail = new (fromSdk("google-protobuf/google/protobuf/any_pb").Any)();
  detail.pack(failure.serializeBinary(), "pulumirpc.ErrorResourceInitFailed");
  const status = new (fromSdk("./proto/status_pb").Status)()
    .setCode(grpc.status.UNKNOWN)
    .setMessage(error.message)
    .setDetailsList([detail]);
  const metadata = new grpc.Metadata();
  metadata.add("grpc-status-details-bin", Buffer.from(status.serializeBinary()));
  return Object.assign(error, { metadata });
}

const read: Handler = (session, kind, request) => {
  const response = new (messages().ReadResponse)();
  const before = fromStruct(request.getProperties());
  const found = kind.read(session, request.getId(), before);
  if (!found) return response;
  const after = JSON.parse(JSON.stringify(omit(found, ["id"])));
  const stored = fromStruct(request.getInputs());
  const inputs =
    Object.keys(stored).length > 0
      ? patchInputs(stored, kind.writable(before), kind.writable(after))
      : { ...inputsInId(kind, request.getId()), ...kind.writable(after) };
  return response.setId(request.getId()).setProperties(toStruct(after)).setInputs(toStruct(inputs));
};

function inputsInId({ path }: Kind, id: string): Json {
  const groups = new RegExp(`^${path.replace(/\{(\w+)\}/g, "(?<$1>.+?)")}$`, "i").exec(id)?.groups;
  return omit(groups ?? {}, ["subscriptionId"]);
}
