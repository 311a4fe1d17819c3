import * as z from "zod";
import {
  canonicalVmSize,
  findVmSize,
  FIXED_NODES,
  LARGE_CLUSTER,
  quotaCores,
  type VmSize,
} from "../../catalog/vm-sizes";
import type { Findings } from "../../diagnostics";
import { checkVmSize } from "../../plan/vm-size";
import type { SparkClusterArgs } from "../args";
import type { Subject } from "../description";
import { group, plainText } from "../schema";

/** The head nodes. */
export interface HeadArgs {
  /**
   * The VM size. More than 32 workers need at least 8 cores and 14 GiB. An edit replaces the cluster.
   * @default "Standard_E4ads_v5"
   */
  vmSize?: string;
}

/** The ZooKeeper nodes. */
export interface ZookeeperArgs {
  /**
   * The VM size. An edit replaces the cluster.
   * @default "Standard_D2ads_v5"
   */
  vmSize?: string;
}

const node = z.optional(group<HeadArgs & ZookeeperArgs>({ vmSize: z.optional(plainText) }));

/** The nodes besides the workers. */
export const machines: Subject<"head" | "zookeeper"> = {
  schema: { head: node, zookeeper: node },

  check({ args, plan, checks }) {
    const sizes = fixedSizes(args);
    const head = checkVmSize(sizes.head, "head", "head.vmSize", checks);
    checkVmSize(sizes.zookeeper, "zookeeper", "zookeeper.vmSize", checks);
    if (head && plan) checkHeadFits(head, plan.workers.max, checks);
  },

  describe({ args, plan }) {
    const sizes = fixedSizes(args);
    const [head, zookeeper] = [canonicalVmSize(sizes.head), canonicalVmSize(sizes.zookeeper)];
    const [heads, zookeepers] = [FIXED_NODES.head.count, FIXED_NODES.zookeeper.count];
    return {
      roles: {
        headnode: { targetInstanceCount: heads, hardwareProfile: { vmSize: head } },
        // Left out, Azure would add ZooKeepers of a size that new subscriptions cannot have.
        zookeepernode: { targetInstanceCount: zookeepers, hardwareProfile: { vmSize: zookeeper } },
      },
      createOnly: { "head.vmSize": head, "zookeeper.vmSize": zookeeper },
      desired: {
        summary: {
          nodes: { head: `${heads} x ${head}`, zookeeper: `${zookeepers} x ${zookeeper}` },
          quotaCores: quotaCores({ workers: plan.workers, head: findVmSize(head) }).total,
        },
      },
    };
  },
};

/** The sizes as they are spelt in the arguments. */
export function fixedSizes({ head, zookeeper }: Partial<SparkClusterArgs>): Record<"head" | "zookeeper", string> {
  return {
    head: head?.vmSize ?? FIXED_NODES.head.vmSize,
    zookeeper: zookeeper?.vmSize ?? FIXED_NODES.zookeeper.vmSize,
  };
}

function checkHeadFits(head: VmSize, workers: number, findings: Findings): void {
  const { headCores, headMemoryGiB } = LARGE_CLUSTER;
  if (workers <= LARGE_CLUSTER.workers || (head.cores >= headCores && head.memoryGiB >= headMemoryGiB)) return;
  findings.refuse(
    "head-too-small",
    "head.vmSize",
    `${head.name} is too small for ${workers} workers: above ${LARGE_CLUSTER.workers}, Azure asks for ` +
      `${headCores} cores and ${headMemoryGiB} GiB. Use "Standard_E8ads_v5" or larger.`,
  );
}
