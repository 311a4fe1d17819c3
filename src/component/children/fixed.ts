import { isDeepStrictEqual } from "node:util";
import * as pulumi from "@pulumi/pulumi";
import { definedEntries, isPlainObject, keysOf } from "../../common/records";
import { formatPath } from "../../diagnostics";
import type { ClusterRequest } from "../args/transform";
import { DEFAULTS } from "../defaults";
import { containsDeferred, lowerCase, map, settle } from "../inputs";
import { type ClusterParts, connectionOf, publicKeysOf } from "./request";

/**
 * The values that Azure takes only once, by argument path. A change to any of them replaces the cluster.
 *
 * Stacks store this, so the same arguments must give the same value in every release: a new argument is absent while
 * it has its default. Each value is in one spelling, so that another spelling is no edit.
 */
export function fixedValues({ spec, place, clusterName, storage }: ClusterParts): pulumi.Inputs {
  const { args, plan, sizes } = spec;
  const { ssh, network, encryption } = args;
  const { root, additional, separate, identity } = storage;
  const others = additional.map(
    ({ account, container }) => pulumi.interpolate`${account.kind} ${container} of ${lowerCase(account.id)}`,
  );
  const databases = definedEntries({ ...args.metastores }).flatMap(([service, { server, database, username }]) => [
    [`metastores.${service}.server`, lowerCase(server)],
    [`metastores.${service}.database`, database],
    [`metastores.${service}.username`, username],
  ]);
  const values: pulumi.Inputs = {
    resourceGroupName: lowerCase(place.resourceGroupName),
    location: place.location,
    clusterName,
    sparkVersion: args.sparkVersion,
    "head.vmSize": sizes.head.name,
    "workers.vmSize": plan.workers.vmSize,
    "zookeeper.vmSize": sizes.zookeeper.name,
    "gateway.username": args.gateway.username ?? DEFAULTS.gatewayUser,
    "ssh.username": ssh.username ?? DEFAULTS.sshUser,
    "ssh.publicKeys": publicKeysOf(ssh),
    "ssh.password": ssh.password === undefined ? undefined : pulumi.secret(ssh.password),
    "storage.kind": root.account.kind,
    "storage.accountResourceId": lowerCase(root.account.id),
    "storage.container": root.container,
    "storage.identityResourceId": identity && lowerCase(identity.id),
    "storage.additional": others.length > 0 ? pulumi.all(others).apply((all) => all.toSorted()) : undefined,
    "storage.separateStaging": separate && lowerCase(separate.account.id),
    ...(Object.fromEntries(databases) as pulumi.Inputs),
    "network.subnetResourceId": network && lowerCase(network.subnetResourceId),
    "network.connection": network && connectionOf(network).toLowerCase(),
    "network.privateLink": network?.privateLink || undefined,
    "network.privateLinkConfigurations": network?.privateLinkConfigurations?.length
      ? pulumi.output(network.privateLinkConfigurations)
      : undefined,
    zone: args.zone,
    "encryption.atHost": encryption?.atHost || undefined,
    "encryption.inTransit": encryption?.inTransit || undefined,
    "encryption.key.vaultUri":
      encryption?.key && map(encryption.key.vaultUri, (uri) => uri.toLowerCase().replace(/\/$/, "")),
    "encryption.key.identityResourceId": encryption?.key && lowerCase(encryption.key.identityResourceId),
    "encryption.key.algorithm": encryption?.key && (encryption.key.algorithm ?? DEFAULTS.keyAlgorithm),
    computeIsolation: args.computeIsolation && true,
    "computeIsolation.hostSku": args.computeIsolation?.hostSku,
  };
  return Object.fromEntries(definedEntries(values));
}

/** Told by the paths, which are part of the values. Whether one is marked as secret must make no difference. */
export function mayHoldPassword(values: pulumi.Inputs): boolean {
  return Object.keys(values).some((path) => path === "ssh.password" || path.startsWith("transform."));
}

/** What `transform.cluster` did to the request. It is fixed too: Azure would ignore a change to it. Tags apply in place. */
export async function transformedValues(before: ClusterRequest, after: ClusterRequest): Promise<pulumi.Inputs> {
  const changes = await differences({ ...before, tags: undefined }, { ...after, tags: undefined }, [], false);
  return Object.fromEntries(changes.map(([path, value]) => [`transform.cluster: ${formatPath(path)}`, value]));
}

type Difference = readonly [path: readonly PropertyKey[], value: unknown];

async function differences(
  before: unknown,
  after: unknown,
  path: readonly PropertyKey[],
  inSecret: boolean,
): Promise<Difference[]> {
  if (before === after) return [];
  const [was, is] = await Promise.all([open(before), open(after)]);
  const isSecret = inSecret || is.isSecret;
  if (!is.isKnown) return [[path, after]];
  if (isBranch(was.value) && isBranch(is.value)) {
    const [olds, news] = [was.value, is.value];
    const step = (key: string): PropertyKey => (Array.isArray(news) ? Number(key) : key);
    const keys = keysOf(olds, news);
    return (
      await Promise.all(keys.map((key) => differences(olds[key], news[key], [...path, step(key)], isSecret)))
    ).flat();
  }
  if (was.isKnown && !containsDeferred(is.value) && isDeepStrictEqual(was.value, is.value)) return [];
  const value = is.value ?? "(removed)";
  return [[path, isSecret ? pulumi.secret(value) : value]];
}

function isBranch(value: unknown): value is Record<string, unknown> {
  return Array.isArray(value) || isPlainObject(value);
}

/** Looks inside an `Output`, but not into the leaves of a plain tree. */
async function open(value: unknown): Promise<{ isKnown: boolean; isSecret: boolean; value?: unknown }> {
  return isBranch(value) ? { isKnown: true, isSecret: false, value } : settle(value);
}
