import type { Findings } from "../../diagnostics";
import type { WorkloadArgs } from "../args";
import type { Settings } from "../settings/layers";
import { nameOf } from "../settings/setting";
import { describeFault } from "../settings/values";
import { parseMiB } from "../units";
import { PIN_KEYS } from "./keys";
import type { Pin, Pins } from "./request";

/** What the user's Spark settings decide. */
export function pinsFromSettings(settings: Settings): Pins {
  const pins: Partial<Record<string, Pin>> = {};
  for (const [name, [key, read]] of Object.entries(PIN_KEYS)) {
    const setting = settings.effective(key);
    const value = setting && read(setting.value);
    if (setting === undefined || value === undefined) continue;
    pins[name] = { value, path: setting.path, name: nameOf(setting) };
  }
  return settings.flag("spark.memory.offHeap.enabled") ? pins : { ...pins, offHeap: undefined };
}

/** What `workload` decides. */
export function pinsFromWorkload(workload: WorkloadArgs, findings: Findings): Pins {
  const pin = (argument: string, value: number | undefined): Pin | undefined =>
    value === undefined ? undefined : { value, path: `workload.${argument}`, name: `workload.${argument}` };
  const heap = (argument: "executorMemory" | "driverMemory"): Pin | undefined => {
    const text = workload[argument];
    if (text === undefined) return undefined;
    const fault = describeFault({ kind: "heap" }, text, false);
    if (fault === undefined) return pin(argument, parseMiB(text));
    findings.refuse("invalid-argument", `workload.${argument}`, fault);
    return undefined;
  };
  return {
    executorHeap: heap("executorMemory"),
    driverHeap: heap("driverMemory"),
    executorCores: pin("executorCores", workload.executorCores),
  };
}

/** Settings win over `workload`, as they win over every planned value. */
export function mergePins(fromWorkload: Pins, fromSettings: Pins, findings: Findings): Pins {
  for (const name of Object.keys(fromWorkload) as (keyof Pins)[]) {
    const [loser, winner] = [fromWorkload[name], fromSettings[name]];
    if (loser !== undefined && winner !== undefined && loser.value !== winner.value) {
      findings.warn("pin-overridden", `${loser.name} has no effect, because ${winner.name} wins. Remove one.`, {
        path: loser.path,
        fields: { overriddenBy: winner.path },
      });
    }
  }
  return { ...fromWorkload, ...fromSettings };
}
