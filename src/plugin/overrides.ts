import * as pulumi from "@pulumi/pulumi";
import { isPlainObject, mapValues } from "../common/records";
import { InvalidClusterError } from "../component/checks";
import type { Transform } from "../component/subjects/transform";
import { isDeferred } from "../diagnostics";

/** A callback cannot cross to another language. `overrides` is data, and each entry becomes the transform that merges it. */
export function asTransforms(name: string, overrides: Record<string, unknown>): Record<string, Transform<object>> {
  return mapValues(overrides, (patch, child) => (args) => {
    const refuse = (path: string, message: string): never => {
      throw new InvalidClusterError(name, [{ code: "invalid-argument", severity: "error", path, message }]);
    };
    const path = `overrides.${child}`;
    if (!isPlainObject(patch)) refuse(path, "must be a map of the child's arguments. Its values may be Outputs.");
    Object.assign(args, merge(args, patch, path, refuse));
  });
}

function merge(base: unknown, patch: unknown, path: string, refuse: (path: string, message: string) => never): unknown {
  if (!isPlainObject(patch)) return patch;
  if (isDeferred(base)) return pulumi.output(base as object).apply((known) => merge(known, patch, path, refuse));
  if (!Array.isArray(base)) {
    const old = isPlainObject(base) ? base : {};
    return { ...old, ...mapValues(patch, (value, key) => merge(old[key], value, `${path}.${key}`, refuse)) };
  }
  const names = base.map((item) => (isPlainObject(item) && typeof item.name === "string" ? item.name : undefined));
  const items: unknown[] = base.slice();
  for (const [name, value] of Object.entries(patch)) {
    const index = names.indexOf(name);
    const known = names.filter(Boolean).join(", ");
    if (index < 0)
      refuse(`${path}.${name}`, `names no item of this list. Give a whole list${known && `, or one of: ${known}`}.`);
    items[index] = merge(items[index], value, `${path}.${name}`, refuse);
  }
  return items;
}
