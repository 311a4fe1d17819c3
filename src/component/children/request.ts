import type { hdinsight } from "@pulumi/azure-native/types/input";
import * as pulumi from "@pulumi/pulumi";
import { inFamily } from "../../ambari-config/types";
import { toArmAutoscale } from "../../catalog/autoscale";
import { RELEASES } from "../../catalog/versions";
import { FIXED_NODES } from "../../catalog/vm-sizes";
import type { NodeRole } from "../../live/desired";
import type { SparkClusterArgs, SshArgs } from "../args/cluster";
import type { EncryptionArgs } from "../args/integrations";
import type { NetworkArgs } from "../args/network";
import type { ClusterRequest } from "../args/transform";
import { DEFAULTS } from "../defaults";
import { networkOf } from "../../catalog/resource-id";
import type { ClusterSpec } from "../spec";
import type { Place } from "./place";
import type { Script } from "./staging";
import { type Storage, storageProfile } from "./storage";

/** All that a cluster is made from. */
export interface ClusterParts {
  readonly spec: ClusterSpec;
  readonly place: Place;
  readonly clusterName: pulumi.Input<string>;
  readonly storage: Storage;
  readonly scripts: readonly Script[];
}

/** The create request, with today's settings and scripts, so that a new cluster is right from its first minute. */
export function createRequest(parts: ClusterParts): ClusterRequest {
  const { spec, place, clusterName, storage } = parts;
  const { args } = spec;
  return {
    resourceGroupName: place.resourceGroupName,
    clusterName,
    location: place.location,
    tags: place.tags,
    zones: args.zone && [args.zone],
    identity: identityBlock([storage.identity?.id, args.encryption?.key?.identityResourceId]),
    properties: {
      clusterVersion: RELEASES[args.sparkVersion].clusterVersion,
      osType: "Linux",
      tier: "Standard",
      minSupportedTlsVersion: "1.2",
      clusterDefinition: {
        kind: "Spark",
        componentVersion: { Spark: args.sparkVersion },
        configurations: configurations(spec),
      },
      computeProfile: { roles: roles(parts) },
      storageProfile: storageProfile(place, storage),
      ...(args.network && networkProperties(args.network)),
      ...(args.encryption && encryptionProperties(args.encryption)),
      computeIsolationProperties: args.computeIsolation && { enableComputeIsolation: true, ...args.computeIsolation },
    },
  };
}

export function gatewayLogin({ gateway }: SparkClusterArgs): Record<"username" | "password", pulumi.Input<string>> {
  return { username: gateway.username ?? DEFAULTS.gatewayUser, password: pulumi.secret(gateway.password) };
}

function configurations({ args, settings }: ClusterSpec): Record<string, Record<string, pulumi.Input<string>>> {
  const { username, password } = gatewayLogin(args);
  const types = Object.entries(settings.atCreate);
  return {
    ...Object.fromEntries(types.map(([type, values]) => [inFamily(type, args.configPrefix ?? "spark2"), values])),
    gateway: {
      "restAuthCredential.isEnabled": "true",
      "restAuthCredential.username": username,
      "restAuthCredential.password": password,
    },
  };
}

function roles({ spec: { args, plan, sizes }, scripts }: ClusterParts): hdinsight.RoleArgs[] {
  const subnet = args.network?.subnetResourceId;
  const role = (name: NodeRole, vmSize: string, targetInstanceCount: number): hdinsight.RoleArgs => ({
    name,
    targetInstanceCount,
    hardwareProfile: { vmSize },
    osProfile: { linuxOperatingSystemProfile: linuxProfile(args.ssh) },
    virtualNetworkProfile: subnet === undefined ? undefined : { id: pulumi.output(subnet).apply(networkOf), subnet },
    scriptActions: scripts
      .filter((script) => script.roles.includes(name))
      .map(({ name, uri, parameters }) => ({ name, uri, parameters })),
  });
  const { autoscale } = args.workers;
  return [
    role("headnode", sizes.head.name, FIXED_NODES.head.count),
    {
      ...role("workernode", plan.workers.vmSize, plan.workers.min),
      autoscaleConfiguration: autoscale && toArmAutoscale(autoscale),
    },
    // Left out, Azure would add ZooKeepers of a size that new subscriptions cannot have.
    role("zookeepernode", sizes.zookeeper.name, FIXED_NODES.zookeeper.count),
  ];
}

export function publicKeysOf({ publicKeys }: SshArgs): pulumi.Output<string[]> | undefined {
  return publicKeys && pulumi.output(publicKeys).apply((keys) => [...keys].map((key) => String(key).trim()).sort());
}

function linuxProfile(ssh: SshArgs): hdinsight.LinuxOperatingSystemProfileArgs {
  const publicKeys = publicKeysOf(ssh)?.apply((keys) => keys.map((certificateData) => ({ certificateData })));
  return {
    username: ssh.username ?? DEFAULTS.sshUser,
    ...(publicKeys ? { sshProfile: { publicKeys } } : { password: pulumi.secret(ssh.password) }),
  };
}

function identityBlock(ids: readonly (pulumi.Input<string> | undefined)[]): hdinsight.ClusterIdentityArgs | undefined {
  const given = ids.filter((id) => id !== undefined);
  if (given.length === 0) return undefined;
  const userAssignedIdentities = pulumi.all(given).apply((all) => Object.fromEntries(all.map((id) => [id, {}])));
  return { type: "UserAssigned", userAssignedIdentities };
}

export function connectionOf({ connection, privateLink }: NetworkArgs): "Inbound" | "Outbound" {
  return connection === "outbound" || privateLink ? "Outbound" : "Inbound";
}

function networkProperties(network: NetworkArgs): hdinsight.ClusterCreatePropertiesArgs {
  return {
    networkProperties: {
      resourceProviderConnection: connectionOf(network),
      privateLink: network.privateLink ? "Enabled" : "Disabled",
    },
    privateLinkConfigurations: network.privateLinkConfigurations?.map(({ name, groupId, ipConfigurations }) => ({
      name,
      groupId,
      ipConfigurations: ipConfigurations.map((address, index) => ({
        name: address.name,
        primary: index === 0,
        privateIPAddress: address.privateIpAddress,
        privateIPAllocationMethod: address.privateIpAddress === undefined ? "dynamic" : "static",
        subnet: { id: address.subnetResourceId ?? network.subnetResourceId },
      })),
    })),
  };
}

function encryptionProperties({ atHost, inTransit, key }: EncryptionArgs): hdinsight.ClusterCreatePropertiesArgs {
  const ownKey = key && {
    vaultUri: key.vaultUri,
    keyName: key.name,
    keyVersion: key.version,
    encryptionAlgorithm: key.algorithm ?? DEFAULTS.keyAlgorithm,
    msiResourceId: key.identityResourceId,
  };
  return {
    diskEncryptionProperties: atHost || ownKey ? { encryptionAtHost: atHost ?? false, ...ownKey } : undefined,
    encryptionInTransitProperties: inTransit ? { isEncryptionInTransitEnabled: true } : undefined,
  };
}
