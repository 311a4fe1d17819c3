import type { Task } from "../hdinsight/model";
import type { Json, Strings } from "../world";

/** One version of one configuration type. */
export interface Config {
  type: string;
  tag: string;
  version: number;
  properties: Strings;
  attributes?: Json;
  note?: string;
}

/** A version of a whole service's configuration: what Ambari's history shows. */
export interface ServiceVersion {
  service: string;
  version: number;
  note: string;
  user: string;
  time: number;
  /** The tag of each of the service's types. */
  tags: Strings;
}

export interface HostComponent {
  service: string;
  name: string;
  host: string;
  /** The tag of each type as it was when the component last started. */
  startedWith: Strings;
  /** A server that is not running: somebody stopped it, or it did not come back from a restart. */
  down?: "stopped" | "crashed";
  maintenance?: boolean;
  decommissioned?: boolean;
}

export interface AmbariTask extends Task {
  service?: string;
  component?: string;
  /** For a server that was running: whether it was the active one, and how many of its kind ran meanwhile. */
  outage?: { wasActive: boolean; peersUp: number };
  /** It started a server that somebody had stopped. */
  revived?: boolean;
}

export interface AmbariRequest {
  id: number;
  context: string;
  command: "RESTART" | "REFRESHQUEUES" | "ACTIONEXECUTE";
  status: "IN_PROGRESS" | "COMPLETED" | "FAILED" | "ABORTED";
  tasks: AmbariTask[];
}

export interface Ambari {
  /** The digit in `spark2-defaults`, `SPARK2` and `LIVY2_SERVER`. */
  family: "2" | "3";
  configs: Config[];
  /** The current tag of each type. */
  desired: Strings;
  serviceVersions: ServiceVersion[];
  components: HostComponent[];
  requests: AmbariRequest[];
  persist: Strings;
  /** Configuration groups, each with the version that holds its overrides. */
  groups?: { name: string; type: string; tag: string }[];
  /** The `capacity-scheduler` that the ResourceManager has read, once that is no longer the first. */
  queues?: Strings;
  /** The leaf queue of each application that runs, besides the Thrift servers. */
  applications?: string[];
  /** The hosts whose heartbeat is lost. */
  lostHosts?: string[];
  /** The host of the active ResourceManager and NameNode, once they have failed over. */
  active?: Strings;
  /** For some reads after a write, the stale flags are still those of the tags before it. */
  lag?: { tags: Strings; reads: number; until: number };
}
