import { createHash } from "node:crypto";
import { requireResource } from "../resources";
import { listKeys, signServiceSas } from "../storage";
import { guidOf, type Json, refuse } from "../world";
import { resolveId, type Session } from "./kind";
import { kindOf } from "./kinds";

function lookUp(session: Session, type: string, args: Json): Json {
  const kind = kindOf(`azure-native:${type}`);
  const id = resolveId(kind.path, session, args);
  return kind.read(session, id) ?? requireResource(session.world, id);
}

const INVOKES: Record<string, (session: Session, args: Json) => Json> = {
  "authorization:getClientConfig": ({ clientId, subscriptionId, tenantId }) => ({
    clientId,
    objectId: guidOf(clientId),
    subscriptionId,
    tenantId,
  }),
  "storage:listStorageAccountKeys": (session, args) =>
    listKeys(session.world, lookUp(session, "storage:StorageAccount", args)),
  "storage:listStorageAccountServiceSAS": (session, args) => ({
    serviceSasToken: signServiceSas(session.world, lookUp(session, "storage:StorageAccount", args), args),
  }),
  "operationalinsights:getSharedKeys": (session, args) => {
    const { customerId } = lookUp(session, "operationalinsights:Workspace", args);
    const key = (which: string) => createHash("sha512").update(`${which} ${customerId}`).digest("base64");
    return { primarySharedKey: key("primary"), secondarySharedKey: key("secondary") };
  },
};

/** Beside those listed, `get<Type>` reads any resource. */
export function invoke(session: Session, token: string, args: Json): Json {
  const name = token.replace("azure-native:", "");
  if (INVOKES[name]) return INVOKES[name](session, args);
  if (!name.includes(":get")) refuse(501, "NotImplemented", `The sandbox has no function ${token}.`);
  return lookUp(session, name.replace(":get", ":"), args);
}
