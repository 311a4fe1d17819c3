import { Cluster } from "@pulumi/azure-native/hdinsight";
import * as pulumi from "@pulumi/pulumi";
import type { GuardInputs } from "../../dynamic/inputs";
import type { ClusterRequest } from "../args/transform";
import { settle } from "../inputs";
import { declareDynamic, type DynamicProvider } from "./dynamic";
import { fingerprint } from "./fingerprint";
import { fixedValues, mayHoldPassword, transformedValues } from "./fixed";
import { type ClusterParts, createRequest } from "./request";
import type { Scope } from "./scope";
import { attachments } from "./storage";

/**
 * The provider sends every edit as a second PUT, which Azure accepts and ignores. So the engine is told to see none,
 * and the fixed values alone decide when the cluster is replaced.
 *
 * These must be whole, top-level properties. Then a replacement of any kind is created from today's request. With a
 * nested path, the engine would write the old value into the request itself.
 */
const NEVER_UPDATED = ["properties", "identity", "location", "zones", "tags"];

/** The engine's own name for the fault of a create that failed, which it would otherwise try to mend with an update. */
const FAILED_CREATE = "#initerror";

export interface DeclaredCluster {
  readonly cluster: Cluster;
  /** The name and the tags are as the user's transform left them. */
  readonly clusterName: pulumi.Input<string | undefined>;
  readonly tags: ClusterRequest["tags"];
}

export function declareCluster(
  scope: Scope,
  provider: DynamicProvider,
  parts: ClusterParts,
  opts: pulumi.CustomResourceOptions,
): DeclaredCluster {
  const request = createRequest(parts);
  const draft = scope.draft("cluster", scope.name, request, opts);
  const fixed = transformedValues(request, draft.args).then((values) => ({ ...fixedValues(parts), ...values }));
  const guard = declareGuard(scope, provider, parts, fixed);

  const { properties, clusterName, tags } = draft.args;
  const cluster = scope.declare(Cluster, {
    name: draft.name,
    args: { ...draft.args, properties: undefined },
    opts: pulumi.mergeOptions(
      {
        dependsOn: [guard],
        ignoreChanges: NEVER_UPDATED,
        replacementTrigger: fixed.then((values) => fingerprint(values, mayHoldPassword(values) ? "passwords" : "ids")),
        replaceOnChanges: [FAILED_CREATE],
        // The name is the cluster's address, so the old and the new one cannot exist together.
        deleteBeforeReplace: true,
        // The SDK's class passes `properties` through one `apply`, where a single secret or unknown hides all of it.
        transformations: [({ props, opts }) => ({ props: { ...props, properties }, opts })],
      },
      draft.opts,
    ),
  });
  return { cluster, clusterName, tags };
}

function declareGuard(
  scope: Scope,
  provider: DynamicProvider,
  { spec, storage }: ClusterParts,
  fixed: Promise<pulumi.Inputs>,
): pulumi.Resource {
  const keys = attachments(storage)
    .filter(({ key }) => key !== undefined)
    .map(async ({ account, key = "" }) => [(await settle(account.name)).value ?? "(new account)", key] as const);
  const ambari = spec.args.metastores?.ambari;
  const inputs = {
    fixed,
    storageKeys: Promise.all(keys).then((entries) => Object.fromEntries(entries)),
    ambariPassword: ambari && pulumi.secret(ambari.password),
  };
  return declareDynamic<GuardInputs>(scope, "guard", inputs, { provider });
}

/** A part of what Azure answers. It holds no secret, but the engine marks all of it for the ones that were sent. */
export function answered<T>(
  cluster: Cluster,
  pick: (properties: Partial<pulumi.Unwrap<Cluster["properties"]>>) => T,
): pulumi.Output<T> {
  return pulumi.unsecret<T>(cluster.properties.apply((properties) => pick(properties ?? {})));
}

/** Differs between a cluster and its replacement, which have the same resource id. */
export function instanceOf(cluster: Cluster): pulumi.Output<string> {
  return answered(cluster, ({ clusterId, createdDate }) => clusterId ?? createdDate ?? "");
}
