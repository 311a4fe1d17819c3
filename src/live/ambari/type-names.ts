import { keysOf, getOwn } from "../../common/records";
import { didYouMean } from "../../diagnostics";
import type { Configuration } from "../../ambari-config/changes";
import { LiveError } from "../errors";

/** What is wanted of one of the cluster's types. */
export interface Wanted {
  readonly settings: Readonly<Record<string, string>>;
  readonly additions: Readonly<Record<string, string>>;
}

/**
 * What the cluster calls a type. The newest name wins: a cluster that has two families got the older one from a
 * create request, and no service reads it.
 */
export function findType(type: string, present: readonly string[]): string | undefined {
  const [, product, rest] = /^(spark|livy)2-(.+)$/.exec(type) ?? [];
  if (product === undefined || rest === undefined) return present.find((each) => each === type);
  const endings = rest === "log4j-properties" ? ["log4j2-properties", "log4j2", rest, "log4j"] : [rest];
  return ["3", "2", ""]
    .flatMap((generation) => endings.map((ending) => `${product}${generation}-${ending}`))
    .find((name) => present.includes(name));
}

/** A configuration by the cluster's own names, less the types that it lacks. */
export function byLiveType({ settings, additions }: Configuration, present: readonly string[]): Map<string, Wanted> {
  const wanted = new Map<string, Wanted>();
  for (const type of keysOf(settings, additions)) {
    const name = findType(type, present);
    if (name === undefined) continue;
    wanted.set(name, {
      settings: { ...wanted.get(name)?.settings, ...getOwn(settings, type) },
      additions: { ...wanted.get(name)?.additions, ...getOwn(additions, type) },
    });
  }
  return wanted;
}

export function checkTypes({ settings, additions }: Configuration, present: readonly string[]): void {
  const missing = keysOf(settings, additions)
    .filter((type) => keysOf(getOwn(settings, type), getOwn(additions, type)).length > 0)
    .filter((type) => findType(type, present) === undefined)
    .map((type) => `The cluster has no configuration type "${type}".${didYouMean(type, present)}`);
  if (missing.length > 0) {
    throw new LiveError("type-not-on-cluster", `${missing.join(" ")} It has: ${[...present].sort().join(", ")}.`);
  }
}
