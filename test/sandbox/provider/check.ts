import { createHash } from "node:crypto";
import { findResource } from "../resources";
import { guidOf, isObject, type Json } from "../world";
import { GROUP_PATH, type Kind, pathKeys, resolveId, type Session, UNKNOWN } from "./kind";

const [ENFORCE, DISABLE] = [1, 2];

/** Lengths and patterns from Azure's specification, for the names that the component makes up or passes on. */
const LIMITS: Record<string, { min: number; max: number; pattern?: RegExp }> = {
  resourceGroupName: { min: 1, max: 90 },
  accountName: { min: 3, max: 24, pattern: /^[a-z0-9]+$/ },
  containerName: { min: 3, max: 63 },
};

export interface CheckRequest {
  name: string;
  olds: Json;
  news: Json;
  seed: Uint8Array;
  autonaming?: { mode: number; proposedName: string };
}

/** The provider's Check: fills in the name, the location and the API version, and lists what the schema refuses. */
export function check(
  session: Session,
  kind: Kind,
  request: CheckRequest,
): { inputs: Json; failures: [string, string][] } {
  const { olds, news } = request;
  const inputs = { ...news };
  const nameKey = pathKeys(kind.path).at(-1)!;
  if (kind.naming && inputs[nameKey] === undefined) {
    inputs[nameKey] = olds[nameKey] ?? autoname(kind, request);
    if (kind.naming !== "copy") inputs.__autonamed = true;
  }
  if (kind.located) inputs.location ??= olds.location ?? session.location ?? groupLocation(session, inputs);
  if (session.apiVersion && !kind.custom) inputs.azureApiVersion ??= session.apiVersion;
  const missing = [...pathKeys(kind.path), ...(kind.required ?? [])].filter((key) => inputs[key] === undefined);
  const badTags = Object.entries(isObject(inputs.tags) ? inputs.tags : {}).filter(
    ([, value]) => typeof value !== "string",
  );
  const failures: [string, string][] = [
    ...missing.map((key): [string, string] => [key, `missing required property '${key}'`]),
    ...badTags.map(([key]): [string, string] => ["tags", `'tags.${key}' should be of type 'string'`]),
    ...pathKeys(kind.path).flatMap((key) => outOfLimits(key, inputs[key])),
    ...(kind.check?.(inputs) ?? []),
  ];
  return { inputs, failures };
}

function outOfLimits(key: string, value: Json): [string, string][] {
  if (!LIMITS[key] || typeof value !== "string" || value === UNKNOWN) return [];
  const { min, max, pattern } = LIMITS[key];
  const reasons = [
    value.length < min && `is too short (${value.length}): at least ${min} characters required`,
    value.length > max && `is too long (${value.length}): at most ${max} characters allowed`,
    pattern?.test(value) === false && `does not match expression '${pattern.source}'`,
  ];
  return reasons.filter(Boolean).map((reason) => [key, `'${key}' ${reason}`]);
}

function autoname({ naming }: Kind, { name, seed, autonaming }: CheckRequest): string | undefined {
  const random = createHash("sha256").update(seed).digest("hex");
  if (autonaming?.mode === ENFORCE) return autonaming.proposedName;
  if (naming === "uuid") return guidOf(random);
  if (naming === "copy") return name;
  if (autonaming?.mode === DISABLE) return undefined;
  return autonaming?.proposedName || name + random.slice(0, 8);
}

function groupLocation(session: Session, inputs: Json): string | undefined {
  if (inputs.resourceGroupName === UNKNOWN) return UNKNOWN;
  return findResource(session.world, resolveId(GROUP_PATH, session, inputs))?.location;
}
