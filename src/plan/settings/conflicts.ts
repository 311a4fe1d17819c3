import type { SparkVersion } from "../../catalog/versions";
import type { Findings } from "../../diagnostics";
import { MIB, parseBytes, parseMicroseconds } from "../units";
import type { Settings } from "./layers";
import { nameOf, refuseSetting, warnOfSetting } from "./setting";

const DYNAMIC = "spark.dynamicAllocation";

/** Refuses settings that are valid alone, but stop Spark together. */
export function checkTogether(
  settings: Settings,
  { sparkVersion, dynamic }: { sparkVersion: SparkVersion; dynamic: boolean },
  findings: Findings,
): void {
  const refuse = (key: string, predicate: string): void => {
    const setting = settings.effective(key);
    if (setting !== undefined) refuseSetting(setting, "conflicting-settings", predicate, findings);
  };
  checkHeartbeat(settings, refuse);
  checkOffHeap(settings, refuse, findings);
  if (dynamic) checkDynamicAllocation(settings, sparkVersion, refuse);
  else if (Number(settings.effective("spark.executor.instances")?.value) === 0) {
    refuse("spark.executor.instances", "must be at least 1 without dynamic allocation.");
  }

  if (!settings.has("spark.authenticate") || settings.flag("spark.authenticate") === false) {
    for (const key of ["spark.network.crypto.enabled", "spark.authenticate.enableSaslEncryption"]) {
      if (settings.flag(key)) refuse(key, "needs spark.authenticate to be true.");
    }
  }
  if (sparkVersion === "2.4" && !settings.flag("spark.memory.useLegacyMode")) {
    for (const key of [
      "spark.storage.memoryFraction",
      "spark.shuffle.memoryFraction",
      "spark.storage.unrollFraction",
    ]) {
      const setting = settings.effective(key);
      const predicate = "is ignored by Spark 2.4 outside legacy mode. Use spark.memory.fraction.";
      if (setting !== undefined) warnOfSetting(setting, "ignored-setting", predicate, findings);
    }
  }
}

type Refuse = (key: string, predicate: string) => void;

function checkHeartbeat(settings: Settings, refuse: Refuse): void {
  const [heartbeatKey, timeoutKey] = ["spark.executor.heartbeatInterval", "spark.network.timeout"];
  const seconds = (key: string, unit: string, bySpark: number): number =>
    settings.has(key) ? (parseMicroseconds(settings.effective(key)?.value ?? "", unit) ?? NaN) / 1e6 : bySpark;
  const heartbeat = seconds(heartbeatKey, "ms", 10);
  const timeout = seconds(timeoutKey, "s", 120);
  if (!(heartbeat >= timeout)) return;
  if (settings.has(heartbeatKey))
    refuse(heartbeatKey, `is ${heartbeat}s, and must be below ${timeoutKey}, ${timeout}s.`);
  else refuse(timeoutKey, `is ${timeout}s, and must be above ${heartbeatKey}, ${heartbeat}s.`);
}

function checkOffHeap(settings: Settings, refuse: Refuse, findings: Findings): void {
  const [enabledKey, sizeKey] = ["spark.memory.offHeap.enabled", "spark.memory.offHeap.size"];
  const size = settings.effective(sizeKey);
  if (size === undefined && settings.has(sizeKey)) return;
  const bytes = parseBytes(size?.value ?? "0", "b") ?? 0n;
  if (settings.flag(enabledKey) && bytes < MIB) {
    refuse(enabledKey, `needs a ${sizeKey} of at least "1m". A bare number there is bytes.`);
  } else if (size !== undefined && bytes > 0n && !settings.has(enabledKey)) {
    warnOfSetting(size, "ignored-setting", `is ignored until ${enabledKey} is true.`, findings);
  }
}

function checkDynamicAllocation(settings: Settings, version: SparkVersion, refuse: Refuse): void {
  const cap = settings.effective(`${DYNAMIC}.maxExecutors`);
  for (const key of [`${DYNAMIC}.minExecutors`, `${DYNAMIC}.initialExecutors`, "spark.executor.instances"]) {
    const count = Number(settings.effective(key)?.value);
    if (cap !== undefined && count > Number(cap.value)) {
      refuse(key, `is ${count}, above the ${Number(cap.value)} of ${nameOf(cap)}.`);
    }
  }
  const untracked = version === "2.4" || settings.flag(`${DYNAMIC}.shuffleTracking.enabled`) === false;
  const migrated =
    settings.flag("spark.decommission.enabled") && settings.flag("spark.storage.decommission.shuffleBlocks.enabled");
  if (settings.flag("spark.shuffle.service.enabled") === false && untracked && !migrated) {
    const other = version === "2.4" ? "" : `, or ${DYNAMIC}.shuffleTracking.enabled`;
    refuse("spark.shuffle.service.enabled", `is false, but dynamic allocation needs it${other}.`);
  }
}
