import type { SparkVersion } from "../catalog/versions";
import type { Warning } from "../diagnostics/findings";
import type { Profile, Strategy } from "./args";

/** An executor or a driver, as YARN sees it. */
export interface Container {
  /** Its `spark.executor.cores` or `spark.driver.cores`. */
  readonly cores: number;
  /** The JVM's heap. */
  readonly heapMiB: number;
  /** The memory beside the heap, as in `spark.executor.memoryOverhead`. */
  readonly overheadMiB: number;
  /** All that it takes of a worker, off-heap and PySpark memory included, as YARN rounds it. */
  readonly containerMiB: number;
}

/** Where a setting's final value came from. */
export interface Origin {
  /** `"planned"`, `"sparkConf"`, or a file and line such as `"conf/etl.conf:12"`. */
  readonly source: string;
  /** The values that lost to it, earliest first. */
  readonly overrode: readonly {
    /** Where this value was given. */
    readonly source: string;
    /** The value as it was given. */
    readonly value: string;
  }[];
}

/** A number of the plan that has a stated reason. */
export type Reasoned = keyof SparkPlan["reasons"];

/** What the applications of one of `workload.queues` get. */
export interface PlannedQueue {
  /** How many applications run in it at once. */
  readonly concurrentApps: number;
  /** Whether its applications may use what other queues leave idle. */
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
  /** The version that the settings are for. */
  readonly sparkVersion: SparkVersion;
  /** The `workload.profile` in force. */
  readonly profile: Profile;
  /** The `workload.strategy` in force. */
  readonly strategy: Strategy;
  /** Whether containers have room for Python workers. */
  readonly python: boolean;
  /** One worker's size, and the least and the greatest number of workers. */
  readonly workers: {
    /** Azure's name of the size. */
    readonly vmSize: string;
    /** The vCPUs of one worker. */
    readonly cores: number;
    /** The memory of one worker. */
    readonly memoryGiB: number;
    /** The fewest workers, on which the guarantee holds. */
    readonly min: number;
    /** The most workers. Above `min` only with autoscale. */
    readonly max: number;
  };
  /** What YARN may hand out on one worker. */
  readonly node: {
    /** The memory for containers. */
    readonly yarnMemoryMiB: number;
    /** The virtual cores for containers. */
    readonly yarnVcores: number;
  };
  /** The size of each executor. */
  readonly executor: Container;
  /** The size of each driver. */
  readonly driver: Container;
  /** How many applications run at once, in all queues together. */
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
  readonly reasons: {
    /** On YARN's memory per worker. */
    readonly yarnMemory: string;
    /** On an executor's cores. */
    readonly executorCores: string;
    /** On an executor's heap and overhead. */
    readonly executorMemory: string;
    /** On a driver's heap and overhead. */
    readonly driverMemory: string;
    /** On the number of executors, and what borrowing costs. */
    readonly executors: string;
    /** On the number of partitions. */
    readonly parallelism: string;
  };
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
  /** What may not be meant, such as a misspelt key. */
  readonly warnings: readonly Warning[];
}

/** The fields that Livy takes for a batch or a session. Add `file` or `kind`. */
export interface LivyBody {
  /** The application's name. */
  readonly name?: string;
  /** The YARN queue, on a cluster with `workload.queues`. */
  readonly queue?: string;
  /** The heap of each executor, such as `"8192m"`. */
  readonly executorMemory: string;
  /** The cores of each executor. */
  readonly executorCores: number;
  /** How many executors it asks for. */
  readonly numExecutors: number;
  /** The driver's heap. */
  readonly driverMemory?: string;
  /** The driver's cores. */
  readonly driverCores?: number;
  /** Jars for this application alone. */
  readonly jars?: readonly string[];
  /** Python files for this application alone. */
  readonly pyFiles?: readonly string[];
  /** Its other Spark settings. */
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
