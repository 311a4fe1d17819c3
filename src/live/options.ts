import type { Warning } from "../diagnostics";
import type { ProviderSettings } from "./azure/provider-settings";

/** How one call signs in, and where it reports. */
export interface LiveOptions {
  readonly settings: ProviderSettings;
  readonly env: NodeJS.ProcessEnv;
  progress(line: string): void;
  warn(warning: Warning): void;
  readonly timing?: Partial<Timing>;
  /** The last run failed, so nothing in `previous` beyond the create request is known to be applied. */
  readonly unfinished?: boolean;
  /** The preview has compared `desired` with the cluster itself, so it has shown every restart. */
  readonly isAnnounced?: boolean;
  /** `previous` is of format 1, which gave the Thrift servers nothing. */
  readonly isUpgrade?: boolean;
  /** As the last run's `Outcome` gave them. */
  readonly pendingRestarts?: readonly string[];
}

/** What a run that succeeded has left for a later one. */
export interface Outcome {
  /** The services that still have old settings somewhere: their restart was deferred, or a host was away. */
  readonly pendingRestarts: readonly string[];
}

/** Deadlines and intervals, in milliseconds. */
export interface Timing {
  /** The first pause between polls or retries. Each later one is half as long again. */
  readonly firstPoll: number;
  /** The longest pause. */
  readonly slowestPoll: number;
  /** The time between two reports of one wait. */
  readonly progress: number;
  /** One HTTP request. */
  readonly request: number;
  /** The gateway's first answer, after which it counts as out of reach. */
  readonly contact: number;
  /** A fault that should pass: throttling, a server error, a dropped connection, a role that is not yet effective. */
  readonly retry: number;
  /** One ARM operation, ours or somebody else's. Azure itself gives a script 60 minutes. */
  readonly operation: number;
  /** The release of a deleted cluster's name. */
  readonly nameRelease: number;
  /** One restart of services. */
  readonly restart: number;
  /** The lag of a read behind a write, as of Ambari's marks on stale services. */
  readonly lag: number;
}

const SECONDS = 1000;
const MINUTES = 60 * SECONDS;

export const DEFAULT_TIMING: Timing = {
  firstPoll: 50,
  slowestPoll: 10 * SECONDS,
  progress: 30 * SECONDS,
  request: 60 * SECONDS,
  contact: 15 * SECONDS,
  retry: 5 * MINUTES,
  operation: 90 * MINUTES,
  nameRelease: 60 * MINUTES,
  restart: 30 * MINUTES,
  lag: 30 * SECONDS,
};
