import { looksLikeCredential } from "../../catalog/credentials";
import type { SparkPlan } from "../result";

const REDACTED = "[secret]";

/** A plan that is safe to show: each value that looks like a credential is `"[secret]"`, overridden ones too. */
export function redactPlan(plan: SparkPlan): SparkPlan {
  const shown = (key: string, value: string): string => (looksLikeCredential(key, value) ? REDACTED : value);
  const sparkDefaults = Object.entries(plan.sparkDefaults).map(([key, value]) => [key, shown(key, value)] as const);
  const origins = Object.entries(plan.origins).map(([key, origin]) => {
    const overrode = origin.overrode.map(({ source, value }) => ({ source, value: shown(key, value) }));
    return [key, { ...origin, overrode }] as const;
  });
  return { ...plan, sparkDefaults: Object.fromEntries(sparkDefaults), origins: Object.fromEntries(origins) };
}
