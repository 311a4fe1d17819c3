import { isDeepStrictEqual } from "node:util";
import { UNKNOWN } from "../common/pulumi-internals";
import { keysOf } from "../common/records";

type Values = Readonly<Record<string, unknown>>;

/** The keys whose values differ, or may differ because the new one is not known yet. */
export function changedKeys(olds: Values, news: Values): string[] {
  return keysOf(olds, news)
    .filter((key) => !isDeepStrictEqual(olds[key], news[key]))
    .sort();
}

/** The keys whose values are known to differ. */
export function surelyChangedKeys(olds: Values, news: Values): string[] {
  return changedKeys(olds, news).filter((key) => news[key] !== UNKNOWN);
}
