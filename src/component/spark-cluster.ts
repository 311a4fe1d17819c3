import * as pulumi from "@pulumi/pulumi";
import { ArgumentError, describeWarning } from "../diagnostics";
import { type JobOverrides, planJob, type SparkJob, type SparkPlan } from "../plan";
import { redactPlan } from "../plan/settings";
import type { SparkClusterArgs } from "./args/cluster";
import { InvalidClusterError } from "./checks/checks";
import { declareChildren } from "./children";
import { answered } from "./children/cluster";
import { type Endpoints, endpointsOf } from "./endpoints";
import { waitingFor } from "./inputs";
import type { SparkClusterNodes } from "./nodes";
import { resolveSpec } from "./spec";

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

  private readonly componentName: string;
  private readonly sizing: SparkPlan;

  /** @throws InvalidClusterError with every mistake in the arguments, before anything is registered. */
  constructor(name: string, args: SparkClusterArgs, opts: pulumi.ComponentResourceOptions = {}) {
    const spec = resolveSpec(name, args);
    // The engine stores a component's inputs, so the arguments would put a plain password into state.
    super("hdinsight-spark:index:SparkCluster", name, {}, opts);

    const { nodes, clusterName, storageUri } = declareChildren(name, this, spec, opts);
    this.nodes = nodes;
    this.componentName = name;
    this.sizing = spec.plan;
    this.clusterName = waitingFor(nodes.reconciler, clusterName);
    this.resourceId = waitingFor(nodes.reconciler, nodes.cluster.id);
    this.endpoints = pulumi
      .all([this.clusterName, answered(nodes.cluster, (properties) => properties.connectivityEndpoints)])
      .apply(([name, listed]) => endpointsOf(name, listed));
    this.storageUri = storageUri;
    this.plan = pulumi.output(redactPlan(spec.plan));
    this.sparkDefaults = pulumi.output(spec.settings.sparkDefaults);
    this.pythonInterpreter = pulumi.output(spec.libraries?.interpreter);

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
    try {
      const job = planJob(this.sizing, overrides);
      for (const warning of job.warnings) void pulumi.log.warn(describeWarning(warning), this);
      return job;
    } catch (error) {
      if (!(error instanceof ArgumentError)) throw error;
      const problems = error.problems.map((problem) => ({ ...problem, path: `job(${problem.path})` }));
      throw new InvalidClusterError(this.componentName, problems);
    }
  }
}
