import type { Json, Strings } from "../world";
import type { Script } from "./model";

export interface RequestOptions {
  location?: string;
  workers?: number;
  autoscale?: Json;
  password?: string;
  configurations?: Record<string, Strings>;
  /** On heads and workers, unless a script names its roles. */
  scripts?: (Pick<Script, "name" | "uri"> & Partial<Script>)[];
  tags?: Strings;
}

export const GATEWAY_PASSWORD = "Correct-Horse-42";

/** A valid create request in wire form, on the given entry of `storageaccounts`. */
export function clusterRequest(storage: Json, options: RequestOptions): Json {
  const role = (name: string, targetInstanceCount: number, vmSize: string) => ({
    name,
    targetInstanceCount,
    hardwareProfile: { vmSize },
    osProfile: {
      linuxOperatingSystemProfile: {
        username: "sshuser",
        sshProfile: { publicKeys: [{ certificateData: "ssh-rsa AAAAB3NzaC1yc2E sandbox" }] },
      },
    },
    scriptActions: (options.scripts ?? [])
      .filter(({ roles = ["headnode", "workernode"] }) => roles.includes(name))
      .map(({ name, uri, parameters = "" }) => ({ name, uri, parameters })),
  });
  const gateway = {
    "restAuthCredential.isEnabled": "true",
    "restAuthCredential.username": "admin",
    "restAuthCredential.password": options.password ?? GATEWAY_PASSWORD,
  };
  return {
    location: options.location ?? "eastus",
    tags: options.tags,
    properties: {
      clusterVersion: "5.1",
      osType: "Linux",
      tier: "Standard",
      clusterDefinition: {
        kind: "Spark",
        componentVersion: { Spark: "3.3" },
        configurations: { gateway, ...options.configurations },
      },
      computeProfile: {
        roles: [
          role("headnode", 2, "Standard_E4ads_v5"),
          { ...role("workernode", options.workers ?? 2, "Standard_E8ads_v5"), autoscale: options.autoscale },
          role("zookeepernode", 3, "Standard_D2ads_v5"),
        ],
      },
      storageProfile: { storageaccounts: [storage] },
    },
  };
}
