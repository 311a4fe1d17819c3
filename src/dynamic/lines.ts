import { mapValues } from "../common/records";
import type { ByType, DesiredCluster } from "../live/desired";
import type { Lines, ReconcilerInputs } from "./inputs";

/** The desired state that a reconciler's inputs stand for. */
export function toDesired(inputs: ReconcilerInputs): DesiredCluster {
  const { format, component, libraries, summary, madeFrom, transformReturns, accept, additions, ...rest } = inputs;
  return { ...rest, additions: mapLeaves(additions, join) };
}

/** The inputs that would stand for what was observed. Text that has not drifted keeps its lines. */
export function fromObserved(observed: DesiredCluster, inputs: ReconcilerInputs): ReconcilerInputs {
  const additions = mapLeaves(observed.additions, (text, type, key) => {
    const wanted = inputs.additions[type]?.[key];
    return wanted !== undefined && join(wanted) === text ? wanted : text;
  });
  // An observation leaves these out if the cluster lacks them.
  const { monitoring, systemIdentity, diskKey, ...unobserved } = inputs;
  return { ...unobserved, ...observed, additions };
}

function join(text: string | Lines): string {
  if (typeof text === "string") return text;
  return Object.keys(text)
    .sort()
    .map((name) => text[name])
    .join("\n");
}

function mapLeaves<From, To>(values: ByType<From>, map: (value: From, type: string, key: string) => To): ByType<To> {
  return mapValues(values, (entries, type) => mapValues(entries, (value, key) => map(value, type, key)));
}
