import type { Json } from "../world";

export interface Step {
  /** `create`, `update`, `delete`, or for a replacement `replace`, `create-replacement` and `delete-replaced`. */
  op: string;
  urn: string;
  type: string;
  name: string;
  /** The paths that differ. */
  diffs: string[];
  /** The top-level keys that force a replacement. */
  replaceKeys: string[];
  /** The new inputs, with secrets masked. */
  inputs?: Json;
  oldInputs?: Json;
}

export interface Diagnostic {
  severity: "info" | "info#err" | "warning" | "error";
  message: string;
  urn?: string;
}

export interface Events {
  /** What changes, in order. It is empty when nothing does. */
  steps: Step[];
  /** The steps whose `op` is `same`. */
  unchanged: Step[];
  diagnostics: Diagnostic[];
}

/** Reads the engine's event log. */
export function parseEvents(log: string): Events {
  const events = log
    .split("\n")
    // A killed run may leave half a line.
    .slice(0, -1)
    .map((line) => JSON.parse(line));
  const ends = events.flatMap((event) => event.resOutputsEvent?.metadata ?? []);
  const all = events
    .flatMap((event) => event.resourcePreEvent?.metadata ?? [])
    // What a refresh found is known only at its end.
    .map((step) => (step.op === "refresh" ? (ends.find(({ urn }) => urn === step.urn) ?? step) : step))
    .map(toStep);
  const diagnostics = events
    .flatMap((event) => event.diagnosticEvent ?? [])
    .filter(({ severity }) => severity !== "debug")
    .map(({ severity, message, urn }) => ({ severity, message: message.trim(), urn }));
  return {
    steps: all.filter(({ op }) => op !== "same"),
    unchanged: all.filter(({ op }) => op === "same"),
    diagnostics,
  };
}

function toStep({ op, urn, type, detailedDiff, diffs, keys, ...states }: Json): Step {
  const paths = Object.keys(detailedDiff ?? {});
  return {
    op,
    urn,
    type,
    name: urn.split("::").slice(3).join("::"),
    diffs: paths.length > 0 ? paths : (diffs ?? []),
    replaceKeys: keys ?? [],
    inputs: states.new?.inputs,
    oldInputs: states.old?.inputs,
  };
}
