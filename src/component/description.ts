import type { hdinsight } from "@pulumi/azure-native/types/input";
import * as pulumi from "@pulumi/pulumi";
import type { SettingsBuilder } from "../ambari-config/builder";
import { definedEntries, isPlainObject, keysOf } from "../common/records";
import type { Shape } from "../diagnostics";
import type { ReconcilerInputs } from "../dynamic/inputs";
import type { Libraries } from "../libraries";
import type { NodeRole } from "../live/desired";
import type { SparkPlan } from "../plan";
import type { SparkClusterArgs } from "./args";
import type { Checks } from "./checks";
import type { AzureContext } from "./children/azure-context";
import type { ChildFactory } from "./children/factory";
import type { Script } from "./children/staging";
import type { Claim } from "./claims";
import type { Leafwise } from "./inputs";
import type { UserScript } from "./subjects/scripts";
import type { Settings } from "./subjects/settings";
import type { Storage } from "./subjects/storage/children";
import type { ClusterRequest } from "./subjects/transform";

/** All that is known of one part of a cluster, such as its network: its arguments, their rules and their effect. */
export interface Subject<Key extends keyof SparkClusterArgs, Cluster = NewCluster> {
  readonly schema: Shape<Pick<SparkClusterArgs, Key>>;
  /** The rules that the schema cannot state. */
  readonly check?: (cluster: UncheckedCluster) => void;
  /** What the arguments set in Ambari. */
  readonly configure?: (cluster: UncheckedCluster, ambari: AmbariSettings) => void;
  /** What no other cluster of the program may have too. */
  readonly claims?: (args: Partial<SparkClusterArgs>) => readonly (Claim | undefined)[];
  readonly describe?: (cluster: Cluster) => Share;
}

/** A cluster whose arguments may have mistakes. One that is malformed is absent, and so is what depends on it. */
export interface UncheckedCluster {
  readonly args: Partial<SparkClusterArgs>;
  readonly plan?: SparkPlan;
  readonly libraries?: Libraries;
  readonly checks: Checks;
}

export type Text = pulumi.Input<string>;

export interface AmbariSettings {
  readonly types: SettingsBuilder<Text>;
  /** `spark-defaults.conf`, which several subjects add to before it is escaped and put among `types`. */
  readonly sparkDefaults: Record<string, Settings[string]>;
}

/** A cluster, worked out from its arguments and the files that they name. Nothing has been declared yet. */
export interface ResolvedCluster<Args = SparkClusterArgs> {
  readonly args: Args;
  readonly plan: SparkPlan;
  readonly libraries?: Libraries;
  readonly userScripts: readonly UserScript[];
  readonly ambari: AmbariSettings;
  /** The warnings so far, and the checks that still wait for an `Output`. */
  readonly checks: Checks;
}

/** What both components know once their scripts are uploaded. */
export interface ManagedCluster<Args = ManagedArgs> extends ResolvedCluster<Args> {
  /** In the order in which they run. */
  readonly scripts: readonly Script[];
}

export type ManagedArgs = Partial<SparkClusterArgs> & Pick<SparkClusterArgs, "sparkVersion" | "workers" | "gateway">;

/** A `SparkCluster`, once the children that come before the cluster are declared. */
export interface NewCluster extends ManagedCluster<SparkClusterArgs> {
  readonly factory: ChildFactory;
  readonly azure: AzureContext;
  readonly clusterName: pulumi.Input<string>;
  readonly storage: Storage;
}

/** A subject's part of the description. A value that is `undefined` is left out. */
export interface Share {
  readonly request?: Partial<ClusterRequest>;
  /** The request's `computeProfile.roles`, by name. */
  readonly roles?: Partial<Record<NodeRole, hdinsight.RoleArgs>>;
  /** User-assigned identities that the cluster needs. */
  readonly identities?: readonly (pulumi.Input<string> | undefined)[];
  /** By argument path, what Azure takes only once. See `CreateOnly` for the rules. */
  readonly createOnly?: pulumi.Inputs;
  /** What the reconciler keeps true on the running cluster. */
  readonly desired?: Leafwise<DeepPartial<ReconcilerInputs>>;
  /** The places in the request that `desired` has too, so that a transform's edit there would not last. */
  readonly managed?: readonly ManagedPath[];
}

export interface ManagedPath {
  readonly path: readonly (string | number)[];
  /** The argument to use instead. */
  readonly argument: string;
}

type DeepPartial<T> = T extends object ? { readonly [K in keyof T]?: DeepPartial<T[K]> } : T;

/** The one description of a cluster, in its three views. */
export interface Description {
  readonly request: ClusterRequest;
  readonly createOnly: pulumi.Inputs;
  readonly desired: pulumi.Inputs;
  readonly managed: readonly ManagedPath[];
}

export const ROLES: readonly NodeRole[] = ["headnode", "workernode", "zookeepernode"];

export const ROLES_PATH = ["properties", "computeProfile", "roles"] as const;
export const CONFIGURATIONS_PATH = ["properties", "clusterDefinition", "configurations"] as const;

export function forEachRole(describe: (role: NodeRole) => hdinsight.RoleArgs): Share["roles"] {
  return Object.fromEntries(ROLES.map((role) => [role, describe(role)]));
}

/** Joins the subjects' shares. */
export function describeCluster<Cluster>(
  subjects: readonly Pick<Subject<never, Cluster>, "describe">[],
  cluster: Cluster,
): Description {
  const shares = subjects.map(({ describe }) => describe?.(cluster) ?? {});
  const roles = ROLES.map((name) => merge([{ name }, ...shares.map((share) => share.roles?.[name])]));
  const identity = identityBlock(shares.flatMap((share) => share.identities ?? []).filter((id) => id !== undefined));
  const request = merge([
    ...shares.map((share) => share.request),
    { identity, properties: { computeProfile: { roles } } },
  ]);
  return {
    request: request as unknown as ClusterRequest,
    createOnly: Object.fromEntries(shares.flatMap((share) => definedEntries<unknown>(share.createOnly))),
    desired: merge(shares.map((share) => share.desired)),
    managed: shares.flatMap((share) => share.managed ?? []),
  };
}

function identityBlock(ids: readonly pulumi.Input<string>[]): hdinsight.ClusterIdentityArgs | undefined {
  if (ids.length === 0) return undefined;
  const userAssignedIdentities = pulumi.all([...ids]).apply((all) => Object.fromEntries(all.map((id) => [id, {}])));
  return { type: "UserAssigned", userAssignedIdentities };
}

/** Several shares may add to an object, but a value has one source. */
function merge(parts: readonly unknown[]): Record<string, unknown> {
  const objects = parts.filter(isPlainObject);
  const entries = keysOf(...objects).flatMap((key) => {
    const values = objects
      .filter((each) => Object.hasOwn(each, key) && each[key] !== undefined)
      .map((each) => each[key]);
    if (values.length > 1 && !values.every(isPlainObject)) throw new Error(`Two subjects describe "${key}".`);
    return values.length === 0 ? [] : [[key, values.length === 1 ? values[0] : merge(values)] as const];
  });
  return Object.fromEntries(entries);
}
