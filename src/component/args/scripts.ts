import type { Input } from "@pulumi/pulumi";

/** A kind of node, by its short name or by Azure's. */
export type ScriptRole = "head" | "worker" | "zookeeper" | "headnode" | "workernode" | "zookeepernode";

/** A script that HDInsight runs on the nodes. Give `path` or `uri`. */
export interface ScriptActionArgs {
  /** Letters, digits, `-` and `_`, unique in the cluster. An edit applies in place. */
  name: string;
  /**
   * A local file of at most 1 MiB. It is uploaded as UTF-8 with Unix line ends, and runs again when its text changes.
   * An edit applies in place.
   */
  path?: string;
  /**
   * An `https://` address that stays valid for the cluster's life, or a `wasb(s)://` one in an attached account.
   * An edit applies in place.
   */
  uri?: Input<string>;
  /**
   * The script's arguments. Each item of a list arrives as one literal argument; a string is split by the node's
   * shell. Azure shows them to every reader of the cluster, so they are no place for secrets. An edit applies in place.
   * @default none
   */
  parameters?: Input<string> | readonly Input<string>[];
  /**
   * The nodes that run it. An edit applies in place.
   * @default ["head", "worker"]
   */
  roles?: readonly ScriptRole[];
}
