import { looksLikeCredential } from "../../common/credentials";
import { mapValues } from "../../common/records";
import type { SparkPlan } from "../result";

const REDACTED = "[secret]";

/** A plan that is safe to show: each value that looks like a credential is `"[secret]"`, overridden ones too. */
export function redactPlan(plan: SparkPlan): SparkPlan {
  const shown = (key: string, value: string): string => (looksLikeCredential(key, value) ? REDACTED : value);
  return {
    ...plan,
    sparkDefaults: mapValues(plan.sparkDefaults, (value, key) => shown(key, value)),
    origins: mapValues(plan.origins, (origin, key) => ({
      ...origin,
      overrode: origin.overrode.map(({ source, value }) => ({ source, value: shown(key, value) })),
    })),
  };
}
