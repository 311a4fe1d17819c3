// The modules that load Azure's clients are imported when a call is made, so that a preview never pays for them.
import type { Warning } from "../diagnostics";
import type { ClusterAddress, DesiredCluster, PlannedCreate } from "./desired";
import type { Review } from "./existing/review";
import type { Claimant } from "./existing/visit";
import type { LiveOptions, Outcome } from "./options";

export { PROVIDER_SETTING_NAMES } from "./azure/provider-settings";
export type { ProviderSettings } from "./azure/provider-settings";
export type { ByType, DesiredCluster, DesiredScript, NodeRole } from "./desired";
export { LiveError } from "./errors";
export type { LiveOptions, Outcome, Timing } from "./options";

/** Gets a token for ARM, so that a bad login fails before a cluster is created and not after. */
export async function checkSignIn(options: LiveOptions): Promise<void> {
  return (await import("./azure/sign-in.js")).checkSignIn(options);
}

/** Why a create cannot succeed, as far as Azure tells. `replaced` is the cluster that is deleted first. */
export async function preflight(
  create: PlannedCreate,
  replaced: Pick<ClusterAddress, "resourceGroupName" | "clusterName"> | undefined,
  options: LiveOptions,
): Promise<Warning[]> {
  return (await import("./azure/preflight.js")).preflight(create, replaced, options);
}

/** Waits while Azure still holds the name of a cluster that was deleted. */
export async function awaitName(address: ClusterAddress, options: LiveOptions): Promise<void> {
  return (await import("./azure/preflight.js")).awaitName(address, options);
}

/**
 * Brings the running cluster to `desired`. A run that is interrupted is finished by the next, whatever its arguments.
 *
 * @param previous The last state that was reached or observed. On the first run after a create it is undefined or has
 * another `instance`, and the create request is taken to have held `desired`.
 */
export async function reconcile(
  desired: DesiredCluster,
  previous: DesiredCluster | undefined,
  options: LiveOptions,
): Promise<Outcome> {
  return (await import("./reconcile.js")).reconcile(desired, previous, options);
}

/** What `takeOver` would overwrite. It makes every check that that makes, and writes nothing. */
export async function review(
  desired: DesiredCluster,
  stored: DesiredCluster | undefined,
  claimant: Claimant,
  options: LiveOptions,
): Promise<Review> {
  return (await import("./existing/review.js")).review(desired, stored, claimant, options);
}

/** `reconcile` for a cluster that somebody else made. */
export async function takeOver(
  desired: DesiredCluster,
  stored: DesiredCluster | undefined,
  claimant: Claimant,
  options: LiveOptions,
): Promise<Outcome> {
  return (await import("./existing/take-over.js")).takeOver(desired, stored, claimant, options);
}

/** Undoes `takeOver`. */
export async function giveBack(applied: DesiredCluster, claimant: Claimant, options: LiveOptions): Promise<void> {
  return (await import("./existing/take-over.js")).giveBack(applied, claimant, options);
}

/** `desired` as the cluster has it now, or undefined if that cluster is gone. Writes nothing. */
export async function observe(desired: DesiredCluster, options: LiveOptions): Promise<DesiredCluster | undefined> {
  return (await import("./observe.js")).observe(desired, options);
}
