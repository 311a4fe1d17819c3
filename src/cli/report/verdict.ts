import { combine, impactOf, restartsOf } from "../../ambari-config/impact";
import { SPARK_DEFAULTS } from "../../ambari-config/types";
import { formatPath } from "../../diagnostics";
import { type Change, compare } from "./changes";
import { type Step, TYPES } from "./preview";

export type Verdict =
  | { readonly kind: "created" | "taken over" | "given back" | "unchanged" }
  | { readonly kind: "deleted"; readonly isRetained: boolean }
  | { readonly kind: "replaced"; readonly fields: readonly Change[]; readonly afterFailedCreate: boolean }
  | { readonly kind: "edited"; readonly restart: Restart };

export interface Restart {
  readonly services: readonly string[];
  /** `"unsure"` also makes what an earlier update has left undone, which the preview does not show. */
  readonly when: "now" | "deferred" | "unsure";
  readonly changesSettings: boolean;
}

export function isDestructive({ kind }: Verdict): boolean {
  return kind === "replaced" || kind === "deleted";
}

/** The last step counts: under `--refresh`, a cluster that is gone is listed as deleted before it is created. */
export function stepOf(steps: readonly Step[], type: string): Step | undefined {
  return steps.findLast((step) => step.type === type);
}

/** What happens to the cluster of these steps. The step of Azure's cluster decides, whatever the arguments say. */
export function decide(steps: readonly Step[]): Verdict {
  const replacing = steps.find(({ type, op }) => type === TYPES.cluster && op.includes("replace"));
  const cluster = stepOf(steps, TYPES.cluster);
  if (cluster?.op === "delete" || cluster?.op === "remove-pending-replace") {
    return { kind: "deleted", isRetained: cluster.oldState?.retainOnDelete === true };
  }
  if (replacing !== undefined) {
    const afterFailedCreate = Boolean(replacing.oldState?.initErrors?.length);
    return { kind: "replaced", fields: replacingFields(steps), afterFailedCreate };
  }
  if (cluster?.op === "create") return { kind: "created" };
  const takeover = steps.findLast(({ urn }) => urn.includes(":Takeover::"));
  if (takeover?.op === "delete") return { kind: "given back" };
  if (takeover && /create|replace/.test(takeover.op)) return { kind: "taken over" };
  if (steps.every(({ op }) => op === "same")) return { kind: "unchanged" };
  return { kind: "edited", restart: restartOf(stepOf(steps, TYPES.reconciler)) };
}

function replacingFields(steps: readonly Step[]): Change[] {
  const guard = steps.findLast(({ type, oldState, newState }) => type === TYPES.guard && oldState && newState);
  return guard ? changesIn(guard, "fixed") : [];
}

/** The changes below one input. The engine's own diff tells which secrets differ, since it compares before it hides them. */
function changesIn({ oldState, newState, detailedDiff }: Step, input: string): Change[] {
  const { changes, hidden } = compare(oldState?.inputs[input], newState?.inputs[input]);
  const differing = new Set(Object.keys(detailedDiff ?? {}));
  return [...changes, ...hidden.filter(({ path }) => differing.has(formatPath([input, ...path])))];
}

function restartOf(reconciler: Step | undefined): Restart {
  if (reconciler?.newState === undefined || reconciler.op === "same")
    return { services: [], when: "now", changesSettings: false };
  const { oldState, newState } = reconciler;
  const changes = ["settings", "additions"].flatMap((input) => changesIn(reconciler, input));
  const impact = combine(
    changes.map(({ path: [type = SPARK_DEFAULTS, key] }) => impactOf(type, key === undefined ? undefined : [key])),
  );
  const changesSettings = changes.length > 0;
  if (newState.inputs.restart === "deferred")
    return { services: restartsOf(impact), when: "deferred", changesSettings };
  // Format 1 did not store what was deferred.
  const hasBacklog = oldState?.inputs.restart === "deferred" && oldState.inputs.format === 1;
  const when = hasBacklog || oldState?.initErrors?.length || oldState?.outputs?.unfinished ? "unsure" : "now";
  return { services: restartsOf(impact, oldState?.outputs?.pendingRestarts), when, changesSettings };
}
