/** What a cluster's `clusterState` means for an update. */
export type Condition =
  | "ready"
  /** An operation is running. */
  | "busy"
  /** A change of size has failed. Microsoft's remedy is to try again or to turn autoscale off, so it takes changes. */
  | "scaling-failed"
  | "failed"
  | "delete-failed"
  | "deleting"
  | "deleted";

const CONDITIONS = new Map<string, Condition>([
  ["running", "ready"],
  ["updatingerror", "scaling-failed"],
  ["error", "failed"],
  ["aborted", "failed"],
  ["timedout", "failed"],
  ["deleteerror", "delete-failed"],
  ["deletetimedout", "delete-failed"],
  ["deletequeued", "deleting"],
  ["deleting", "deleting"],
  ["deleted", "deleted"],
]);

/** Microsoft's other states are stages of a create, a resize or a patch. */
export function conditionOf(clusterState = "", provisioningState = ""): Condition {
  const condition = CONDITIONS.get(clusterState.replace(/\W/g, "").toLowerCase());
  if (condition === undefined) return /error|failed/i.test(clusterState) ? "failed" : "busy";
  const takesChanges = condition === "ready" || condition === "scaling-failed";
  return takesChanges && provisioningState === "InProgress" ? "busy" : condition;
}
