import type { Finding, WhatIf } from "../result";
import type { Run } from "../run";
import { broadcastCandidate } from "./broadcast";
import { idleExecutors } from "./idle";
import { recomputedData, smallFiles } from "./input";
import { garbageCollection, outOfMemory } from "./memory";
import { tooFewPartitions, tooManyPartitions } from "./partitions";
import { dataSkew, joinSkew, stragglers } from "./skew";
import { spill } from "./spill";

/** Of findings that cost the same, the earlier here comes first. */
const RULES: readonly ((run: Run) => Finding | undefined)[] = [
  outOfMemory,
  joinSkew,
  dataSkew,
  spill,
  broadcastCandidate,
  smallFiles,
  tooManyPartitions,
  tooFewPartitions,
  garbageCollection,
  stragglers,
  recomputedData,
];

/** The costliest first. */
export function findAll(run: Run, whatIf: WhatIf): Finding[] {
  const found = RULES.flatMap((rule) => rule(run) ?? []);
  return found.concat(idleExecutors(run, whatIf, found) ?? []).sort((a, b) => b.secondsAtStake - a.secondsAtStake);
}
