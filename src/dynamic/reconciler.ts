import { isDeepStrictEqual } from "node:util";
import type { dynamic } from "@pulumi/pulumi";
import { ENGINE_DECIDES, partialFailure, withoutStub } from "../common/pulumi-internals";
import { describeWarning } from "../diagnostics/findings";
import { type DesiredCluster, type LiveOptions, observe, type Outcome, reconcile } from "../live";
import { replaceAdvice } from "../live/recovery";
import { surelyChangedKeys } from "./changes";
import type { ReconcilerInputs } from "./inputs";
import { fromObserved, toDesired } from "./lines";
import { Log } from "./log";
import { assertReadable, migrateCreateOnly } from "./migrate";
import { restartWarning } from "./restart-warning";
import { withSession } from "./session";

export interface ReconcilerState<Inputs = ReconcilerInputs> {
  /** The inputs of the last run that succeeded, or what a refresh found. The component marks this as secret. */
  readonly applied: Inputs;
  /** A run failed since, so the cluster may be anywhere between `applied` and what that run wanted. */
  readonly unfinished?: true;
  /** The gateway did not answer at `applied.gateway.url`. */
  readonly gatewayUnreachable?: true;
  /** The services that still have old settings somewhere. Absent in format 1. */
  readonly pendingRestarts?: readonly string[];
}

const ID = "reconciler";

/** Makes every change in place. It has no delete, so `pulumi destroy` needs neither the gateway nor this package. */
export function reconciler(config: dynamic.Config): dynamic.ResourceProvider {
  return reconciling(config, (inputs, previous, session) => reconcile(toDesired(inputs), previous, session));
}

/** The life of a resource that brings a cluster to its inputs with `apply`. */
export function reconciling<Inputs extends ReconcilerInputs>(
  config: dynamic.Config,
  apply: (inputs: Inputs, previous: DesiredCluster | undefined, session: LiveOptions) => Promise<Outcome>,
): dynamic.ResourceProvider & Required<Pick<dynamic.ResourceProvider, "read">> {
  async function run(hosted: Inputs, state?: ReconcilerState): Promise<ReconcilerState> {
    const inputs = withoutStub(hosted);
    const previous = state?.applied.instance === inputs.instance ? state : undefined;
    try {
      const { result, warned } = await withSession(config, inputs, (session) =>
        apply(inputs, previous && toDesired(previous.applied), {
          ...session,
          unfinished: previous?.unfinished ?? false,
          isUpgrade: previous?.applied.format === 1,
          pendingRestarts: previous?.pendingRestarts,
        }),
      );
      return stateOf(inputs, warned.has("gateway-unreachable"), result.pendingRestarts);
    } catch (error) {
      const failed: ReconcilerState = { applied: previous?.applied ?? inputs, unfinished: true };
      throw partialFailure((error as Error).message, ID, failed, hosted);
    }
  }

  return {
    check: (olds: Partial<ReconcilerInputs>, news: ReconcilerInputs) => {
      assertReadable(olds);
      return Promise.resolve({ inputs: news, failures: outdatedCluster(olds, news) });
    },

    async diff(_id, state: ReconcilerState, news: ReconcilerInputs) {
      const warning =
        state.applied.instance === news.instance
          ? restartWarning(state.applied, news, state.pendingRestarts)
          : undefined;
      if (warning !== undefined) {
        const log = new Log(news);
        log.warn(warning);
        await log.flush();
      }
      // A refresh makes the engine forget the failure, and the edit may have been taken back since.
      if (state.unfinished) return { changes: true };
      const isSame = isDeepStrictEqual(comparable(state.applied, state), comparable(news, state));
      if (isSame && state.pendingRestarts && news.restart === "automatic") return { changes: true };
      // The engine's own diff shows only what changes, and that a secret does. A dynamic provider's has no detail.
      return isSame ? { changes: false } : ENGINE_DECIDES;
    },

    create: async (inputs: Inputs) => ({ id: ID, outs: await run(inputs) }),

    update: async (_id, state: ReconcilerState, news: Inputs) => ({ outs: await run(news, state) }),

    async read(id, state: ReconcilerState) {
      assertReadable(state.applied);
      // The next update reads everything anyway. And the engine may mark secrets by the failed run's inputs.
      if (state.unfinished) return { id, props: state };
      const { result: observed, warned } = await withSession(config, state.applied, (session) =>
        observe(toDesired(state.applied), session),
      );
      if (observed === undefined) return { id: "" };
      const inputs = fromObserved(observed, state.applied);
      return { id, props: stateOf(inputs, warned.has("gateway-unreachable"), state.pendingRestarts), inputs };
    },
  };
}

/**
 * The cluster is still the one that was made from other values. The engine allows that under `--target`, and when a run
 * is interrupted after the Guard was replaced and before the cluster is.
 */
function outdatedCluster(olds: Partial<ReconcilerInputs>, news: ReconcilerInputs): dynamic.CheckFailure[] {
  if (olds.instance !== news.instance || !olds.madeFrom || !news.madeFrom) return [];
  const edited = surelyChangedKeys(migrateCreateOnly(olds.madeFrom, olds.format, news.madeFrom), news.madeFrom)
    // Only the Guard knows which of such a transform's edits the cluster has never had.
    .filter((path) => !(olds.transformReturns && path.startsWith("transform.")));
  if (edited.length === 0) return [];
  const message =
    `The edit of ${edited.join(", ")} needs a new cluster, and this update leaves the old one running. Nothing is ` +
    `written to it. ${replaceAdvice(news.guardUrn)}`;
  return [{ property: "", reason: describeWarning({ code: "cluster-outdated", message }) }];
}

function stateOf(
  applied: ReconcilerInputs,
  gatewayUnreachable: boolean,
  pendingRestarts: readonly string[] = [],
): ReconcilerState {
  return {
    applied,
    ...(gatewayUnreachable && { gatewayUnreachable }),
    ...(pendingRestarts.length > 0 && { pendingRestarts }),
  };
}

/** Where the gateway is reached is no edit, unless the address that refreshes use has stopped working. */
function comparable(inputs: ReconcilerInputs, { gatewayUnreachable }: ReconcilerState): object {
  const gateway = { ...inputs.gateway, url: gatewayUnreachable && inputs.gateway.url };
  return { ...withoutStub(inputs), gateway, accept: undefined, guardUrn: undefined };
}
