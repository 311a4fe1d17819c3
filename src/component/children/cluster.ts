import { Cluster } from "@pulumi/azure-native/hdinsight";
import * as pulumi from "@pulumi/pulumi";
import { FAILED_CREATE } from "../../common/pulumi-internals";
import { isPlainObject } from "../../common/records";
import { isDeferred } from "../../diagnostics";
import type { Description, NewCluster } from "../description";
import type { ClusterRequest } from "../subjects/transform";
import { declareGuard } from "./guard";
import { waitForName } from "./name-hook";
import { requestEdits } from "./request-edits";

/**
 * The provider sends every edit as a second PUT, which Azure accepts and ignores. So the engine is told to see none,
 * and the Guard alone decides when the cluster is replaced.
 *
 * These must be whole, top-level properties. Then a replacement of any kind is created from today's request. With a
 * nested path, the engine would write the old value into the request itself.
 */
const NEVER_UPDATED = [
  ...["properties", "identity", "location", "zones", "tags", "clusterName", "resourceGroupName"],
  // The provider adds this input, and a later release of it may have another value.
  "azureApiVersion",
];

export interface DeclaredCluster {
  readonly resource: Cluster;
  readonly guard: pulumi.Resource;
  /** As the user's transform left it. */
  readonly request: ClusterRequest;
  /** With those of the transform. */
  readonly createOnly: Promise<pulumi.Inputs>;
  readonly transformReturns?: true;
}

export function declareCluster(
  cluster: NewCluster,
  description: Description,
  dependsOn: pulumi.Resource[],
): DeclaredCluster {
  const { factory, scripts, checks } = cluster;
  const { customTimeouts } = factory.componentOptions;
  const spec = factory.spec("cluster", factory.name, description.request, { dependsOn, customTimeouts });
  const createOnly = requestEdits(description, spec.args, checks).then((edits) => ({
    ...description.createOnly,
    ...edits,
  }));
  const guard = declareGuard(cluster, spec, createOnly);

  const mayHaveSecretLink = scripts.some(({ uri }) => isDeferred(uri));
  const properties = mayHaveSecretLink ? withSecretRoles(spec.args.properties) : spec.args.properties;
  const resource = factory.declare(
    Cluster,
    { ...spec, args: { ...spec.args, properties: undefined } },
    {
      dependsOn: [guard],
      ignoreChanges: NEVER_UPDATED,
      replaceWith: [guard],
      replaceOnChanges: [FAILED_CREATE],
      // The name is the cluster's address, so the old and the new one cannot exist together.
      deleteBeforeReplace: true,
      hooks: waitForName(cluster, spec.args),
      // The SDK's class passes `properties` through one `apply`, where a single secret or unknown hides all of it.
      transformations: [({ props, opts }) => ({ props: { ...props, properties }, opts })],
    },
  );
  return {
    resource,
    guard,
    request: spec.args,
    createOnly,
    transformReturns: spec.returned?.length ? true : undefined,
  };
}

/**
 * The engine hides a whole list that holds a secret, and a link that is not known yet is none. With one secret that is
 * always known, a saved plan and its update see the roles alike.
 */
function withSecretRoles(properties: ClusterRequest["properties"]): ClusterRequest["properties"] {
  const profile: unknown = isPlainObject(properties) && properties.computeProfile;
  if (!isPlainObject(profile) || !Array.isArray(profile.roles)) return properties;
  const [first, ...others] = profile.roles as unknown[];
  if (!isPlainObject(first)) return properties;
  const roles = [{ ...first, name: pulumi.secret(first.name) }, ...others];
  return { ...properties, computeProfile: { ...profile, roles } as ClusterRequest["properties"]["computeProfile"] };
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
