import { scrypt } from "node:crypto";
import * as pulumi from "@pulumi/pulumi";
import { isPlainObject } from "../../common/records";
import { settle } from "../inputs";

/** scrypt's cost. A hash of what may hold a password must be slow to guess from; ids need no such care. */
const COSTS = { passwords: 16_384, ids: 2 };

/**
 * A value for `replacementTrigger`, which must hold no secret: `pulumi preview --json` crashes on one there. All of
 * `input` is hashed, so that marking a value as secret is no edit. Stacks store the result, so it can never change.
 */
export async function fingerprint(input: pulumi.Input<unknown>, holds: keyof typeof COSTS): Promise<unknown> {
  const { isKnown, value } = await settle(input);
  if (!isKnown) return pulumi.unknown;
  return new Promise((resolve, reject) =>
    scrypt(
      JSON.stringify(value, withSortedKeys),
      "pulumi-hdinsight-spark",
      16,
      { cost: COSTS[holds] },
      (error, hash) => (error ? reject(error) : resolve(hash.toString("hex"))),
    ),
  );
}

function withSortedKeys(_key: string, value: unknown): unknown {
  return isPlainObject(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;
}
