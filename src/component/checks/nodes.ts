import { findVmSize, FIXED_NODES, LARGE_CLUSTER, type VmSize } from "../../catalog/vm-sizes";
import type { Findings } from "../../diagnostics";
import type { SparkPlan } from "../../plan";
import { checkVmSize } from "../../plan/vm-size";
import type { SparkClusterArgs } from "../args/cluster";

export interface NodeSizes {
  readonly head: VmSize;
  readonly zookeeper: VmSize;
}

/** The sizes of the heads and ZooKeepers, and the rules that tie all sizes to other arguments. */
export function checkNodes(
  args: Partial<SparkClusterArgs>,
  plan: SparkPlan | undefined,
  findings: Findings,
): NodeSizes | undefined {
  const head = checkVmSize(args.head?.vmSize ?? FIXED_NODES.head.vmSize, "head", "head.vmSize", findings);
  const zookeeperSize = args.zookeeper?.vmSize ?? FIXED_NODES.zookeeper.vmSize;
  const zookeeper = checkVmSize(zookeeperSize, "zookeeper", "zookeeper.vmSize", findings);
  if (head && plan) checkHeadFits(head, plan.workers.max, findings);
  if (args.encryption?.atHost) {
    const workers = plan && findVmSize(plan.workers.vmSize);
    for (const [role, size] of Object.entries({ head, workers, zookeeper })) {
      if (size === undefined || size.encryptionAtHost) continue;
      const message = `${size.name} has no encryption at host. Choose an Eads_v5 or Dads_v5 size, or turn encryption.atHost off.`;
      findings.refuse("no-encryption-at-host", `${role}.vmSize`, message);
    }
  }
  return head && zookeeper && { head, zookeeper };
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
