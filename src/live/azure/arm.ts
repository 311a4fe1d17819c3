import {
  type Cluster,
  type ClusterIdentity,
  type DiskEncryptionProperties,
  HDInsightManagementClient,
} from "@azure/arm-hdinsight";
import {
  bearerTokenAuthenticationPolicyName,
  createHttpHeaders,
  createPipelineRequest,
  type HttpMethods,
} from "@azure/core-rest-pipeline";
import { parseResourceId, RESOURCE_TYPES } from "../../catalog/resource-id";
import type { ArmAutoscale } from "../../catalog/autoscale";
import { z } from "zod";
import { parseJson } from "../../common/json";
import type { DesiredCluster } from "../desired";
import { LiveError, TransientError, ignoreStatus } from "../errors";
import type { LiveContext } from "../context";
import { REFRESH_COMMAND, replaceAdvice } from "../recovery";
import { type ArmError, armPolicy, describeArmError } from "./arm-policy";
import { SignIn } from "./sign-in";
import { conditionOf } from "./states";

/** Microsoft's client is older than the calls that change a cluster's identity and its monitor agent. */
const NEWER_API_VERSION = "2024-08-01-preview";

/** What the reconciler needs of ARM's view of a cluster. */
export interface LiveCluster {
  readonly name: string;
  readonly tags: Readonly<Record<string, string>>;
  readonly workerCount: number;
  readonly workerVmSize?: string;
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

const operationStatus = z.object({
  status: z.string(),
  error: z.object({ code: z.string().optional(), message: z.string().optional() }).nullish(),
});

/** Microsoft's client for one subscription, with our signing and retries. */
export async function connectClient(subscription: string, context: LiveContext): Promise<HDInsightManagementClient> {
  const signIn = await SignIn.prepare(context, subscription);
  const endpoint = signIn.cloud.resourceManager;
  // The client's own signing cannot drop a token that ARM has refused, so our policy signs instead.
  const unused = { getToken: () => Promise.resolve(null) };
  const client = new HDInsightManagementClient(unused, subscription, { endpoint, $host: endpoint });
  client.pipeline.removePolicy({ name: bearerTokenAuthenticationPolicyName });
  client.pipeline.removePolicy({ phase: "Retry" });
  client.pipeline.addPolicy(armPolicy(signIn, context), { phase: "Retry" });
  return client;
}

type Identity = Pick<DesiredCluster, "resourceId" | "instance" | "guardUrn">;

/** One cluster in Azure Resource Manager. */
export class Arm {
  /** The cluster's `errors` when it was last idle. Azure never clears that list. */
  private knownErrors: readonly ArmError[] = [];

  private constructor(
    readonly client: HDInsightManagementClient,
    /** The resource group and the name, with which each of the client's methods begins. */
    readonly target: readonly [string, string],
    readonly cluster: Identity,
    private readonly context: LiveContext,
  ) {}

  static async connect(cluster: Identity, context: LiveContext): Promise<Arm> {
    const { resourceId } = cluster;
    const parts = parseResourceId(resourceId, RESOURCE_TYPES.cluster);
    if (parts === undefined) {
      throw new LiveError("invalid-argument", `"${resourceId}" is not the resource id of an HDInsight cluster.`);
    }
    const client = await connectClient(parts.subscriptionId, context);
    return new Arm(client, [parts.resourceGroupName, parts.name], cluster, context);
  }

  /** Undefined if the cluster is gone, even if another has taken its name. `failure` says why it takes no changes. */
  async find(): Promise<(LiveCluster & { readonly failure?: LiveError }) | undefined> {
    const cluster = await this.get();
    return cluster && { ...this.summarize(cluster), failure: this.failureOf(cluster) };
  }

  /** The cluster, once no operation is running on it. Autoscale can start one at any time. */
  async idle(): Promise<LiveCluster> {
    const name = this.target[1];
    return this.context.waitFor(`the operation that is running on ${name}`, "operation", async () => {
      const cluster = await this.get();
      if (cluster === undefined) {
        throw new LiveError(
          "cluster-gone",
          `The cluster ${name} has been deleted. To create it again, run ${REFRESH_COMMAND}.`,
        );
      }
      const failure = this.failureOf(cluster);
      if (failure) throw failure;
      const { clusterState, provisioningState, errors } = cluster.properties ?? {};
      this.knownErrors = errors ?? [];
      return conditionOf(clusterState, provisioningState) === "busy" ? undefined : this.summarize(cluster);
    });
  }

  private failureOf({ properties }: Cluster): LiveError | undefined {
    const { clusterState, errors } = properties ?? {};
    const name = this.target[1];
    const condition = conditionOf(clusterState);
    if (condition === "deleting") {
      const reason = `The cluster ${name} is being deleted. To create it again, run ${REFRESH_COMMAND} once it is gone.`;
      return new LiveError("cluster-gone", reason);
    }
    if (condition !== "failed" && condition !== "delete-failed") return undefined;
    const causes = (errors?.length ? errors : [{}]).map((error) => describeArmError(error, this.context));
    const more =
      condition === "failed" ? "" : " It still exists, and is billed. Look for a lock on it or on its network.";
    return new LiveError(
      "cluster-failed",
      `The cluster ${name} is in the state ${clusterState}: ${causes.join(" ")}${more} ${replaceAdvice(this.cluster.guardUrn)}`,
    );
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
      throw await this.operationFailed(what, outcome?.error ?? { code: outcome?.status });
    }
  }

  /** Like `operate`, for a call that Microsoft's client lacks. */
  async operateAt(what: string, method: HttpMethods, path: string, body?: unknown): Promise<void> {
    const { pollUrl } = await this.request(method, path, body);
    if (pollUrl === undefined) return;
    const { status, error } = await this.context.waitFor(what, "operation", async () => {
      const { bodyAsText } = await this.client.sendRequest(createPipelineRequest({ url: pollUrl }));
      const state = operationStatus.safeParse(parseJson(bodyAsText)).data;
      return state && /^(Succeeded|Failed|Canceled)$/i.test(state.status) ? state : undefined;
    });
    if (status.toLowerCase() !== "succeeded") throw await this.operationFailed(what, error ?? { code: status });
  }

  /** A call that Microsoft's client lacks. `path` follows the cluster's id. */
  async request(method: HttpMethods, path: string, body?: unknown): Promise<{ body: unknown; pollUrl?: string }> {
    const url = new URL(`${this.cluster.resourceId}${path}?api-version=${NEWER_API_VERSION}`, this.client.$host).href;
    const headers = createHttpHeaders({ "content-type": "application/json" });
    const answer = await this.client.sendRequest(
      createPipelineRequest({ method, url, headers, body: body === undefined ? undefined : JSON.stringify(body) }),
    );
    return { body: parseJson(answer.bodyAsText), pollUrl: answer.headers.get("azure-asyncoperation") };
  }

  /** An operation's own error is often bare. The reason is then among the cluster's `errors`. */
  private async operationFailed(what: string, error: ArmError): Promise<LiveError> {
    const known = this.knownErrors.map((each) => describeArmError(each, this.context));
    const now = await this.get().catch(() => undefined);
    const added = (now?.properties?.errors ?? [])
      .map((each) => describeArmError(each, this.context))
      .filter((text) => !known.includes(text) || known.splice(known.indexOf(text), 1).length === 0);
    const causes = new Set([describeArmError(error, this.context), ...added]);
    return new LiveError(
      "operation-failed",
      `Azure could not finish ${what}: ${[...causes].join(" ")}`,
      undefined,
      error.code,
    );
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

  /** What Azure does not tell is absent, and it tells a Reader nothing. */
  async gatewayLogin(): Promise<{ username?: string; password?: string }> {
    const settings = await this.context.retry(() =>
      this.client.clusters.getGatewaySettings(...this.target).catch((error: unknown) => {
        const failure = error instanceof TransientError ? error.failure : error;
        if (failure instanceof LiveError && failure.status === 403) return undefined;
        throw error;
      }),
    );
    this.context.hide([settings?.password ?? undefined]);
    const password = /^\**$/.test(settings?.password ?? "") ? undefined : settings?.password;
    return { username: settings?.userName ?? undefined, password };
  }

  private async get(): Promise<Cluster | undefined> {
    const cluster = await ignoreStatus([404], this.client.clusters.get(...this.target));
    const { clusterId = this.cluster.instance, clusterState } = cluster?.properties ?? {};
    const isOurs = clusterId.toLowerCase() === this.cluster.instance.toLowerCase();
    return isOurs && conditionOf(clusterState) !== "deleted" ? cluster : undefined;
  }

  summarize({ name, tags, identity, properties }: Cluster): LiveCluster {
    const workers = properties?.computeProfile?.roles?.find((role) => role.name?.toLowerCase() === "workernode");
    const autoscale = workers?.autoscaleConfiguration as ArmAutoscale | null | undefined;
    const gateway = properties?.connectivityEndpoints?.find((endpoint) => endpoint.name === "HTTPS");
    const port = gateway?.port && !/:\d+$/.test(gateway.location ?? "") ? `:${gateway.port}` : "";
    return {
      name: name ?? this.target[1],
      tags: tags ?? {},
      workerCount: workers?.targetInstanceCount ?? 0,
      workerVmSize: workers?.hardwareProfile?.vmSize,
      autoscale: autoscale?.capacity || autoscale?.recurrence ? autoscale : undefined,
      gatewayUrl: gateway?.location ? `https://${gateway.location}${port}` : undefined,
      identity,
      disks: properties?.diskEncryptionProperties,
    };
  }
}
