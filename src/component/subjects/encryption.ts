import type { Input } from "@pulumi/pulumi";
import * as z from "zod";
import { RESOURCE_TYPES } from "../../catalog/resource-id";
import { findVmSize } from "../../catalog/vm-sizes";
import type { Subject, UncheckedCluster } from "../description";
import { lowerCase, mapInput } from "../inputs";
import { flag, group, optionalText, text } from "../schema";
import { fixedSizes } from "./machines";

/** Encryption of the nodes' disks and traffic. */
export interface EncryptionArgs {
  /**
   * Encrypts temporary disks and caches on the VM host. Every node size must support it. An edit replaces the cluster.
   * @default false
   */
  atHost?: boolean;
  /**
   * Encrypts traffic between nodes with IPsec. An edit replaces the cluster.
   * @default false
   */
  inTransit?: boolean;
  /** Your own Key Vault key for the disks. */
  key?: EncryptionKeyArgs;
}

/** A key in Key Vault. */
export interface EncryptionKeyArgs {
  /** The vault, such as `https://example.vault.azure.net`. An edit replaces the cluster. */
  vaultUri: Input<string>;
  /** The key's name. An edit applies in place. */
  name: Input<string>;
  /** The key's version. An edit applies in place. */
  version: Input<string>;
  /** A user-assigned identity that may get, wrap and unwrap the key. An edit replaces the cluster. */
  identityResourceId: Input<string>;
  /**
   * The wrapping algorithm. An edit replaces the cluster.
   * @default "RSA-OAEP"
   */
  algorithm?: "RSA-OAEP" | "RSA-OAEP-256" | "RSA1_5";
}

/** Dedicated hardware. */
export interface ComputeIsolationArgs {
  /**
   * The dedicated host's SKU. An edit replaces the cluster.
   * @default chosen by Azure
   */
  hostSku?: Input<string>;
}

const DISKS = ["properties", "diskEncryptionProperties"];

const ownKey = group<EncryptionKeyArgs>({
  vaultUri: text,
  name: text,
  version: text,
  identityResourceId: text,
  algorithm: z.optional(z.enum(["RSA-OAEP", "RSA-OAEP-256", "RSA1_5"])),
});

/** What keeps the nodes' disks, traffic and hardware from others. */
export const encryption: Subject<"encryption" | "computeIsolation"> = {
  schema: {
    encryption: z.optional(group<EncryptionArgs>({ atHost: flag, inTransit: flag, key: z.optional(ownKey) })),
    computeIsolation: z.optional(group<ComputeIsolationArgs>({ hostSku: optionalText })),
  },

  check(cluster) {
    const { args, checks } = cluster;
    const { atHost, key } = args.encryption ?? {};
    if (atHost) checkSizesEncrypt(cluster);
    checks.resourceId("encryption.key.identityResourceId", key?.identityResourceId, RESOURCE_TYPES.identity);
    checks.text("encryption.key.vaultUri", key?.vaultUri, (uri, shown) => {
      if (/^https:\/\/[a-z0-9.-]+\/?$/i.test(uri)) return;
      const message = `${shown} must be the vault alone, such as "https://example.vault.azure.net".`;
      checks.refuse("invalid-argument", "encryption.key.vaultUri", message);
    });
  },

  describe({ args: { encryption, computeIsolation } }) {
    const { atHost = false, inTransit, key } = encryption ?? {};
    const algorithm = key && (key.algorithm ?? "RSA-OAEP");
    const diskKey = key && {
      vaultUri: key.vaultUri,
      keyName: key.name,
      keyVersion: key.version,
      encryptionAlgorithm: algorithm,
      msiResourceId: key.identityResourceId,
    };
    return {
      request: {
        properties: {
          diskEncryptionProperties: atHost || key ? { encryptionAtHost: atHost, ...diskKey } : undefined,
          encryptionInTransitProperties: inTransit ? { isEncryptionInTransitEnabled: true } : undefined,
          computeIsolationProperties: computeIsolation && { enableComputeIsolation: true, ...computeIsolation },
        },
      },
      identities: [key?.identityResourceId],
      createOnly: {
        "encryption.atHost": atHost || undefined,
        "encryption.inTransit": inTransit || undefined,
        "encryption.key.vaultUri": key && mapInput(key.vaultUri, (uri) => uri.toLowerCase().replace(/\/$/, "")),
        "encryption.key.identityResourceId": key && lowerCase(key.identityResourceId),
        "encryption.key.algorithm": algorithm,
        computeIsolation: computeIsolation && true,
        "computeIsolation.hostSku": computeIsolation?.hostSku,
      },
      desired: { diskKey: key && { name: key.name, version: key.version } },
      managed: key && [
        { path: [...DISKS, "keyName"], argument: "encryption.key.name" },
        { path: [...DISKS, "keyVersion"], argument: "encryption.key.version" },
      ],
    };
  },
};

function checkSizesEncrypt({ args, plan, checks }: UncheckedCluster): void {
  for (const [role, name] of Object.entries({ ...fixedSizes(args), workers: plan?.workers.vmSize ?? "" })) {
    const size = findVmSize(name);
    if (size === undefined || size.encryptionAtHost) continue;
    const message = `${size.name} has no encryption at host. Choose an Eads_v5 or Dads_v5 size, or turn encryption.atHost off.`;
    checks.refuse("no-encryption-at-host", `${role}.vmSize`, message);
  }
}
