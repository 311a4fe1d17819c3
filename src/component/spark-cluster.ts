import * as pulumi from "@pulumi/pulumi";
import type { JobOverrides, SparkJob, SparkPlan } from "../plan";
import { redactPlan } from "../plan/settings";
import type { SparkClusterArgs } from "./args";
import { Checks } from "./checks";
import { declareChildren } from "./children";
import { answered } from "./children/cluster";
import type { ResolvedCluster } from "./description";
import { type Endpoints, endpointsOf } from "./endpoints";
import { waitingFor } from "./inputs";
import { jobOn } from "./job";
import type { SparkClusterNodes } from "./nodes";
import { resolveCluster } from "./resolve";
import { SUBJECTS } from "./subjects";
import { asSparkReads } from "./subjects/settings";
import { withoutGen1 } from "./subjects/storage/gen1";

/**
 * A Spark cluster on Azure HDInsight, with its storage, its executors sized so that YARN grants them, and its libraries
 * on every node.
 *
 * A create takes about 25 minutes, and Azure bills all nodes by the minute until the cluster is deleted.
 *
 * @example
 * ```ts
 * const spark = new SparkCluster("etl", {
 *   resourceGroupName: group.name,
 *   sparkVersion: "3.3",
 *   workers: { vmSize: "Standard_E8ads_v5", count: 4 },
 *   gateway: { password: config.requireSecret("gatewayPassword") },
 *   ssh: { publicKeys: [config.require("sshKey")] },
 * });
 * ```
 */
export class SparkCluster extends pulumi.ComponentResource {
  /** The cluster's name in Azure. */
  readonly clusterName: pulumi.Output<string>;
  /** The cluster's Azure resource id. */
  readonly resourceId: pulumi.Output<string>;
  /** Where the cluster is reached. What uses one of them waits until settings and libraries are in place. */
  readonly endpoints: pulumi.Output<Endpoints>;
  /** The root of the default file system, such as `abfss://container@account.dfs.core.windows.net`. */
  readonly storageUri: pulumi.Output<string>;
  /** The sizing, with the reason for each number and the origin of each setting. Credentials in it are masked. */
  readonly plan: pulumi.Output<SparkPlan>;
  /** All that the component puts in `spark-defaults.conf`. It is secret if one of its values is. */
  readonly sparkDefaults: pulumi.Output<Record<string, string>>;
  /** The path of the cluster's own Python on the nodes, with `libraries.pip` or `libraries.conda`. */
  readonly pythonInterpreter: pulumi.Output<string | undefined>;
  /** The child resources. */
  readonly nodes: SparkClusterNodes;

  private readonly resolved: ResolvedCluster;

  /** @throws InvalidClusterError with every mistake in the arguments, before anything is registered. */
  constructor(name: string, args: SparkClusterArgs, opts: pulumi.ComponentResourceOptions = {}) {
    const resolved = resolveSparkCluster(name, args);
    // The engine stores a component's inputs, so the arguments would put a plain password into state.
    super("hdinsight-spark:index:SparkCluster", name, {}, opts);

    const { nodes, clusterName, storageUri } = declareChildren(this, resolved, opts);
    this.nodes = nodes;
    this.resolved = resolved;
    this.clusterName = clusterName;
    this.resourceId = waitingFor(nodes.reconciler, nodes.cluster.id);
    this.endpoints = pulumi
      .all([this.clusterName, answered(nodes.cluster, (properties) => properties.connectivityEndpoints)])
      .apply(([name, listed]) => endpointsOf(name, listed));
    this.storageUri = storageUri;
    this.plan = pulumi.output(redactPlan(resolved.plan));
    this.sparkDefaults = asSparkReads(resolved.ambari);
    this.pythonInterpreter = pulumi.output(resolved.libraries?.interpreter);

    const { resourceId, endpoints } = this;
    this.registerOutputs({ clusterName: this.clusterName, resourceId, endpoints, storageUri });
  }

  /**
   * One application's settings, as `spark-submit` arguments, a Livy request and a notebook's `%%configure` cell.
   * Its warnings are shown in the preview.
   *
   * @throws InvalidClusterError with every mistake in `overrides`, such as a container that does not fit a worker.
   */
  job(overrides?: JobOverrides): SparkJob {
    return jobOn(this.resolved, this, overrides);
  }
}

export function resolveSparkCluster(name: string, args: SparkClusterArgs): ResolvedCluster {
  const checks = new Checks("SparkCluster", name);
  return resolveCluster(SUBJECTS, withoutGen1(args, checks), checks);
}
