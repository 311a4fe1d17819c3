import { listed } from "../../common/words";
import type { Ambari } from "../ambari/client";
import { reachAmbari } from "../ambari/gateway";
import { Arm, type LiveCluster, type LiveScript } from "../azure/arm";
import { LiveContext } from "../context";
import type { DesiredCluster } from "../desired";
import { hasCode, LiveError } from "../errors";
import type { LiveOptions } from "../options";
import { sensitiveValues } from "../redact";
import { type Claim, findHolder, MAKER } from "./claim";

/** Who asks for a cluster. */
export interface Claimant {
  readonly owner: string;
  /** The stack whose claim may be taken. */
  readonly takeOverFrom?: string;
}

/** A cluster that somebody else made, once Azure and Ambari have both let us in. */
export interface Visit {
  readonly context: LiveContext;
  readonly cluster: LiveCluster;
  readonly ambari: Ambari;
  /** The login that Ambari took. */
  readonly gateway: DesiredCluster["gateway"];
  readonly scripts: ReadonlyMap<string, LiveScript>;
  readonly holder?: { readonly stack: string; readonly claim?: Claim };
}

/**
 * Signs in with one of `passwords`, or if they are `"any"`, with whichever the cluster has. A password that Ambari
 * refuses is never put right: it is not ours. Undefined if the cluster is gone.
 */
export async function visit(
  desired: DesiredCluster,
  passwords: readonly string[] | "any",
  options: LiveOptions,
): Promise<Visit | undefined> {
  const context = new LiveContext(options);
  context.hide([...sensitiveValues(desired), ...(passwords === "any" ? [] : passwords)]);
  const arm = await Arm.connect(desired, context);
  const cluster = await arm.find();
  if (cluster === undefined) return undefined;

  const { username = desired.gateway.username, password } = await arm.gatewayLogin();
  if (passwords !== "any" && username !== desired.gateway.username) {
    const message = `gateway.username is "${desired.gateway.username}", but the cluster's login is "${username}".`;
    throw new LiveError("cluster-differs", message);
  }
  const candidates = passwords === "any" ? [password ?? desired.gateway.password] : [...new Set(passwords)];
  for (const candidate of candidates.filter((each) => each === (password ?? each))) {
    const gateway = { ...desired.gateway, username, password: candidate };
    try {
      const ambari = await reachAmbari(cluster, gateway, { needed: true, passwordIsNew: false }, context);
      const holder = await findHolder(ambari, desired.instance, context);
      return { context, cluster, ambari, gateway, holder, scripts: await arm.scripts() };
    } catch (error) {
      if (hasCode(error, "gateway-unreachable")) throw new LiveError(error.code, `${error.reason} ${NEEDS_AMBARI}`);
      if (!hasCode(error, "gateway-login-refused")) throw error;
    }
  }
  throw new LiveError(
    "gateway-login-refused",
    `gateway.password is not the password that "${username}" has on ${cluster.name} today. Give that one.`,
  );
}

const NEEDS_AMBARI =
  "A cluster that was taken over is only changed when Ambari can be reached, because the claim on it is kept there. " +
  "Run this from a machine that reaches the cluster, or set gateway.url to an address that does.";

/** Refuses a cluster that another stack manages, and a script that would take the place of somebody else's. */
export function checkClaim({ cluster, holder, scripts }: Visit, desired: DesiredCluster, claimant: Claimant): void {
  if (holder !== undefined && holder.claim?.owner !== claimant.owner && holder.stack !== claimant.takeOverFrom) {
    throw new LiveError("cluster-claimed", describeClaim(cluster.name, holder.stack, desired.stack));
  }
  if (holder?.stack === MAKER) return;
  const ours = new Set(holder?.claim?.scripts);
  const taken = [...scripts.keys()].filter(
    (name) => !ours.has(name) && Object.keys(desired.scripts).some((each) => each.toLowerCase() === name.toLowerCase()),
  );
  if (taken.length === 0) return;
  throw new LiveError(
    "script-name-taken",
    `The cluster has its own persisted script ${listed(taken.map((name) => JSON.stringify(name)))}, which stays as ` +
      "it is. Give yours another name, or first remove that one with `az hdinsight script-action delete`.",
  );
}

export function describeClaim(cluster: string, holder: string, stack: string): string {
  const by =
    holder === MAKER
      ? "the SparkCluster that made it"
      : holder === stack
        ? `another component, in a stack that is also named ${stack}`
        : `the stack ${holder}`;
  return (
    `The cluster ${cluster} is managed by ${by}, and two owners would undo each other's changes. Let that one give ` +
    `it back first. If its state is lost, set takeOverFrom: ${JSON.stringify(holder)}.`
  );
}
