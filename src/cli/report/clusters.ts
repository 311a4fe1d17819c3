import { groupBy } from "../../common/lists";
import type { Message, Messages } from "./messages";
import { parseUrn, type Preview, type Step, TYPES } from "./preview";
import { decide, isDestructive, type Verdict } from "./verdict";

export interface ClusterReview {
  /** With the types of its parents, where another cluster has the same name. */
  readonly name: string;
  readonly verdict: Verdict;
  /** Those of the component and its children. */
  readonly steps: readonly Step[];
  readonly warnings: readonly Message[];
}

export interface StackReview {
  /** The gravest verdict first. */
  readonly clusters: readonly ClusterReview[];
  /** Changes to the rest of the stack. */
  readonly otherSteps: readonly Step[];
  /** Warnings that belong to none of `clusters` for certain. */
  readonly otherWarnings: readonly Message[];
  readonly foreignWarnings: number;
}

const GRAVITY: readonly Verdict["kind"][] = [
  "deleted",
  "replaced",
  "given back",
  "taken over",
  "edited",
  "created",
  "unchanged",
];

/** Sorts a preview's steps and warnings by cluster. */
export function reviewClusters(preview: Preview, { warnings, foreignWarnings }: Messages): StackReview {
  const owned = groupBy(preview.steps, ownerOf);
  // The program warns about a cluster whether or not it changes.
  for (const { urn = "" } of warnings) if (isComponent(urn) && !owned.has(urn)) owned.set(urn, []);
  const urns = [...owned.keys()].filter((urn) => urn !== undefined);
  const named = groupBy(urns, (urn) => parseUrn(urn).name);
  const warned = groupBy(warnings, ({ urn, text }) => {
    if (urn !== undefined && owned.has(urn)) return urn;
    // The provider knows no URN. It starts a message with the component's name, which may have a colon itself.
    const [only, ...more] = [...text.matchAll(/: /g)].flatMap(({ index }) => named.get(text.slice(0, index)) ?? []);
    return more.length === 0 ? only : undefined;
  });
  const otherWarnings = warned.get(undefined) ?? [];

  const clusters = urns.map((urn): ClusterReview => {
    const { name, ancestors, type } = parseUrn(urn);
    const steps = owned.get(urn) ?? [];
    const own = (warned.get(urn) ?? []).map((warning) =>
      warning.urn === undefined ? { ...warning, text: warning.text.slice(`${name}: `.length) } : warning,
    );
    const place = [...ancestors, ...(type === TYPES.component ? [] : [type])].join(" > ");
    return {
      name: named.get(name)?.length === 1 || place === "" ? name : `${name} (${place})`,
      verdict: decide(steps),
      steps,
      warnings: own,
    };
  });
  const gravity = ({ verdict }: ClusterReview): number => GRAVITY.indexOf(verdict.kind);
  return {
    clusters: clusters.sort((a, b) => gravity(a) - gravity(b) || a.name.localeCompare(b.name, "en")),
    otherSteps: (owned.get(undefined) ?? []).filter(({ op }) => op !== "same" && op !== "read"),
    otherWarnings,
    foreignWarnings,
  };
}

/** An HDInsight cluster outside any component counts too if it is lost, as in a move to the component without an alias. */
function ownerOf(step: Step): string | undefined {
  if (step.type === TYPES.component) return step.urn;
  const { parent } = step.newState ?? step.oldState ?? {};
  if (parent !== undefined && isComponent(parent)) return parent;
  return step.type === TYPES.cluster && isDestructive(decide([step])) ? step.urn : undefined;
}

function isComponent(urn: string): boolean {
  return parseUrn(urn).type === TYPES.component;
}
