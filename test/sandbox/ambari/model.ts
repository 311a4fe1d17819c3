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
}

export interface AmbariRequest {
  id: number;
  context: string;
  command: "RESTART" | "ACTIONEXECUTE";
  status: "IN_PROGRESS" | "COMPLETED" | "FAILED" | "ABORTED";
  tasks: (Task & { service?: string; component?: string })[];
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
  /** For some reads after a write, the stale flags are still those of the tags before it. */
  lag?: { tags: Strings; reads: number; until: number };
}
