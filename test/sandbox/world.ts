import { createHash } from "node:crypto";
import type { Faults } from "./faults";
import type { Cluster } from "./hdinsight/model";
import type { Region } from "./hdinsight/region";

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- Requests are untyped until the stand-in has checked them.
export type Json = any;
export type Strings = Record<string, string>;
export type Env = Record<string, string | undefined>;

export const TENANT_ID = "11111111-1111-4111-8111-111111111111";
export const SUBSCRIPTION_ID = "22222222-2222-4222-8222-222222222222";
export const CLIENT_ID = "33333333-3333-4333-8333-333333333333";
export const CLIENT_SECRET = "sandbox-client-secret";

/** One call that the stand-in received. The plugin's work is logged as `provider` alone, never as `arm`. */
export interface Call {
  service: "metadata" | "login" | "arm" | "ambari" | "livy" | "provider";
  /** The HTTP method; for the plugin `Check`, `Diff`, `Create`, `Read`, `Update`, `Delete`, `Invoke` or `Configure`. */
  method: string;
  /** The path without its query; for the plugin the token of the type or function. */
  path: string;
  query?: string;
  body?: Json;
  /** Absent where the connection was dropped. */
  status?: number;
  urn?: string;
  preview?: boolean;
}

/** Any resource but a cluster, with its properties flat as azure-native has them. */
export interface Resource {
  id: string;
  name: string;
  type: string;
  [property: string]: Json;
}

/** All that Azure remembers, as plain data. Blobs and the nodes' files are on disk. */
export interface State {
  /** By lower-case id. */
  resources: Record<string, Resource>;
  /** By lower-case name. */
  clusters: Record<string, Cluster>;
  storageKeys: Record<string, string[]>;
  published: Strings;
  usedAmbariDatabases: string[];
  /** What a test has changed of each region, by its lower-case name without spaces. */
  regions?: Record<string, Region>;
  /** The names of deleted clusters, each with the number of checks for which it is still taken. */
  heldNames?: Record<string, number>;
  /** The last number given to an operation, a script run or a cluster. */
  serial: number;
}

export interface World {
  /** Whether a new cluster runs its scripts, or only notes them. */
  scripts: "run" | "record";
  state: State;
  /** The temporary folder that holds blobs, nodes and stacks. */
  root: string;
  faults: Faults;
  calls: Call[];
  nodeEnv: Env;
  /** Aborted by `stop()`, which ends the processes that the stand-in started. */
  stopped: AbortSignal;
  /** A loopback port that refuses connections. */
  closedPort: number;
  /** Each cluster name's gateway port. Like a DNS name, it outlives a replacement. */
  gatewayPorts: Map<string, number>;
  openGateway(clusterName: string): Promise<void>;
}

/** A request that Azure would turn down. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    readonly code: string,
    readonly detail: string,
  ) {
    super(`Status=${status} Code="${code}" Message="${detail}"`);
  }
}

export function refuse(status: number, code: string, detail: string): never {
  throw new Refusal(status, code, detail);
}

export function sameText(a?: string, b?: string): boolean {
  return a?.toLowerCase() === b?.toLowerCase();
}

/** A GUID that is the same for the same seed, so that saved state stays comparable. */
export function guidOf(seed: string): string {
  const hex = createHash("sha256").update(seed).digest("hex");
  return hex.replace(/^(.{8})(.{4})(.{4})(.{4})(.{12}).*/, "$1-$2-$3-$4-$5");
}

export function isObject(value: Json): boolean {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
