import * as pulumi from "@pulumi/pulumi";
import { REPLACED_FOR, type TakeoverInputs } from "../../dynamic/inputs";
import type { JobOverrides, SparkJob, SparkPlan } from "../../plan";
import { redactPlan } from "../../plan/settings";
import { Checks } from "../checks";
import { declareAnchor } from "../children/anchor";
import { declareDynamic, type DynamicInputs } from "../children/dynamic";
import { ChildFactory } from "../children/factory";
import { declareStaging } from "../children/staging";
import { describeCluster, type ResolvedCluster } from "../description";
import { type Endpoints, endpointsOf } from "../endpoints";
import { resolveInput, waitingFor } from "../inputs";
import { jobOn } from "../job";
import type { SparkClusterNodes } from "../nodes";
import { resolveCluster } from "../resolve";
import { IN_PLACE_SUBJECTS } from "../subjects";
import { asSparkReads } from "../subjects/settings";
import { existing, type ExistingSparkClusterArgs } from "./args";
import { findRunningCluster } from "./running-cluster";

/** The children of an {@link ExistingSparkCluster}. */
export type ExistingSparkClusterNodes = Pick<SparkClusterNodes, "reconciler" | "stagingContainer" | "blobs">;

/**
 * Manages what can change on a Spark cluster that is already running: the plan, settings, libraries, scripts and the
 * workers' number. It never deletes or replaces the cluster, and `pulumi destroy` gives it back with its earlier values.
 *
 * `hdinsight-spark inspect RESOURCE_ID` prints the arguments for a cluster.
 */
export class ExistingSparkCluster extends pulumi.ComponentResource {
  /** The cluster's name in Azure. */
  readonly clusterName: pulumi.Output<string>;
  /** The cluster's Azure resource id. */
  readonly resourceId: pulumi.Output<string>;
  /** Where the cluster is reached. What uses one of them waits until settings and libraries are in place. */
  readonly endpoints: pulumi.Output<Endpoints>;
  /** The sizing, with the reason for each number and the origin of each setting. Credentials in it are masked. */
  readonly plan: pulumi.Output<SparkPlan>;
  /** What the plan and the arguments give for `spark-defaults.conf`. It is secret if one of its values is. */
  readonly sparkDefaults: pulumi.Output<Record<string, string>>;
  /** The path of the cluster's own Python on the nodes, with `libraries.pip` or `libraries.conda`. */
  readonly pythonInterpreter: pulumi.Output<string | undefined>;
  /** The child resources. */
  readonly nodes: ExistingSparkClusterNodes;

  private readonly resolved: ResolvedCluster<ExistingSparkClusterArgs>;

  /** @throws InvalidClusterError with every mistake in the arguments, before anything is registered. */
  constructor(name: string, args: ExistingSparkClusterArgs, opts: pulumi.ComponentResourceOptions = {}) {
    const checks = new Checks("ExistingSparkCluster", name);
    const resolved = resolveCluster([...IN_PLACE_SUBJECTS, existing], args, checks);
    // The engine stores a component's inputs, so the arguments would put a plain password into state.
    super("hdinsight-spark:index:ExistingSparkCluster", name, {}, opts);

    const factory = new ChildFactory(this, opts, checks);
    const anchor = declareAnchor(factory, "");
    const running = findRunningCluster(factory, resolved);
    const { scripts, blobs, container } = declareStaging(factory, running, resolved, running.staging);
    const { id, name: clusterName, properties } = running.described;
    const inputs = {
      ...describeCluster(IN_PLACE_SUBJECTS, { ...resolved, scripts }).desired,
      resourceId: id,
      instance: properties.apply(({ clusterId, createdDate }) => clusterId ?? createdDate ?? ""),
      stack: `${pulumi.getProject()}/${pulumi.getStack()}`,
      owner: anchor.id,
      takeOverFrom: args.takeOverFrom,
      secrets: secretsOf(resolved),
      accept: checks.accepted,
    } as unknown as DynamicInputs<TakeoverInputs>;
    const reconciler = declareDynamic<TakeoverInputs>(factory, "takeover", inputs, {
      dependsOn: [...blobs],
      replaceOnChanges: [REPLACED_FOR],
      // Afterwards, it would give back what its replacement has just taken over.
      deleteBeforeReplace: true,
      additionalSecretOutputs: ["applied"],
    });

    this.resolved = resolved;
    this.nodes = { reconciler, stagingContainer: container, blobs };
    this.clusterName = waitingFor(reconciler, clusterName);
    this.resourceId = waitingFor(reconciler, id);
    this.endpoints = pulumi
      .all([this.clusterName, properties.connectivityEndpoints])
      .apply(([known, listed]) => endpointsOf(known, listed));
    this.plan = pulumi.output(redactPlan(resolved.plan));
    this.sparkDefaults = asSparkReads(resolved.ambari);
    this.pythonInterpreter = pulumi.output(resolved.libraries?.interpreter);
    this.registerOutputs({ clusterName: this.clusterName, resourceId: this.resourceId, endpoints: this.endpoints });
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

/** The keys whose values are secret. A dynamic provider gets its inputs with no such mark, and this one prints them. */
async function secretsOf({ ambari, args }: ResolvedCluster<ExistingSparkClusterArgs>): Promise<string[]> {
  const values = [
    ...Object.values(ambari.types.settings).flatMap((each) => Object.entries(each)),
    ["tags", args.tags] as const,
  ];
  const marked = await Promise.all(
    values.map(async ([key, value]) => ((await resolveInput<unknown>(value)).isSecret ? [key] : [])),
  );
  return marked.flat();
}
