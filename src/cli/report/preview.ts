import { z } from "zod";
import { byText } from "../../common/lists";
import { dynamicType } from "../../common/pulumi-internals";
import { getOwn } from "../../common/records";
import { type Findings, formatPath } from "../../diagnostics";
import { STATE_FORMAT } from "../../dynamic/inputs";

export const TYPES = {
  component: "hdinsight-spark:index:SparkCluster",
  cluster: "azure-native:hdinsight:Cluster",
  guard: dynamicType("guard"),
  reconciler: dynamicType("reconciler"),
  blob: "azure-native:storage:Blob",
} as const;

/** Types that the report treats as another. The plugin's are those of the same resources in other languages. */
const SAME_AS: Readonly<Record<string, string>> = {
  "hdinsight-spark:index:ExistingSparkCluster": TYPES.component,
  "hdinsight-spark:index:Guard": TYPES.guard,
  "hdinsight-spark:index:Reconciler": TYPES.reconciler,
  "hdinsight-spark:index:Takeover": TYPES.reconciler,
  [dynamicType("takeover")]: TYPES.reconciler,
};

const URN = /^urn:pulumi:([^:]+)::([^:]+)::(.+?)::(.*)$/s;
const MAX_DEPTH = 64;

const state = z.object({
  id: z.string().optional(),
  parent: z.string().regex(URN).optional(),
  inputs: z.record(z.string(), z.unknown()).default({}),
  outputs: z
    .object({ pendingRestarts: z.array(z.string()).optional().catch(undefined), unfinished: z.unknown().optional() })
    .optional(),
  initErrors: z.array(z.string()).optional(),
  retainOnDelete: z.boolean().optional(),
});

const step = z.object({
  op: z.string(),
  urn: z.string().regex(URN),
  oldState: state.optional(),
  newState: state.optional(),
  detailedDiff: z.record(z.string(), z.unknown()).nullish(),
});

const diagnostic = z.object({ urn: z.string().optional(), message: z.string().default(""), severity: z.string() });

const digest = z.object({
  steps: z.array(step).default([]),
  diagnostics: z.array(diagnostic).default([]),
  changeSummary: z.record(z.string(), z.number()).optional(),
});

export type Step = z.infer<typeof step> & Pick<Urn, "type" | "name">;
export type EngineMessage = z.infer<typeof diagnostic>;

export interface Preview {
  /** `project/stack`, unless the preview failed before its first step. */
  readonly stack?: string;
  /** What the update would do. A resource that stays the same is here only after `--show-sames`. */
  readonly steps: readonly Step[];
  readonly diagnostics: readonly EngineMessage[];
  readonly hasFailed: boolean;
}

interface Urn {
  readonly stack: string;
  /** The types of the parents, outermost first. */
  readonly ancestors: readonly string[];
  readonly type: string;
  readonly name: string;
}

export function parseUrn(urn: string): Urn {
  const [, stack = "", project = "", types = "", name = ""] = URN.exec(urn) ?? [];
  const ancestors = types.split("$");
  const type = ancestors.pop() ?? "";
  return { stack: `${project}/${stack}`, type: getOwn(SAME_AS, type) ?? type, ancestors, name };
}

/** Reads what `pulumi preview --json` prints. No message quotes the text, which may hold secrets. */
export function parsePreview(text: string, findings: Findings): Preview | undefined {
  const refuse = (cause: string): undefined => void findings.refuse("preview-unreadable", "", `The input ${cause}`);
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    return refuse(whyNotJson(text.trim()));
  }
  if (nestsDeeper(json, MAX_DEPTH)) return refuse(`nests more than ${MAX_DEPTH} levels deep.`);
  const { data, error } = digest.safeParse(json);
  if (data === undefined || data.steps.length + data.diagnostics.length === 0) {
    const place = formatPath(error?.issues[0]?.path ?? []) || "steps";
    return refuse(`is JSON, but not that of \`pulumi preview --json\`: "${place}" is missing or has another form.`);
  }
  const steps = data.steps.filter(isPlanned).map((each) => ({ ...each, ...parseUrn(each.urn) }));
  if (steps.some(isTooNew)) {
    findings.refuse("state-too-new", "", "A later release made this preview. Upgrade pulumi-hdinsight-spark.");
    return undefined;
  }
  return {
    stack: steps[0]?.stack,
    // The engine's order differs from run to run. The steps of one resource keep theirs.
    steps: steps.toSorted(byText(({ urn }) => urn)),
    diagnostics: data.diagnostics,
    hasFailed: data.changeSummary === undefined || data.diagnostics.some(({ severity }) => severity === "error"),
  };
}

function whyNotJson(text: string): string {
  if (text === "") return "is empty. Pulumi probably stopped before the preview began: see what it printed.";
  if (/^\{\s*"sequence"/.test(text)) {
    return "is a stream of events. Run `pulumi preview --json` without PULUMI_ENABLE_STREAMING_JSON_PREVIEW.";
  }
  if (text.startsWith("{")) return "is not one whole JSON document. It was cut off, or other output is mixed into it.";
  return "is not JSON. Give the standard output of `pulumi preview --json`, without its standard error.";
}

function nestsDeeper(value: unknown, levels: number): boolean {
  if (typeof value !== "object" || value === null) return false;
  return levels === 0 || Object.values(value).some((child) => nestsDeeper(child, levels - 1));
}

/** Under `--refresh`, drift is listed as an update too. Only there does the new state have an id already. */
function isPlanned({ op, newState }: z.infer<typeof step>): boolean {
  return op !== "refresh" && !(op === "update" && newState?.id);
}

function isTooNew({ type, newState }: Step): boolean {
  return (type === TYPES.guard || type === TYPES.reconciler) && Number(newState?.inputs.format) > STATE_FORMAT;
}
