import type { Input } from "@pulumi/pulumi";
import type { SparkVersion } from "../catalog/versions";
import type { AcceptedWarning } from "../diagnostics";
import type { WorkersArgs, WorkloadArgs } from "../plan";
import type { ComputeIsolationArgs, EncryptionArgs } from "./subjects/encryption";
import type { ClusterLibrariesArgs } from "./subjects/libraries";
import type { GatewayArgs, SshArgs } from "./subjects/logins";
import type { HeadArgs, ZookeeperArgs } from "./subjects/machines";
import type { MetastoresArgs } from "./subjects/metastores";
import type { MonitoringArgs } from "./subjects/monitoring";
import type { NetworkArgs } from "./subjects/network";
import type { ScriptActionArgs } from "./subjects/scripts";
import type { LogLevel, Settings } from "./subjects/settings";
import type { StorageArgs } from "./subjects/storage";
import type { Transforms } from "./subjects/transform";

/** The arguments of a {@link SparkCluster}. */
export interface SparkClusterArgs {
  /** The resource group of the cluster and of the storage that is made for it. An edit replaces the cluster. */
  resourceGroupName: Input<string>;
  /**
   * The Azure region. An edit replaces the cluster.
   * @default the resource group's region
   */
  location?: Input<string>;
  /**
   * The cluster's name, which is also its host name and so unique in all of Azure: 3 to 59 letters, digits and hyphens.
   * An edit replaces the cluster.
   * @default six characters that differ between stacks and components, then the component's name
   */
  clusterName?: Input<string>;
  /** `"3.3"` is HDInsight 5.1. `"3.1"` and `"2.4"` are retired and get a warning. An edit replaces the cluster. */
  sparkVersion: SparkVersion;
  /** The two head nodes. */
  head?: HeadArgs;
  /** The nodes that run executors. */
  workers: WorkersArgs;
  /** The three ZooKeeper nodes. */
  zookeeper?: ZookeeperArgs;
  /** What runs on the cluster. Executors are sized from this and from `workers`. */
  workload?: WorkloadArgs;
  /**
   * `spark-defaults.conf` files. They win over planned values, and a later file over an earlier one.
   * An edit applies in place.
   * @default none
   */
  sparkConfFiles?: readonly string[];
  /**
   * Spark properties, which win over planned values and files. Memory and core settings must be plain values, because
   * the plan is built around them. An edit applies in place.
   * @default none
   */
  sparkConf?: Settings;
  /**
   * Variables to export at the end of `spark-env.sh`. Values are literal: `$HOME` is not expanded. YARN's containers do
   * not get them: use `spark.executorEnv.NAME` and `spark.yarn.appMasterEnv.NAME` in `sparkConf` for those.
   * An edit applies in place.
   * @default none
   */
  sparkEnv?: Settings;
  /**
   * Log levels by logger name, with `root` for the root logger. An edit applies in place.
   * @default HDInsight's
   */
  logLevels?: Readonly<Record<string, Input<LogLevel>>>;
  /**
   * Properties to add to Spark's `metrics.properties`. An edit applies in place.
   * @default none
   */
  metrics?: Settings;
  /**
   * Hive properties as Spark sees them. An edit applies in place.
   * @default none
   */
  hiveSiteOverride?: Settings;
  /**
   * Settings of any other Ambari configuration type, such as `core-site` or `livy2-conf`. An edit applies in place.
   * @default none
   */
  configurations?: Readonly<Record<string, Settings>>;
  /**
   * Whether an update restarts the servers whose settings it changed. The preview says what each restart ends.
   * `"deferred"` writes the settings and leaves the restart to you, or to the first update with `"automatic"`.
   * An edit applies in place.
   * @default "automatic"
   */
  restart?: "automatic" | "deferred";
  /**
   * The family of Spark's Ambari types in the create request. A running cluster is asked which one it has.
   * An edit changes nothing on the cluster.
   * @default "spark2"
   */
  configPrefix?: "spark2" | "spark3";
  /** Jars and Python libraries for the head and worker nodes. */
  libraries?: ClusterLibrariesArgs;
  /**
   * Your own scripts. They run as root, in this order, after the libraries are staged, and again on each worker that
   * is added later. Taking one out does not undo what it did. An edit applies in place.
   * @default none
   */
  scriptActions?: readonly ScriptActionArgs[];
  /** Where the cluster keeps its data. */
  storage?: StorageArgs;
  /** The login for Ambari, Livy and the notebooks. */
  gateway: GatewayArgs;
  /** The login for the nodes. */
  ssh: SshArgs;
  /** Your own virtual network. Without it the cluster has public endpoints only. */
  network?: NetworkArgs;
  /**
   * The availability zone. It needs `network` and all three `metastores`. An edit replaces the cluster.
   * @default chosen by Azure
   */
  zone?: "1" | "2" | "3";
  /** Azure SQL databases that outlive the cluster. */
  metastores?: MetastoresArgs;
  /** Encryption beyond what Azure always applies. */
  encryption?: EncryptionArgs;
  /** Runs the nodes on hardware that no other customer shares. `{}` turns it on. */
  computeIsolation?: ComputeIsolationArgs;
  /** Sends logs and metrics to Log Analytics with the Azure Monitor agent. */
  monitoring?: MonitoringArgs;
  /**
   * Up to 48 tags for the cluster and for each other child that takes them. An edit applies in place.
   * @default none
   */
  tags?: Input<Readonly<Record<string, Input<string>>>>;
  /**
   * Warnings that you have seen and accept, so that previews and pull requests stop showing them. No error can be
   * accepted. An edit changes nothing on the cluster.
   * @default none
   */
  accept?: readonly AcceptedWarning[];
  /** Callbacks that change a child's arguments and options before it is declared. */
  transform?: Transforms;
}
