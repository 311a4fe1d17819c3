import type { Input } from "@pulumi/pulumi";
import * as z from "zod";
import { inFamily } from "../../ambari-config/types";
import { RESOURCE_TYPES } from "../../catalog/resource-id";
import type { SparkVersion } from "../../catalog/versions";
import type { Shape } from "../../diagnostics";
import type { WorkersArgs } from "../../plan";
import type { SparkClusterArgs } from "../args";
import type { Subject } from "../description";
import { optionalText, plainText, text } from "../schema";
import type { GatewayArgs } from "../subjects/logins";

/** The arguments of an {@link ExistingSparkCluster}. Those that it shares with `SparkCluster` mean the same. */
export interface ExistingSparkClusterArgs extends Pick<
  SparkClusterArgs,
  | "workload"
  | "sparkConfFiles"
  | "sparkConf"
  | "sparkEnv"
  | "logLevels"
  | "metrics"
  | "hiveSiteOverride"
  | "configurations"
  | "restart"
  | "libraries"
  | "scriptActions"
  | "tags"
  | "accept"
> {
  /** The running cluster, in the provider's subscription. An edit gives that one back, and takes the other over. */
  resourceId: Input<string>;
  /** The version that the cluster runs. Another is refused. */
  sparkVersion: SparkVersion;
  /** The workers. Another `vmSize` than the cluster's is refused. */
  workers: WorkersArgs;
  /** The cluster's login for Ambari. The first update needs the password that it has today. */
  gateway: GatewayArgs;
  /**
   * Keys that keep the cluster's own value although the plan has one, by Ambari configuration type.
   * @default none
   */
  unmanaged?: Readonly<Record<string, readonly string[]>>;
  /**
   * The account that libraries and scripts are uploaded to. It must be attached to the cluster.
   * @default the cluster's default account
   */
  stagingAccountResourceId?: Input<string>;
  /**
   * The stack, as `project/stack`, whose claim on the cluster may be taken because its state is lost.
   * @default none
   */
  takeOverFrom?: string;
}

type OwnArgs = Omit<ExistingSparkClusterArgs, keyof SparkClusterArgs>;

const schema: Shape<OwnArgs> = {
  resourceId: text,
  unmanaged: z.optional(z.record(z.string(), z.array(plainText))),
  stagingAccountResourceId: optionalText,
  takeOverFrom: z.optional(plainText),
};

/** Which cluster it is, and what of it is left alone. It comes after the subjects whose settings it takes out. */
export const existing: Subject<never> = {
  schema,

  check({ args, checks }) {
    const { resourceId, stagingAccountResourceId } = args as Partial<OwnArgs>;
    checks.resourceId("resourceId", resourceId, RESOURCE_TYPES.cluster);
    checks.resourceId("stagingAccountResourceId", stagingAccountResourceId, RESOURCE_TYPES.storageAccount);
  },

  configure({ args }, { types }) {
    for (const [type, keys] of Object.entries((args as Partial<OwnArgs>).unmanaged ?? {})) {
      for (const key of keys) types.remove(inFamily(type, "spark2"), key);
    }
  },

  claims(args) {
    const { resourceId = "" } = args as Partial<OwnArgs>;
    return [{ code: "cluster-claimed", path: "resourceId", values: [resourceId], clash: "manages the same cluster." }];
  },
};
