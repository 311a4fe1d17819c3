import type { SparkVersion } from "../catalog/versions";
import type { Warning } from "../diagnostics/findings";
import type { Profile, Strategy } from "./args";

/** An executor or a driver, as YARN sees it. */
export interface Container {
  readonly cores: number;
  readonly heapMiB: number;
  readonly overheadMiB: number;
  /** All that it takes of a worker, off-heap and PySpark memory included, as YARN rounds it. */
  readonly containerMiB: number;
}

/** Where a setting's final value came from. */
export interface Origin {
  /** `"planned"`, `"sparkConf"`, or a file and line such as `"conf/etl.conf:12"`. */
  readonly source: string;
  /** The values that lost to it, earliest first. */
  readonly overrode: readonly { readonly source: string; readonly value: string }[];
}

/** A number of the plan that has a stated reason. */
export type Reasoned = "yarnMemory" | "executorCores" | "executorMemory" | "driverMemory" | "executors" | "parallelism";

/** What the applications of one of `workload.queues` get. */
export interface PlannedQueue {
  readonly concurrentApps: number;
  readonly borrow: boolean;
  /** The executors that YARN grants each application, however busy the other queues are. */
  readonly guaranteedExecutorsPerApp: number;
  /** What that would be if no queue borrowed. The difference is the cost of borrowing. */
  readonly guaranteedWithoutBorrowing: number;
  /** The most executors that an application reaches: when it runs alone, or with autoscale on the most workers. */
  readonly maxExecutorsPerApp: number;
  /** The YARN leaf queue of each application. They differ only in a queue that borrows. */
  readonly yarnQueues: readonly string[];
}

/** How Spark and YARN are set up for a cluster and its workload. It is plain JSON. */
export interface SparkPlan {
  readonly sparkVersion: SparkVersion;
  readonly profile: Profile;
  readonly strategy: Strategy;
  /** Whether containers have room for Python workers. */
  readonly python: boolean;
  /** One worker's size, and the least and the greatest number of workers. */
  readonly workers: {
    readonly vmSize: string;
    readonly cores: number;
    readonly memoryGiB: number;
    readonly min: number;
    readonly max: number;
  };
  /** What YARN may hand out on one worker. */
  readonly node: { readonly yarnMemoryMiB: number; readonly yarnVcores: number };
  readonly executor: Container;
  readonly driver: Container;
  readonly concurrentApps: number;
  /** The executors that each application asks for at its start. */
  readonly executorsPerApp: number;
  /** How many of those YARN can grant to every application. All of them, unless there is a warning. */
  readonly guaranteedExecutorsPerApp: number;
  /** The most executors that an application grows to. Above `executorsPerApp` only with dynamic allocation. */
  readonly maxExecutorsPerApp: number;
  /** The tasks that one application runs at once on `executorsPerApp` executors. */
  readonly taskSlotsPerApp: number;
  /** What keeps an application from having more executors. */
  readonly limitedBy: "cores" | "memory" | "setting";
  /** A sentence or two on each number. */
  readonly reasons: Readonly<Record<Reasoned, string>>;
  /** The final Spark settings: planned values, then files, then `sparkConf`. */
  readonly sparkDefaults: Readonly<Record<string, string>>;
  /** Where each Spark setting came from, and what it overrode. */
  readonly origins: Readonly<Record<string, Origin>>;
  /** The YARN settings that the plan rests on. */
  readonly yarnSite: Readonly<Record<string, string>>;
  /** With `workload.queues`: each queue's shares. The counts and Spark settings above are those of `default`. */
  readonly queues?: Readonly<Record<string, PlannedQueue>>;
  /** With `workload.queues`: the keys of `capacity-scheduler`. */
  readonly capacityScheduler?: Readonly<Record<string, string>>;
  readonly warnings: readonly Warning[];
}

/** The fields that Livy takes for a batch or a session. Add `file` or `kind`. */
export interface LivyBody {
  readonly name?: string;
  /** The YARN queue, on a cluster with `workload.queues`. */
  readonly queue?: string;
  readonly executorMemory: string;
  readonly executorCores: number;
  readonly numExecutors: number;
  readonly driverMemory?: string;
  readonly driverCores?: number;
  readonly jars?: readonly string[];
  readonly pyFiles?: readonly string[];
  readonly conf?: Readonly<Record<string, string>>;
}

/** One application's settings, in each form that HDInsight takes. */
export interface SparkJob {
  /** Arguments for `spark-submit`, to go before the application's file. One element is one argument, unquoted. */
  readonly sparkSubmitArgs: string[];
  /** The body of a request to Livy. */
  readonly livy: LivyBody;
  /** A `%%configure` cell for a Jupyter notebook. */
  readonly jupyter: string;
  /** What may not be meant, such as more executors than one application's share. */
  readonly warnings: readonly Warning[];
}
