import { canonicalVmSize } from "../catalog/vm-sizes";
import { isPlainObject } from "../common/records";
import { describeWarning, formatPath } from "../diagnostics/findings";
import { type CreateOnly, STATE_FORMAT, type Versioned } from "./inputs";

/** Refuses state that a later release wrote: acting on a part of it could undo the rest. */
export function assertReadable(stored: Partial<Versioned>): void {
  if (stored.format === undefined || stored.format <= STATE_FORMAT) return;
  const message =
    `The state of "${stored.component}" has format ${stored.format}, and this release reads up to ${STATE_FORMAT}. ` +
    "Upgrade pulumi-hdinsight-spark.";
  throw new Error(describeWarning({ code: "state-too-new", message }));
}

/** Stored create-only values as this release spells them, so that an upgrade alone replaces nothing. */
export function migrateCreateOnly(stored: CreateOnly, format: number | undefined, today: CreateOnly): CreateOnly {
  if (format !== 1) return stored;
  const values = new Map(Object.entries(stored));
  lowerCaseNames(values);
  listAddedScripts(values, today);
  splitConfigurationTypes(values);
  forgetRefusedEdits(values, today);
  adoptReorderedRoles(values, today);
  return Object.fromEntries(values);
}

type Values = Map<string, unknown>;

const TRANSFORMED = "transform.cluster: properties.";
const CONFIGURATIONS = `${TRANSFORMED}clusterDefinition.configurations`;
const WORKERS = `${TRANSFORMED}computeProfile.roles[1]`;

/** Format 1 kept the letter case of the cluster's name and of the subnets of private links. */
function lowerCaseNames(values: Values): void {
  values.set("clusterName", String(values.get("clusterName")).toLowerCase());
  const path = "network.privateLinkConfigurations";
  if (!values.has(path)) return;
  const lowerCase = (key: string, value: unknown): unknown =>
    key === "subnetResourceId" ? String(value).toLowerCase() : value;
  values.set(path, JSON.parse(JSON.stringify(values.get(path), lowerCase)));
}

/** Format 1 had a transform's scripts by their place among all of a role's scripts. They are now a list of their own. */
function listAddedScripts(values: Values, today: CreateOnly): void {
  const lists = new Map<string, unknown[]>();
  const unreadable = new Set<string>();
  for (const [path, value] of values) {
    const [, list, index, field] = /^(.*\.roles\[[0-2]\]\.scriptActions)\[(\d+)\](.*)$/.exec(path) ?? [];
    if (list === undefined) continue;
    values.delete(path);
    const scripts = lists.get(list) ?? [];
    scripts[Number(index)] = value;
    lists.set(list, scripts);
    // A script that was put ahead of others was stored as edits of theirs, from which it cannot be told.
    if (field !== "" || !isPlainObject(value)) unreadable.add(list);
  }
  for (const [list, scripts] of lists) values.set(list, unreadable.has(list) ? today[list] : scripts.filter(Boolean));
}

/** Format 1 had a type as one value if the transform alone set it. Each key is now a value. */
function splitConfigurationTypes(values: Values): void {
  for (const [path, type] of [...values]) {
    if (!path.startsWith(CONFIGURATIONS) || !isPlainObject(type)) continue;
    values.delete(path);
    for (const [key, value] of Object.entries(type)) values.set(path + formatPath(["_", key]).slice(1), value);
  }
}

/** Format 1 compared roles by their place, so a transform that moved one was stored as edits of all their values. */
function adoptReorderedRoles(values: Values, today: CreateOnly): void {
  const roles = `${TRANSFORMED}computeProfile.roles`;
  if (![0, 1, 2].some((index) => values.has(`${roles}[${index}].name`))) return;
  for (const path of values.keys()) if (path.startsWith(roles)) values.delete(path);
  for (const [path, value] of Object.entries(today)) if (path.startsWith(roles)) values.set(path, value);
}

/** What a transform may no longer edit has an argument. Moving the value there must not cost the cluster. */
function forgetRefusedEdits(values: Values, today: CreateOnly): void {
  const workerSize = `${WORKERS}.hardwareProfile.vmSize`;
  if (values.has(workerSize)) values.set("workers.vmSize", canonicalVmSize(String(values.get(workerSize))));
  const gatewayUser = `${CONFIGURATIONS}.gateway["restAuthCredential.username"]`;
  if (values.has(gatewayUser)) values.set("gateway.username", values.get(gatewayUser));
  const refused = [
    CONFIGURATIONS,
    workerSize,
    `${WORKERS}.targetInstanceCount`,
    `${WORKERS}.autoscaleConfiguration`,
    `${TRANSFORMED}diskEncryptionProperties.key`,
  ];
  for (const path of values.keys()) {
    if (!(path in today) && refused.some((start) => path.startsWith(start))) values.delete(path);
  }
}
