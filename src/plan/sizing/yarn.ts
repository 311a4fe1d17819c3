/** YARN rounds every container up to a multiple of this. The plan states it in `yarn-site`. */
export const STEP_MIB = 512;

/** Each head node runs a Thrift server, whose master sits on a worker even when it is idle. */
export const THRIFT = { masters: 2, containerMiB: 1536 } as const;

/** The share of the default queue that HDInsight lets masters take. YARN holds it as a 32-bit float. */
const MASTER_SHARE = Math.fround(0.33);

export const roundUp = (mib: number): number => Math.ceil(mib / STEP_MIB) * STEP_MIB;
export const roundDown = (mib: number): number => Math.floor(mib / STEP_MIB) * STEP_MIB;

/** A cluster and the applications on it. */
export interface YarnCluster {
  readonly workers: number;
  /** YARN's memory on one worker, as a multiple of the step. */
  readonly nodeMiB: number;
  readonly apps: number;
}

/** The memory that the default queue allows all masters together. Past it, an application waits. */
export function masterLimitMiB({ workers, nodeMiB }: YarnCluster): number {
  const total = workers * nodeMiB;
  const queue = Math.max(total / 2, total - THRIFT.masters * THRIFT.containerMiB);
  return roundUp(Math.trunc(queue * MASTER_SHARE + 0.5));
}

/** The executors that every application is granted, in any order of arrival and wherever YARN puts each container. */
export function guaranteedExecutors(cluster: YarnCluster, executorMiB: number, masterMiB: number): number {
  const { nodeMiB, apps } = cluster;
  if (masterMiB > nodeMiB || (apps > 1 && apps * masterMiB > masterLimitMiB(cluster))) return 0;
  const share = Math.floor(executorRoom(cluster, executorMiB, masterMiB) / apps);
  if (masterMiB <= executorMiB || share === 0) return share;

  // A master that is larger than an executor can find every node too full, although there is room for its executors.
  // So the applications before the last must hold fewer executors than it takes to leave no node with room for it.
  const earlier = { ...cluster, apps: apps - 1 };
  const toBlock = executorRoom(earlier, executorMiB, masterMiB, nodeMiB - masterMiB + executorMiB);
  return toBlock === 0 ? 0 : Math.min(share, Math.ceil(toBlock / earlier.apps) - 1);
}

/** `losses[t][k]`: the most executors that `t` Thrift masters and `k` other masters can displace on some nodes. */
type Losses = readonly (readonly number[])[];

/** The executors that fit in the first `usableMiB` of every node, after the worst placement of all masters. */
export function executorRoom(cluster: YarnCluster, executorMiB: number, masterMiB: number, usableMiB?: number): number {
  return executorRooms(cluster, executorMiB, masterMiB, usableMiB)[cluster.apps] ?? 0;
}

/** `executorRoom` for each number of applications, from none to all. */
export function executorRooms(
  { workers, nodeMiB, apps }: YarnCluster,
  executorMiB: number,
  masterMiB: number,
  usableMiB: number = nodeMiB,
): number[] {
  const fitting = (loadMiB: number): number => Math.max(0, Math.floor((usableMiB - loadMiB) / executorMiB));
  const onOneNode = table(apps, (thrift, masters) => {
    let most = 0;
    for (let placed = 0; placed <= thrift && placed * THRIFT.containerMiB <= nodeMiB; placed++) {
      const thriftMiB = placed * THRIFT.containerMiB;
      const mastersMiB = Math.min(masters, Math.floor((nodeMiB - thriftMiB) / masterMiB)) * masterMiB;
      most = Math.max(most, fitting(0) - fitting(thriftMiB + mastersMiB));
    }
    return most;
  });
  const losses = onNodes(Math.min(workers, apps + THRIFT.masters), onOneNode, apps);
  return (losses[THRIFT.masters] ?? []).map((lost) => workers * fitting(0) - lost);
}

/** Doubles the number of nodes at each step, so the cost hardly depends on the cluster's size. */
function onNodes(nodes: number, onOneNode: Losses, apps: number): Losses {
  if (nodes === 1) return onOneNode;
  const half = onNodes(Math.floor(nodes / 2), onOneNode, apps);
  const doubled = combine(half, half, apps);
  return nodes % 2 === 0 ? doubled : combine(doubled, onOneNode, apps);
}

/** The losses on two groups of nodes together: the worst way to split the masters between them. */
function combine(first: Losses, second: Losses, apps: number): Losses {
  return table(apps, (thrift, masters) => {
    let most = 0;
    for (let t = 0; t <= thrift; t++) {
      const here = first[t] ?? [];
      const there = second[thrift - t] ?? [];
      for (let k = 0; k <= masters; k++) most = Math.max(most, (here[k] ?? 0) + (there[masters - k] ?? 0));
    }
    return most;
  });
}

function table(apps: number, loss: (thrift: number, masters: number) => number): Losses {
  const rows: number[][] = [];
  for (let thrift = 0; thrift <= THRIFT.masters; thrift++) {
    const row: number[] = [];
    for (let masters = 0; masters <= apps; masters++) row.push(loss(thrift, masters));
    rows.push(row);
  }
  return rows;
}
