import type { SparkVersion } from "../../catalog/versions";
import type { Profile, Strategy } from "../args";
import type { Container } from "../result";
import type { YarnCluster } from "./yarn";

/** A value that the user has decided, and where. */
export interface Pin {
  readonly value: number;
  /** The argument that holds it. */
  readonly path: string;
  /** Its name in a sentence: `workload.executorMemory`, `spark.executor.memory (etl.conf:3)`. */
  readonly name: string;
}

/** Sizes are in MiB. */
export interface Pins {
  readonly executorHeap?: Pin;
  readonly executorOverhead?: Pin;
  readonly executorOverheadFactor?: Pin;
  readonly offHeap?: Pin;
  readonly pysparkMemory?: Pin;
  readonly executorCores?: Pin;
  readonly taskCpus?: Pin;
  readonly driverHeap?: Pin;
  readonly driverOverhead?: Pin;
  readonly driverOverheadFactor?: Pin;
  readonly driverCores?: Pin;
  readonly clientMasterHeap?: Pin;
  readonly clientMasterOverhead?: Pin;
  readonly instances?: Pin;
  readonly minExecutors?: Pin;
  readonly initialExecutors?: Pin;
  readonly maxExecutors?: Pin;
}

/** All that sizing depends on. */
export interface SizingRequest extends YarnCluster {
  readonly sparkVersion: SparkVersion;
  /** The vCPUs of one worker. */
  readonly vcpus: number;
  readonly profile: Profile;
  readonly strategy: Strategy;
  readonly python: boolean;
  readonly pins: Pins;
  /** The argument that gives the number of applications, if that is not `workload.concurrentApps`. */
  readonly appsPath?: string;
}

/** What one application asks for. */
export interface Sizing {
  readonly executor: Container;
  readonly driver: Container;
  readonly executors: number;
}

export const PROFILE_SHAPES: Readonly<Record<Profile, { readonly cores: number; readonly tasksPerVcpu: number }>> = {
  io: { cores: 4, tasksPerVcpu: 2 },
  compute: { cores: 4, tasksPerVcpu: 1 },
  memory: { cores: 2, tasksPerVcpu: 0.5 },
};

/** The executor cores that one worker should carry. */
export function coresPerNode({ vcpus, profile }: SizingRequest): number {
  return Math.max(1, Math.floor(vcpus * PROFILE_SHAPES[profile].tasksPerVcpu));
}

export function executorsPerNode(request: SizingRequest, cores: number): number {
  return Math.max(1, Math.floor(coresPerNode(request) / cores));
}

/** One application's share of the executors that the cluster's cores can carry. YARN itself counts only memory. */
export function shareByCores(request: SizingRequest, cores: number): number {
  return Math.floor((request.workers * executorsPerNode(request, cores)) / request.apps);
}
