import type { Effect } from "../../../scripts/docs/arguments";
import type { Azure, ClusterView } from "../../sandbox";
import type { Json } from "../../sandbox/world";
import { PASSWORD } from "../../support/logins";

/** One row of the table of edits. The test makes the edit, and `docs/edits.md` lists it. */
export interface Edit {
  /** The arguments that the row stands for. The first is the one that `to` is for; `[]` is a list's first item. */
  arguments: string[];
  /** Tells rows of one argument apart, such as "adding one". */
  change?: string;
  /** The row whose result this one starts from, if it needs that row or would disturb it. See `batches.ts`. */
  after?: string;
  effect: Effect;
  /** How an edit in place reaches the cluster. */
  through?: string;
  to: Json;
  /** Other arguments that must change with it. */
  with?: Record<string, Json>;
  /** Files of the project that change with it. */
  files?: Record<string, string | Uint8Array>;
  /** What `pulumi preview --diff` must show. By default, the old value, an arrow and the new value. */
  shows?: (string | RegExp)[];
  /** What the sandbox has. It must differ from `becomes` before the edit, and equal it after. Absent if Azure is not told. */
  live?: (cluster: ClusterView, azure: Azure) => Json;
  /** By default, `to`. */
  becomes?: Json;
}

/** Edits that are made to one cluster. */
export interface Series {
  title: string;
  /** The class that takes the arguments. By default, `SparkCluster`. */
  component?: string;
  /** Whether script actions really run on the nodes. */
  scripts: "run" | "record";
  tools?: string[];
  /** Makes what the edits refer to. Gives the first arguments, and the project's first files and environment. */
  start(azure: Azure): Promise<Start> | Start;
  stop?(): void;
  edits: Edit[];
}

export interface Start {
  args: Json;
  files?: Edit["files"];
  env?: Record<string, string>;
}

/** Stands for the sandbox's address, which is not known when the table is written. */
export const GATEWAY_URL = "https://gateway.invalid";

/** Every secret in the table has the word "hidden" in it. */
export const SECRETS = new RegExp(`hidden|${PASSWORD}|sig=`);

export const idOf = (type: string, name: string) =>
  `/subscriptions/22222222-2222-4222-8222-222222222222/resourceGroups/data/providers/${type}/${name}`;

export const ACCOUNT = "Microsoft.Storage/storageAccounts";
export const IDENTITY = "Microsoft.ManagedIdentity/userAssignedIdentities";

export const request = (cluster: ClusterView) => cluster.createRequest.properties;
export const role = (cluster: ClusterView, name: string) =>
  request(cluster).computeProfile.roles.find((each: Json) => each.name === name);
export const setting = (type: string, key: string) => (cluster: ClusterView) => cluster.config(type)[key];
export const spark = (key: string) => setting("spark2-defaults", key);
