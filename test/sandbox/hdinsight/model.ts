import type { Ambari } from "../ambari/model";
import type { Json, Strings } from "../world";

export const CLUSTER = "Microsoft.HDInsight/clusters";

export type Role = "headnode" | "workernode" | "zookeepernode";

export interface Script {
  name: string;
  uri: string;
  parameters: string;
  roles: string[];
}

export interface Node {
  host: string;
  role: Role;
  /** Each script that was started here, in order. */
  ran: Omit<Script, "roles">[];
}

/** One script on one node. */
export interface Task {
  id: number;
  host: string;
  exitCode: number;
  stdout: string;
  stderr: string;
}

export interface ScriptRun extends Script {
  /** Digits, because the number may not fit a double. */
  id: string;
  /** The Ambari request that ran it. */
  requestId: number;
  operation: "ClusterCreate" | "PostClusterCreateScriptActionRequest" | "ScaleUp";
  status: "Succeeded" | "Failed";
  startTime: string;
  endTime: string;
  tasks: Task[];
}

export interface Failure {
  code: string;
  message: string;
}

export interface Operation {
  id: string;
  kind: string;
  status: "InProgress" | "Succeeded" | "Failed";
  error?: Failure;
}

export interface Cluster {
  id: string;
  name: string;
  clusterId: string;
  createdDate: string;
  /** The body of the first PUT. */
  request: Json;
  puts: number;
  /** Whether scripts go through bash or are only recorded. */
  scripts: "run" | "record";
  /** Azure's `clusterState`. By itself it goes through Accepted, HdInsightConfiguration, Running and Error. */
  state: string;
  /** Reads that still show an operation being applied after it has reported success. */
  applyingReads: number;
  errors: Failure[];
  tags: Strings;
  identity?: Json;
  /** The disk encryption key, once it has been rotated. */
  diskKey?: Json;
  autoscale?: Json;
  gateway: { username: string; password: string };
  monitoring?: { workspaceId: string; primaryKey: string };
  nodes: Node[];
  nextWorker: number;
  persisted: Script[];
  history: ScriptRun[];
  operations: Operation[];
  ambari: Ambari;
}

export const workersOf = (cluster: Cluster): Node[] => cluster.nodes.filter((node) => node.role === "workernode");
export const rolesOf = (request: Json): Json[] => request.properties?.computeProfile?.roles ?? [];
export const roleOf = (request: Json, name: Role): Json => rolesOf(request).find((role) => role.name === name);
export const accountsOf = (request: Json): Json[] => request.properties?.storageProfile?.storageaccounts ?? [];
export const defaultAccountOf = (request: Json): Json => accountsOf(request).find((account) => account.isDefault);
export const networkOf = (request: Json): string | undefined => rolesOf(request)[0]?.virtualNetworkProfile?.id;
export const configurationsOf = (request: Json): Json => request.properties?.clusterDefinition?.configurations ?? {};

export function defaultFileSystemOf(request: Json): string {
  const { name, container, fileSystem, enableSecureChannel } = defaultAccountOf(request);
  return `${fileSystem ? "abfs" : "wasb"}${enableSecureChannel === false ? "" : "s"}://${fileSystem ?? container}@${name}`;
}

/** The Spark version of each HDInsight version, and the version as Azure echoes it. */
export const VERSIONS: Record<string, { spark: string; echoed: string }> = {
  "4.0": { spark: "2.4", echoed: "4.0.3000.1" },
  "5.0": { spark: "3.1", echoed: "5.0.3000.0" },
  "5.1": { spark: "3.3", echoed: "5.1.3000.0" },
};

export const versionOf = (request: Json): string => String(request.properties?.clusterVersion).slice(0, 3);
