import { describeWarning } from "../diagnostics/findings";
import { STATE_FORMAT, type Versioned } from "./inputs";

/** Refuses state that a later release wrote: acting on a part of it could undo the rest. */
export function assertReadable(stored: Partial<Versioned>): void {
  if (stored.format === undefined || stored.format <= STATE_FORMAT) return;
  const message =
    `The state of "${stored.component}" has format ${stored.format}, and this release reads up to ${STATE_FORMAT}. ` +
    "Upgrade pulumi-hdinsight-spark.";
  throw new Error(describeWarning({ code: "state-too-new", message }));
}
