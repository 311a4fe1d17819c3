import { isDeepStrictEqual } from "node:util";
import type { dynamic } from "@pulumi/pulumi";
import type { Warning } from "../diagnostics";
import { observe, reconcile, servicesToRestart } from "../live";
import { ENGINE_DECIDES } from "./changes";
import { assertReadable } from "./format";
import type { ReconcilerInputs } from "./inputs";
import { fromObserved, toDesired } from "./lines";
import { Log } from "./log";
import { withSession } from "./session";

export interface ReconcilerState {
  /** The inputs of the last run that succeeded, or what a refresh found. The component marks this as secret. */
  readonly applied: ReconcilerInputs;
  /** A run failed since, so the cluster may be anywhere between `applied` and what that run wanted. */
  readonly unfinished?: true;
  /** The gateway did not answer at `applied.gateway.url`. */
  readonly gatewayUnreachable?: true;
}

/** Inputs come with the stub. The host puts it into the state of a run that succeeds, but not of one that fails. */
type Hosted = ReconcilerInputs & { readonly __provider?: string };

const ID = "reconciler";

/** Makes every change in place. It has no delete, so `pulumi destroy` needs neither the gateway nor this package. */
export function reconciler(config: dynamic.Config): dynamic.ResourceProvider {
  async function run({ __provider, ...inputs }: Hosted, state?: ReconcilerState): Promise<ReconcilerState> {
    const previous = state?.applied.instance === inputs.instance ? state : undefined;
    try {
      const { warned } = await withSession(config, inputs.component, (session) =>
        reconcile(toDesired(inputs), previous && toDesired(previous.applied), {
          ...session,
          unfinished: previous?.unfinished ?? false,
        }),
      );
      return stateOf(inputs, warned.has("gateway-unreachable"));
    } catch (error) {
      // With an id the engine stores this state and runs the update again.
      const { message } = error as Error;
      const failed: ReconcilerState = { applied: previous?.applied ?? inputs, unfinished: true };
      throw Object.assign(new Error(message), { id: ID, reasons: [message], properties: { ...failed, __provider } });
    }
  }

  return {
    check: (olds: Partial<ReconcilerInputs>, news: ReconcilerInputs) => {
      assertReadable(olds);
      return Promise.resolve({ inputs: news });
    },

    async diff(_id, state: ReconcilerState, news: ReconcilerInputs) {
      const warning = state.applied.instance === news.instance ? restartWarning(state.applied, news) : undefined;
      if (warning !== undefined) {
        const log = new Log(news.component);
        log.warn(warning);
        await log.flush();
      }
      // A refresh makes the engine forget the failure, and the edit may have been taken back since.
      if (state.unfinished) return { changes: true };
      const isSame = isDeepStrictEqual(comparable(state.applied, state), comparable(news, state));
      // The engine's own diff shows only what changes, and that a secret does. A dynamic provider's has no detail.
      return isSame ? { changes: false } : ENGINE_DECIDES;
    },

    create: async (inputs: ReconcilerInputs) => ({ id: ID, outs: await run(inputs) }),

    update: async (_id, state: ReconcilerState, news: ReconcilerInputs) => ({ outs: await run(news, state) }),

    async read(id, state: ReconcilerState) {
      assertReadable(state.applied);
      // The next update reads everything anyway. And the engine may mark secrets by the failed run's inputs.
      if (state.unfinished) return { id, props: state };
      const { result: observed, warned } = await withSession(config, state.applied.component, (session) =>
        observe(toDesired(state.applied), session),
      );
      if (observed === undefined) return { id: "" };
      const inputs = fromObserved(observed, state.applied);
      return { id, props: stateOf(inputs, warned.has("gateway-unreachable")), inputs };
    },
  };
}

function stateOf(applied: ReconcilerInputs, gatewayUnreachable: boolean): ReconcilerState {
  return gatewayUnreachable ? { applied, gatewayUnreachable } : { applied };
}

/** Where the gateway is reached is no edit, unless the address that refreshes use has stopped working. */
function comparable(inputs: ReconcilerInputs, { gatewayUnreachable }: ReconcilerState): object {
  const gateway = { ...inputs.gateway, url: gatewayUnreachable && inputs.gateway.url };
  return { ...inputs, gateway, __provider: undefined };
}

function restartWarning(olds: ReconcilerInputs, news: ReconcilerInputs): Warning | undefined {
  const services = servicesToRestart(toDesired(olds), toDesired(news)).join(", ");
  if (news.restart === "deferred") {
    if (services === "") return undefined;
    const message = `These services keep their old settings until they are restarted: ${services}.`;
    return { code: "restart-deferred", message };
  }
  if (services !== "") {
    const message = `This update restarts ${services}. Open notebooks end; restart: "deferred" puts that off.`;
    return { code: "services-restart", message };
  }
  if (olds.restart === "automatic") return undefined;
  return { code: "services-restart", message: "This update makes any restart that was deferred. Open notebooks end." };
}
