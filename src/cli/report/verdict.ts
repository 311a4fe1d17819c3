import { servicesReading } from "../../ambari-config/services";
import { formatPath } from "../../diagnostics";
import { type Change, compare } from "./changes";
import type { Message } from "./messages";
import { type Step, TYPES } from "./preview";

export type Verdict =
  | { readonly kind: "created" | "unchanged" }
  | { readonly kind: "deleted"; readonly isRetained: boolean }
  | { readonly kind: "replaced"; readonly fields: readonly Change[]; readonly afterFailedCreate: boolean }
  | { readonly kind: "edited"; readonly restart: Restart };

export interface Restart {
  readonly services: readonly string[];
  /** `"backlog"` makes the restarts that earlier updates put off. `"unsure"` is no sign of a restart, but no proof. */
  readonly when: "now" | "deferred" | "backlog" | "unsure";
}

export function isDestructive({ kind }: Verdict): boolean {
  return kind === "replaced" || kind === "deleted";
}

/** The last step counts: under `--refresh`, a cluster that is gone is listed as deleted before it is created. */
export function stepOf(steps: readonly Step[], type: string): Step | undefined {
  return steps.findLast((step) => step.type === type);
}

/**
 * What happens to the cluster that these steps belong to. The step of Azure's cluster decides, whatever the arguments
 * say. `warnings` is undefined if the provider's cannot be told from those about another cluster.
 */
export function decide(steps: readonly Step[], warnings: readonly Message[] | undefined): Verdict {
  const replacing = steps.find(({ type, op }) => type === TYPES.cluster && op.includes("replace"));
  const cluster = stepOf(steps, TYPES.cluster);
  if (cluster?.op === "delete" || cluster?.op === "remove-pending-replace") {
    return { kind: "deleted", isRetained: cluster.oldState?.retainOnDelete === true };
  }
  if (replacing !== undefined) {
    const afterFailedCreate = Boolean(replacing.oldState?.initErrors?.length);
    return { kind: "replaced", fields: replacingFields(stepOf(steps, TYPES.guard)), afterFailedCreate };
  }
  if (cluster?.op === "create") return { kind: "created" };
  if (steps.every(({ op }) => op === "same")) return { kind: "unchanged" };
  return { kind: "edited", restart: restartOf(stepOf(steps, TYPES.reconciler), warnings) };
}

function replacingFields(guard: Step | undefined): Change[] {
  if (guard?.oldState === undefined || guard.newState === undefined) return [];
  const { changes, hidden } = compare(guard.oldState.inputs.fixed, guard.newState.inputs.fixed);
  // The engine compares secrets before it hides them.
  const differing = new Set(Object.keys(guard.detailedDiff ?? {}));
  return [...changes, ...hidden.filter(({ path }) => differing.has(formatPath(["fixed", ...path])))];
}

/** The provider's warning is needed beside the inputs: it has seen the secrets, and what a failed update left undone. */
function restartOf(reconciler: Step | undefined, warnings: readonly Message[] | undefined): Restart {
  if (reconciler?.newState === undefined || reconciler.op === "same") return { services: [], when: "now" };
  const [olds, news] = [reconciler.oldState?.inputs, reconciler.newState.inputs];
  const types = ["settings", "additions"].flatMap((key) =>
    compare(olds?.[key], news[key]).changes.flatMap(({ path }) => path.slice(0, 1)),
  );
  const announced = (warnings ?? [])
    .filter(({ code }) => code === "services-restart" || code === "restart-deferred")
    .flatMap(({ text }) => /(?:update restarts|are restarted:) ([^.]+)\./.exec(text)?.[1]?.split(", ") ?? []);
  const services = [...new Set([...announced, ...types.flatMap(servicesReading)])];
  if (news.restart === "deferred") return { services, when: "deferred" };
  if (olds?.restart === "deferred") return { services, when: "backlog" };
  return { services, when: services.length === 0 && warnings === undefined ? "unsure" : "now" };
}
