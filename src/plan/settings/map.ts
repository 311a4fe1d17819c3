import { RENAMED_KEYS } from "../../catalog/spark-keys";
import { type Findings, formatPath, isDeferred, refuseDeferred } from "../../diagnostics";
import { suggestKey } from "./check";
import { isPlainKey, type Setting } from "./setting";

/** Reads a map of settings. `mustBePlain` says which keys cannot wait for an `Output`. */
export function readSettingsMap(
  map: Readonly<Record<string, unknown>>,
  argument: string,
  mustBePlain: (key: string) => boolean,
  findings: Findings,
): Setting[] {
  const settings: Setting[] = [];
  for (const [key, given] of Object.entries(map)) {
    if (given === undefined) continue;
    // A key with a separator in it may have a value stuck to it, and that may be a secret.
    const path = formatPath([argument, key.replace(/([=:\s])[^]+/, "$1...")]);
    const setting = { key, source: argument, path };
    if (!isPlainKey(key)) {
      findings.refuse("invalid-setting-key", path, describeBadKey(key));
    } else if (!isDeferred(given)) {
      const fault = describeBadValue(given);
      if (fault === undefined) settings.push({ ...setting, value: `${given as string}` });
      else findings.refuse("invalid-setting", path, fault);
    } else if (mustBePlain(RENAMED_KEYS.get(key) ?? key)) {
      refuseDeferred(path, findings);
    } else {
      settings.push(setting);
    }
  }
  // Within one map the order of keys means nothing, and Spark prefers a new name to an old one.
  return settings.sort((a, b) => Number(RENAMED_KEYS.has(b.key)) - Number(RENAMED_KEYS.has(a.key)));
}

function describeBadKey(key: string): string {
  if (key.startsWith("spark.")) return 'must be printable ASCII with no blank, "=", ":", backslash or brace.';
  return `must start with "spark.", or Spark drops it.${suggestKey(key)}`;
}

function describeBadValue(value: unknown): string | undefined {
  if (typeof value === "string" || typeof value === "boolean" || typeof value === "bigint") return undefined;
  if (typeof value !== "number") return "must be a string, a number, a boolean or a bigint.";
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return undefined;
  if (!Number.isFinite(value)) return `must be a finite number, not ${value}.`;
  return "is too large for a JavaScript number to hold exactly. Give it as a string or a bigint.";
}
