import { isDeepStrictEqual } from "node:util";
import { isObject, type Json } from "../world";
import { UNKNOWN } from "./kind";

export interface Difference {
  path: (string | number)[];
  kind: "ADD" | "DELETE" | "UPDATE";
}

/** The key that marks an asset, an archive or a secret on the wire. */
const SIGNATURE = "4dabf18193072939515e22adb298388d";
const MATCHED_BY_NAME = ["roles", "storageaccounts"];
const CASELESS = ["resourceGroupName", "location"];

/** Old inputs against new, leaf by leaf. What Azure holds plays no part. */
export function differences(old: Json, now: Json, path: Difference["path"] = []): Difference[] {
  if ((old ?? now ?? null) === null) return [];
  if ((old ?? null) === null) return [{ path, kind: "ADD" }];
  if ((now ?? null) === null) return [{ path, kind: "DELETE" }];
  if (Array.isArray(old) && Array.isArray(now)) {
    const byName = MATCHED_BY_NAME.includes(String(path.at(-1))) && [...old, ...now].every(hasKnownName);
    if (byName) return differencesByName(old, now, path);
    const longer = old.length > now.length ? old : now;
    return longer.flatMap((_, index) => differences(old[index], now[index], [...path, index]));
  }
  if (isObject(old) && isObject(now) && !old[SIGNATURE] && !now[SIGNATURE]) {
    const keys = Object.keys({ ...old, ...now }).filter((key) => path.length > 0 || !key.startsWith("__"));
    return keys.flatMap((key) => differences(old[key], now[key], [...path, key]));
  }
  const caseless = path.length === 1 && CASELESS.includes(String(path[0]));
  const comparable = (value: Json) => (caseless ? value.toLowerCase().replaceAll(" ", "") : (value.hash ?? value));
  return now !== UNKNOWN && isDeepStrictEqual(comparable(old), comparable(now)) ? [] : [{ path, kind: "UPDATE" }];
}

const hasKnownName = (item: Json) => typeof item?.name === "string" && item.name !== UNKNOWN;

function differencesByName(old: Json[], now: Json[], path: Difference["path"]): Difference[] {
  const twin = (items: Json[], item: Json) => items.findLast(({ name }) => name === item.name);
  return [
    ...old.flatMap((item, index) => (twin(now, item) ? [] : differences(item, undefined, [...path, index]))),
    ...now.flatMap((item, index) => differences(twin(old, item), item, [...path, index])),
  ];
}

/** A path as the engine writes it. */
export function formatPath(path: Difference["path"]): string {
  const step = (key: string | number) => (/^[A-Za-z_]\w*$/.test(String(key)) ? `.${key}` : `[${JSON.stringify(key)}]`);
  return path.map(step).join("").replace(/^\./, "");
}

/**
 * A refresh: what changed between two reads is patched into the stored inputs. Array items are paired by index, so a
 * change lands on the wrong role where Azure's order is not the program's.
 */
export function patchInputs(inputs: Json, before: Json, after: Json): Json {
  if (isDeepStrictEqual(before, after)) return inputs;
  if ([inputs, before, after].every(Array.isArray)) {
    const items = Array.from({ length: Math.max(inputs.length, after.length) }, (_, index) =>
      patchInputs(inputs[index], before[index], after[index]),
    );
    return items.filter((item) => item !== undefined);
  }
  if (!isObject(before) || !isObject(after)) return after;
  const patched = Object.keys({ ...before, ...after }).map((key) => [
    key,
    patchInputs(inputs?.[key], before[key], after[key]),
  ]);
  return { ...inputs, ...Object.fromEntries(patched) };
}
