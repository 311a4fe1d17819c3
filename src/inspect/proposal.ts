import type { Problem } from "../diagnostics";
import { DEFAULT_APPS } from "../plan/limits";
import { type Capacity, capacityToday, coresAlone, type Share, shareOf } from "./capacity";
import type { Drafted, Overwrite, Source } from "./program/draft";
import { rebuildProgram } from "./program/rebuild";
import { takeOverProgram } from "./program/take-over";
import type { LiveSettings } from "./settings";

/** A program, with what YARN would serve under it. */
export interface Proposal extends Drafted {
  /** Absent if the settings that the update leaves are not known. */
  readonly share?: Share;
  readonly coresAlone: number;
}

type Outcome = Proposal | { readonly problems: readonly Problem[]; readonly concurrentApps: number };

interface Wish {
  readonly rebuild: boolean;
  readonly concurrentApps?: number;
}

/** Unless a number of applications is given, takes the first that leaves a lone application the cores that it has. */
export function propose(source: Omit<Source, "concurrentApps">, wish: Wish, today: Capacity | undefined): Outcome {
  const [first, ...others] = wish.concurrentApps ? [wish.concurrentApps] : likelyApps(source.settings, today);
  const outcomeFor = (concurrentApps: number): Outcome => assess({ ...source, concurrentApps }, wish);
  const losesNothing = (each: Outcome): boolean => "fit" in each && each.coresAlone >= (today ? coresAlone(today) : 0);
  const likeliest = outcomeFor(first);
  return losesNothing(likeliest) ? likeliest : (others.map(outcomeFor).find(losesNothing) ?? likeliest);
}

function assess(source: Source, { rebuild }: Wish): Outcome {
  const { settings, facts, concurrentApps } = source;
  const draft = (rebuild ? rebuildProgram : takeOverProgram)(source);
  if ("problems" in draft) return { ...draft, concurrentApps };
  const { plan, sparkVersion } = draft.fit;
  if (rebuild || !settings || !facts.workers) {
    const share = rebuild ? shareOf(plan) : undefined;
    return { ...draft, share, coresAlone: plan.maxExecutorsPerApp * plan.executor.cores };
  }
  // From the values that the update leaves, and not from the plan alone.
  const cluster = { sparkVersion, workers: facts.workers.running };
  const share = capacityToday(withOverwrites(settings, draft.overwrites), cluster, plan.concurrentApps);
  return { ...draft, share, coresAlone: coresAlone(share) };
}

/** The numbers of applications at once that suit today's settings, the likeliest first. */
function likelyApps(settings: LiveSettings | undefined, today: Capacity | undefined): [number, ...number[]] {
  if (today === undefined) return [DEFAULT_APPS];
  const served = Math.min(DEFAULT_APPS, Math.max(1, today.appsServedInFull));
  // Somebody who has set the executor count has, in effect, said how many applications there are.
  if (settings?.custom.some(({ key, value }) => key === "spark.executor.instances" && value)) return [served];
  // Applications with no limit say nothing of how many there are.
  if (today.executorsAsked === undefined) return [DEFAULT_APPS];
  return [DEFAULT_APPS, ...Array.from({ length: DEFAULT_APPS - served }, (_, index) => DEFAULT_APPS - 1 - index)];
}

function withOverwrites(settings: LiveSettings, overwrites: readonly Overwrite[]): LiveSettings {
  const written = (type: string): [string, string][] =>
    overwrites.filter((each) => each.type === type).map(({ key, to }) => [key, to]);
  return { ...settings, current: (type) => ({ ...settings.current(type), ...Object.fromEntries(written(type)) }) };
}
