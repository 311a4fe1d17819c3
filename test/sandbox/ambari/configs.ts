import { isDeepStrictEqual } from "node:util";
import { configurationsOf } from "../hdinsight/model";
import { type Json, refuse, type Strings } from "../world";
import { renderTemplate } from "./jinja";
import type { Ambari, Config } from "./model";
import { CLUSTER_ENV, computedValues, PASSWORDS, stackDefaults } from "./shipped";

/** Types of the create request that HDInsight takes for itself. */
const NOT_AMBARI = ["gateway", "ambari-conf"];
const STACKS = { 2: stackDefaults("2"), 3: stackDefaults("3") };

export const stackOf = (ambari: Ambari) => STACKS[ambari.family];

export function serviceOf(ambari: Ambari, type: string): string | undefined {
  return Object.entries(stackOf(ambari)).find(([, types]) => Object.hasOwn(types, type))?.[0];
}

const asStrings = (values: Json): Strings =>
  Object.fromEntries(Object.entries(values ?? {}).map(([key, value]) => [key, String(value)]));

/** Ambari after a create. As with any blueprint, even the first version has the request's values merged in. */
export function newAmbari(
  request: Json,
  family: Ambari["family"],
  moreShipped: Strings = {},
): { ambari: Ambari; unknownTypes: string[] } {
  const ambari: Ambari = {
    family,
    configs: [],
    desired: {},
    serviceVersions: [],
    components: [],
    requests: [],
    persist: {},
  };
  const defaults: Record<string, Strings> = Object.assign(
    { "cluster-env": CLUSTER_ENV },
    ...Object.values(stackOf(ambari)),
  );
  const computed = computedValues(request, family);
  Object.assign(computed[`spark${family}-defaults`], moreShipped);
  const requested = configurationsOf(request);
  for (const [index, tag] of ["INITIAL", "TOPOLOGY_RESOLVED"].entries()) {
    for (const type of Object.keys(defaults)) {
      const properties = { ...defaults[type], ...computed[type], ...asStrings(requested[type]) };
      const attributes = type === "core-site" ? { final: { "fs.defaultFS": "true" } } : undefined;
      ambari.configs.push({ type, tag, version: index + 1, properties, attributes });
      ambari.desired[type] = tag;
    }
    for (const service of Object.keys(stackOf(ambari))) addServiceVersion(ambari, service, "", "internal");
  }
  const unknownTypes = Object.keys(requested).filter((type) => !defaults[type] && !NOT_AMBARI.includes(type));
  return { ambari, unknownTypes };
}

function addServiceVersion(ambari: Ambari, service: string, note: string, user: string): void {
  const tags = Object.fromEntries(Object.keys(stackOf(ambari)[service]).map((type) => [type, ambari.desired[type]]));
  const version = ambari.serviceVersions.filter((each) => each.service === service).length + 1;
  ambari.serviceVersions.push({ service, version, note, user, time: Date.now(), tags });
}

export function findConfig(ambari: Ambari, type: string, tag = ambari.desired[type]): Config | undefined {
  return ambari.configs.find((config) => config.type === type && config.tag === tag);
}

export function currentProperties(ambari: Ambari, type: string): Strings {
  const config = findConfig(ambari, type);
  if (!config) throw new Error(`The cluster has no type ${type}. It has: ${Object.keys(ambari.desired).join(", ")}.`);
  return { ...config.properties };
}

/** The properties as the API shows them, with a stub for each password. */
export function maskedProperties({ type, version, properties }: Config): Strings {
  const mask = ([key, value]: string[]) => [key, PASSWORDS.includes(key) ? `SECRET:${type}:${version}:${key}` : value];
  return Object.fromEntries(Object.entries(properties).map(mask));
}

function unmask(ambari: Ambari, properties: Strings): Strings {
  const resolve = (value: string) => {
    const [, type, version, key] = /^SECRET:([^:]+):(\d+):(.+)$/.exec(value) ?? [];
    if (!type) return value;
    const config = ambari.configs.find((each) => each.type === type && each.version === Number(version));
    return config?.properties[key] ?? refuse(400, "BadRequest", `Error when parsing secret reference ${value}.`);
  };
  return Object.fromEntries(Object.entries(properties).map(([key, value]) => [key, resolve(value)]));
}

/**
 * Applies one request's `desired_config` entries, and says whether anything changed. Each replaces its whole type; one
 * without properties selects an existing tag.
 */
export function writeConfigs(ambari: Ambari, entries: Json[], user: string): boolean {
  if (entries.some((entry) => typeof entry?.type !== "string")) refuse(400, "BadRequest", "A config needs a type.");
  const services = new Set(entries.flatMap(({ type }) => serviceOf(ambari, type) ?? []));
  if (services.size > 1) {
    refuse(400, "BadRequest", "Updating configs for multiple services by a single API request isn't supported");
  }
  const configs = entries.map((entry) => toConfig(ambari, entry));
  const content = (config?: Config) => [config?.properties, config?.attributes ?? {}];
  if (configs.every((config) => isDeepStrictEqual(content(config), content(findConfig(ambari, config.type))))) {
    return false;
  }
  const added = configs.filter((config) => !ambari.configs.includes(config));
  for (const { type, tag } of added) {
    if (findConfig(ambari, type, tag))
      refuse(400, "BadRequest", `Configuration with tag '${tag}' exists for '${type}'`);
  }
  ambari.configs.push(...added);
  for (const { type, tag } of configs) ambari.desired[type] = tag;
  for (const service of services)
    addServiceVersion(ambari, service, entries.at(-1).service_config_version_note ?? "", user);
  return true;
}

function toConfig(ambari: Ambari, entry: Json): Config {
  const { type, properties, properties_attributes: attributes, service_config_version_note: note } = entry;
  const version = ambari.configs.filter((config) => config.type === type).length + 1;
  const tag = entry.tag ?? `generated${version}`;
  const existing = findConfig(ambari, type, tag);
  if (existing && Object.keys(properties ?? {}).length === 0) return existing;
  // Ambari flattens a body on "/", and then no longer sees such a key as one of the properties.
  const kept = Object.entries(asStrings(properties)).filter(([key]) => !key.includes("/"));
  return { type, tag, version, properties: unmask(ambari, Object.fromEntries(kept)), attributes, note };
}

/** An edit in Ambari's own pages. `undefined` takes a key out. */
export function editByHand(
  ambari: Ambari,
  type: string,
  changes: Record<string, string | undefined>,
  note = "Edited by hand",
): void {
  const merged = Object.entries({ ...currentProperties(ambari, type), ...changes });
  const entry = {
    type,
    tag: `byhand${ambari.configs.length}`,
    properties: Object.fromEntries(merged.filter(([, value]) => value !== undefined)),
    properties_attributes: findConfig(ambari, type)?.attributes,
    service_config_version_note: note,
  };
  writeConfigs(ambari, [entry], "operator");
}

/** `spark-defaults.conf` as Ambari writes it: sorted, each value through Jinja, nothing escaped. */
export function sparkDefaultsFile(ambari: Ambari): string {
  const properties = currentProperties(ambari, `spark${ambari.family}-defaults`);
  const lines = Object.keys(properties)
    .sort()
    .map((key) => `${key} ${renderTemplate(properties[key]).trim()}\n`);
  return `# Generated by Apache Ambari.\n\n${lines.join("")}`;
}
