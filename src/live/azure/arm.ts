import {
  type Cluster,
  type ClusterIdentity,
  type DiskEncryptionProperties,
  HDInsightManagementClient,
} from "@azure/arm-hdinsight";
import { bearerTokenAuthenticationPolicyName } from "@azure/core-rest-pipeline";
import { parseResourceId, RESOURCE_TYPES } from "../../catalog/resource-id";
import type { ArmAutoscale } from "../../catalog/autoscale";
import { parseJson } from "../../common/json";
import type { DesiredCluster } from "../desired";
import { LiveError, TransientError, ignoreStatus } from "../errors";
import type { LiveContext } from "../context";
import { type ArmError, armPolicy, describeArmError } from "./arm-policy";
import { SignIn } from "./sign-in";

/** What the reconciler needs of ARM's view of a cluster. */
export interface LiveCluster {
  readonly name: string;
  readonly tags: Readonly<Record<string, string>>;
  readonly workerCount: number;
  readonly autoscale?: ArmAutoscale;
  readonly gatewayUrl?: string;
  readonly identity?: ClusterIdentity;
  readonly disks?: DiskEncryptionProperties;
}

export interface LiveScript {
  readonly uri: string;
  readonly parameters: string;
  readonly roles: readonly string[];
}

/** An option of the client, through which it shows each answer as it came. */
export interface Listening {
  onResponse(response: { bodyAsText?: string | null }): void;
}

interface Poller {
  poll(): Promise<void>;
  isDone(): boolean;
}

/** One cluster in Azure Resource Manager. */
export class Arm {
  private constructor(
    readonly client: HDInsightManagementClient,
    /** The resource group and the name, with which each of the client's methods begins. */
    readonly target: readonly [string, string],
    private readonly instance: string,
    private readonly context: LiveContext,
  ) {}

  static async connect(
    { resourceId, instance }: Pick<DesiredCluster, "resourceId" | "instance">,
    context: LiveContext,
  ): Promise<Arm> {
    const parts = parseResourceId(resourceId, RESOURCE_TYPES.cluster);
    if (parts === undefined) {
      throw new LiveError("invalid-argument", `"${resourceId}" is not the resource id of an HDInsight cluster.`);
    }
    const { subscriptionId: subscription, resourceGroupName: group, name } = parts;
    const signIn = await SignIn.prepare(context, subscription);
    const endpoint = signIn.cloud.resourceManager;
    // The client's own signing cannot drop a token that ARM has refused, so our policy signs instead.
    const unused = { getToken: () => Promise.resolve(null) };
    const client = new HDInsightManagementClient(unused, subscription, { endpoint, $host: endpoint });
    client.pipeline.removePolicy({ name: bearerTokenAuthenticationPolicyName });
    client.pipeline.removePolicy({ phase: "Retry" });
    client.pipeline.addPolicy(armPolicy(signIn, context), { phase: "Retry" });
    return new Arm(client, [group, name], instance, context);
  }

  /** Undefined if the cluster is gone, even if another has taken its name. */
  async find(): Promise<LiveCluster | undefined> {
    const cluster = await this.get();
    return cluster && this.summarize(cluster);
  }

  /** The cluster, once no operation is running on it. Autoscale can start one at any time. */
  async idle(): Promise<LiveCluster> {
    const name = this.target[1];
    return this.context.waitFor(`the operation that is running on ${name}`, "operation", async () => {
      const cluster = await this.get();
      const { clusterState = "", provisioningState, errors } = cluster?.properties ?? {};
      if (cluster === undefined || /^delet/i.test(clusterState)) {
        throw new LiveError("cluster-gone", `The cluster ${name} has been deleted. Run "pulumi up --refresh".`);
      }
      if (/error|failed/i.test(clusterState)) {
        const causes = (errors?.length ? errors : [{}]).map((error) => describeArmError(error, this.context));
        throw new LiveError(
          "cluster-failed",
          `The cluster ${name} is in the state ${clusterState}: ${causes.join(" ")}`,
        );
      }
      return clusterState === "Running" && provisioningState !== "InProgress" ? this.summarize(cluster) : undefined;
    });
  }

  /** Makes a change when the cluster is idle. After a transient error `step` is called again, with a new reading. */
  async change<T>(step: (cluster: LiveCluster) => Promise<T>): Promise<T> {
    return this.context.retry(async () => step(await this.idle()));
  }

  /** Starts a long-running operation and waits for its end. */
  async operate(what: string, begin: (options: Listening) => Promise<Poller>): Promise<void> {
    let outcome: { status?: string; error?: ArmError } | undefined;
    try {
      const poller = await begin({ onResponse: ({ bodyAsText }) => (outcome = parseJson(bodyAsText) ?? undefined) });
      await this.context.waitFor(what, "operation", async () => {
        if (!poller.isDone()) await poller.poll();
        return poller.isDone() || undefined;
      });
    } catch (error) {
      if (error instanceof LiveError || error instanceof TransientError) throw error;
      const cause = describeArmError(outcome?.error ?? { code: outcome?.status }, this.context);
      throw new LiveError("operation-failed", `Azure could not finish ${what}: ${cause}`);
    }
  }

  /** Waits until a reading shows what Azure has reported as done. */
  async verify(what: string, holds: (cluster: LiveCluster) => boolean | Promise<boolean>): Promise<void> {
    const check = async (): Promise<true | undefined> => (await holds(await this.idle())) || undefined;
    if (await this.context.poll(`Azure to show ${what}`, "lag", check)) return;
    throw new LiveError("change-not-kept", `Azure reported success, but the cluster does not show ${what}.`);
  }

  /** The persisted script actions by name, in Azure's order. Those of installed applications are left out. */
  async scripts(): Promise<Map<string, LiveScript>> {
    const scripts = new Map<string, LiveScript>();
    for await (const script of this.client.scriptActions.listByCluster(...this.target)) {
      if (script.applicationName) continue;
      // A create request names a script once for each role, and may be listed that way.
      const roles = [...(scripts.get(script.name)?.roles ?? []), ...script.roles];
      scripts.set(script.name, { uri: script.uri, parameters: script.parameters ?? "", roles });
    }
    return scripts;
  }

  /** Undefined if Azure does not tell, as it does not tell a Reader. */
  async gatewayPassword(): Promise<string | undefined> {
    const settings = await this.context.retry(() =>
      this.client.clusters.getGatewaySettings(...this.target).catch((error: unknown) => {
        const failure = error instanceof TransientError ? error.failure : error;
        if (failure instanceof LiveError && failure.status === 403) return undefined;
        throw error;
      }),
    );
    this.context.hide([settings?.password ?? undefined]);
    return /^\**$/.test(settings?.password ?? "") ? undefined : settings?.password;
  }

  private async get(): Promise<Cluster | undefined> {
    const cluster = await ignoreStatus([404], this.client.clusters.get(...this.target));
    const instance = cluster?.properties?.clusterId ?? this.instance;
    return instance.toLowerCase() === this.instance.toLowerCase() ? cluster : undefined;
  }

  private summarize({ name, tags, identity, properties }: Cluster): LiveCluster {
    const workers = properties?.computeProfile?.roles?.find((role) => role.name?.toLowerCase() === "workernode");
    const autoscale = workers?.autoscaleConfiguration as ArmAutoscale | null | undefined;
    const gateway = properties?.connectivityEndpoints?.find((endpoint) => endpoint.name === "HTTPS");
    const port = gateway?.port && !/:\d+$/.test(gateway.location ?? "") ? `:${gateway.port}` : "";
    return {
      name: name ?? this.target[1],
      tags: tags ?? {},
      workerCount: workers?.targetInstanceCount ?? 0,
      autoscale: autoscale?.capacity || autoscale?.recurrence ? autoscale : undefined,
      gatewayUrl: gateway?.location ? `https://${gateway.location}${port}` : undefined,
      identity,
      disks: properties?.diskEncryptionProperties,
    };
  }
}
