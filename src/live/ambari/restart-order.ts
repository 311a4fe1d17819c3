// Which components may restart now, and which go together. Ambari itself stops all hosts of a role at once.
import type { HostComponent } from "./client";

/** Why a component that needs a restart cannot have it now. */
export type Obstacle = "no heartbeat" | "in maintenance" | "decommissioned" | "its peers are down";

/** Servers whose peers stand in for them. Those of a quorum need a majority. */
const QUORUMS = ["ZOOKEEPER_SERVER", "JOURNALNODE"];
const PAIRS = ["NAMENODE", "RESOURCEMANAGER", "HIVE_METASTORE"];

/** What others depend on comes first. Other servers follow, and then the clients. */
const ORDER = [...QUORUMS, "NAMENODE", "ZKFC", "DATANODE", "RESOURCEMANAGER", "NODEMANAGER", "HIVE_METASTORE"];

const WORKER_SHARE = 1 / 5;
/** HDFS keeps three copies of a block. */
const MOST_DATANODES = 2;

/** A server that somebody has stopped, or that HDInsight keeps stopped on the standby head. It reads its files when it starts. */
export function isStoppedOnPurpose(component: HostComponent): boolean {
  const { isClient, isRunning, shouldRun, inMaintenance, isDecommissioned } = component;
  return !isClient && (!shouldRun || (!isRunning && !component.isLost && (inMaintenance || isDecommissioned)));
}

export function obstacleTo(component: HostComponent, all: readonly HostComponent[]): Obstacle | undefined {
  if (component.isLost) return "no heartbeat";
  if (component.inMaintenance) return "in maintenance";
  if (component.isDecommissioned) return "decommissioned";
  const isQuorum = QUORUMS.includes(component.name);
  if (!component.isRunning || !(isQuorum || PAIRS.includes(component.name))) return undefined;
  const peers = all.filter(({ name, host }) => name === component.name && host !== component.host);
  const needed = Math.min(peers.length, isQuorum ? Math.floor((peers.length + 1) / 2) + 1 : 1);
  return peers.filter(({ isRunning }) => isRunning).length < needed ? "its peers are down" : undefined;
}

/** The components of the next request, out of those that are `ready`. */
export function nextBatch(ready: readonly HostComponent[], all: readonly HostComponent[]): HostComponent[] {
  // Those that are down cost nothing, and a standby less than the active one.
  const cost = ({ isRunning, isActive }: HostComponent): number => Number(isRunning) + Number(isActive);
  const sorted = ready.toSorted((a, b) => rankOf(a) - rankOf(b) || cost(a) - cost(b));
  const [first] = sorted;
  if (first === undefined || first.isClient) return sorted;

  const ofKind = sorted.filter(({ name }) => name === first.name);
  if (first.name === "NODEMANAGER" || first.name === "DATANODE") {
    const size = Math.max(1, Math.floor(all.filter(({ name }) => name === first.name).length * WORKER_SHARE));
    return ofKind.slice(0, first.name === "DATANODE" ? Math.min(size, MOST_DATANODES) : size);
  }
  if (ORDER.includes(first.name)) return [first];
  // A server that is on every host, such as the metrics monitor, serves no job.
  if (ofKind.length > 2) return ofKind;
  return sorted.filter((each) => each.host === first.host && rankOf(each) === rankOf(first));
}

function rankOf({ name, isClient }: HostComponent): number {
  return ORDER.includes(name) ? ORDER.indexOf(name) : ORDER.length + Number(isClient);
}
