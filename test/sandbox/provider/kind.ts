import type { Json, World } from "../world";

/** One configured instance of the provider. */
export interface Session {
  world: World;
  /** The folder from which an asset's relative path starts. */
  cwd: string;
  subscriptionId: string;
  tenantId: string;
  clientId: string;
  location?: string;
  /** The default version of Azure's API. A later release of the provider may have another. */
  apiVersion?: string;
}

/** How the provider handles one type of resource. */
export interface Kind {
  /** The ARM id, with inputs in braces. Each of them replaces the resource; the last is its name. */
  path: string;
  /** What an omitted name becomes: the logical name with a suffix or as it is, or a GUID. */
  naming?: "random" | "copy" | "uuid";
  located?: boolean;
  /** Not a resource of ARM, so it has no API version. */
  custom?: boolean;
  required?: string[];
  replaces?: string[];
  /** Further failures of Check, as property and reason. */
  check?(inputs: Json): [string, string][];
  /** The outputs, or nothing if the resource is absent. */
  read(session: Session, id: string, oldOutputs?: Json): Json;
  put(session: Session, id: string, inputs: Json): unknown;
  /** Waits for an accepted PUT. A failure here leaves the resource behind. */
  settle?(session: Session, id: string): Promise<void>;
  delete(session: Session, id: string): void;
  /** The part of the outputs that can also be an input. */
  writable(outputs: Json): Json;
  /** Outputs in a preview, given the inputs that are not part of the id. */
  preview?(body: Json): Json;
}

export const GROUP_PATH = "/subscriptions/{subscriptionId}/resourceGroups/{resourceGroupName}";

/** The engine's stand-in for a value that is not known yet. */
export const UNKNOWN = "04da6b54-80e4-46f7-96ec-b56ff0331ba9";

export function pathKeys(path: string): string[] {
  return [...path.matchAll(/\{(\w+)\}/g)].map(([, key]) => key).filter((key) => key !== "subscriptionId");
}

export function resolveId(path: string, session: Session, inputs: Json): string {
  return path.replace(/\{(\w+)\}/g, (_, key) => (key === "subscriptionId" ? session.subscriptionId : inputs[key]));
}

/** Also leaves out the inputs that are the provider's own, and are never sent. */
export function omit(value: Json, keys: string[]): Json {
  const isLeftOut = (key: string) => keys.includes(key) || key.startsWith("__") || key === "azureApiVersion";
  return Object.fromEntries(Object.entries(value).filter(([key]) => !isLeftOut(key)));
}
