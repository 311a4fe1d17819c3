import type { Autoscale } from "../catalog/autoscale";
import type { SparkVersion } from "../catalog/versions";

/** The value of a Spark setting. Give a whole number above 2^53 as a `bigint` or a string. */
export type SettingValue = string | number | boolean | bigint;

/** The kind of work that executors are shaped for. */
export type Profile = "io" | "compute" | "memory";

/** How the number of executors is found. */
export type Strategy = "fit" | "guide";

/** The nodes that run executors. */
export interface WorkersArgs {
  /**
   * The VM size, in any letter case, with or without `Standard_`: `"Standard_E8ads_v5"`, `"e8ads v5"`.
   * A new spelling of the same size is no edit. An edit replaces the cluster.
   */
  readonly vmSize: string;
  /** A fixed number of workers. Set this or `autoscale`. An edit applies in place. */
  readonly count?: number;
  /**
   * Scaling by load, `{ min, max }`, or by the clock, `{ timeZone, schedule }`. It turns on Spark's dynamic allocation.
   * Set this or `count`. An edit applies in place.
   */
  readonly autoscale?: Autoscale;
  /**
   * The vCPUs of one worker, for a size that the catalogue lacks. An edit applies in place.
   * @default from the catalogue
   */
  readonly cores?: number;
  /**
   * The memory of one worker, for a size that the catalogue lacks. An edit applies in place.
   * @default from the catalogue
   */
  readonly memoryGiB?: number;
  /**
   * The memory of one worker that YARN may hand out. An edit applies in place.
   * @default the worker's memory less the greater of 3 GiB and 3/28 of it, rounded down to 512 MiB
   */
  readonly yarnMemoryMiB?: number;
}

/** A part of the cluster that is set aside for some applications. */
export interface QueueArgs {
  /**
   * How many jobs and open notebooks run in the queue at once. Every application on the cluster is guaranteed the same
   * share. An edit applies in place.
   * @default 1
   */
  readonly concurrentApps?: number;
  /**
   * Lets the queue's applications use what other applications leave idle. YARN kills the borrowed executors when their
   * owner needs the room. It cannot go with `workers.autoscale`. An edit applies in place.
   * @default false
   */
  readonly borrow?: boolean;
}

/** What will run on the cluster. Whatever is not pinned here is planned. */
export interface WorkloadArgs {
  /**
   * How many jobs and open notebooks run at once. Each gets an equal share. An edit applies in place.
   * @default 4
   */
  readonly concurrentApps?: number;
  /**
   * Named YARN queues, in place of `concurrentApps`. One must be named `default`. `job({ queue })` picks one.
   * An edit applies in place.
   * @default HDInsight's own queues
   */
  readonly queues?: Readonly<Record<string, QueueArgs>>;
  /**
   * - `"io"`: 4 cores per executor and 2 tasks per vCPU, for work that waits on storage.
   * - `"compute"`: 4 cores per executor and 1 task per vCPU.
   * - `"memory"`: 2 cores per executor and 1 task per 2 vCPUs, so each task has four times the heap of `"io"`.
   *
   * An edit applies in place.
   * @default "io"
   */
  readonly profile?: Profile;
  /**
   * `"fit"` asks only for what YARN grants in any order of arrival. `"guide"` is Microsoft's published formula, which
   * can ask for more. An edit applies in place.
   * @default "fit"
   */
  readonly strategy?: Strategy;
  /**
   * Pins an executor's heap, as in `"6g"` or `"5632m"`. An edit applies in place.
   * @default planned, at most 31 GiB
   */
  readonly executorMemory?: string;
  /**
   * Pins the number of tasks that an executor runs at once. An edit applies in place.
   * @default the profile's, or fewer on a small cluster
   */
  readonly executorCores?: number;
  /**
   * Pins the driver's heap, as in `"8g"`. An edit applies in place.
   * @default planned, from 640 MiB to 8 GiB by the application's size
   */
  readonly driverMemory?: string;
  /**
   * Leaves room for Python workers: 40% of the heap beside it, instead of 10%. An edit applies in place.
   * @default false
   */
  readonly python?: boolean;
  /**
   * Has Spark 3 split the oversized partitions of a join. An edit applies in place.
   * @default false
   */
  readonly skewedJoins?: boolean;
  /**
   * Tables up to this size are broadcast in a join: a size such as `"64m"`, a number of bytes, or -1 for none.
   * An edit applies in place.
   * @default Spark's own, 10 MiB
   */
  readonly broadcastJoinThreshold?: string | number;
}

/** What a plan is made from. */
export interface PlanArgs {
  /** The Spark version. It decides which keys exist and how containers are sized. */
  readonly sparkVersion: SparkVersion;
  /** The nodes that run executors. */
  readonly workers: WorkersArgs;
  /** What will run on them. */
  readonly workload?: WorkloadArgs;
  /** Files in the form of `spark-defaults.conf`. They win over planned values, and a later file over an earlier. */
  readonly sparkConfFiles?: readonly string[];
  /** Spark settings. They win over planned values and files. */
  readonly sparkConf?: Readonly<Record<string, SettingValue>>;
}

/** What one application does differently from the cluster's defaults. */
export interface JobOverrides {
  /** The application's name in YARN and Livy. */
  readonly name?: string;
  /**
   * The name of one of `workload.queues`.
   * @default "default"
   */
  readonly queue?: string;
  /**
   * Which of the queue's applications this is, from 1 to its `concurrentApps`. In a queue that borrows, applications
   * that run at the same time need different slots: those in one slot share one guarantee.
   * @default 1
   */
  readonly slot?: number;
  /**
   * An executor's heap, as in `"3g"`.
   * @default the plan's
   */
  readonly executorMemory?: string;
  /**
   * The number of tasks that an executor runs at once.
   * @default the plan's
   */
  readonly executorCores?: number;
  /**
   * The number of executors.
   * @default as many as fit in the memory and cores of one application's share, and at least 1
   */
  readonly numExecutors?: number;
  /**
   * The driver's heap, as in `"8g"`.
   * @default the plan's
   */
  readonly driverMemory?: string;
  /**
   * The driver's cores.
   * @default the plan's
   */
  readonly driverCores?: number;
  /** Jars for this application alone, as URIs or paths that the cluster can read. */
  readonly jars?: readonly string[];
  /** Maven coordinates for this application alone, as `group:artifact:version`. */
  readonly packages?: readonly string[];
  /** `.py`, `.zip`, `.egg` and pure `.whl` files for this application alone. */
  readonly pyFiles?: readonly string[];
  /** Any other Spark settings. They are checked as `sparkConf` is, and win over the fields above. */
  readonly conf?: Readonly<Record<string, SettingValue>>;
}
