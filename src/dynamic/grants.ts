import { isDeepStrictEqual } from "node:util";
import type { dynamic } from "@pulumi/pulumi";
import { ENGINE_DECIDES } from "../common/pulumi-internals";
import { type GrantsInputs, REPLACED_FOR } from "./inputs";
import { assertReadable } from "./migrate";

/**
 * Stores the accounts on which the component's identity has a role, and is replaced when they change. The identity is
 * replaced with it: Azure refuses the same role twice, so under one principal an account could not move from one role
 * assignment to another.
 */
export function grants(): dynamic.ResourceProvider<GrantsInputs, object> {
  return {
    check: (olds: Partial<GrantsInputs>, news) => {
      assertReadable(olds);
      const isSame = olds.accounts === undefined || isDeepStrictEqual(olds.accounts, news.accounts);
      return Promise.resolve({ inputs: isSame ? news : { ...news, [REPLACED_FOR]: ["accounts"] } });
    },
    diff: () => Promise.resolve(ENGINE_DECIDES),
    read: (id, props) => Promise.resolve({ id, props }),
    create: () => Promise.resolve({ id: "grants", outs: {} }),
    update: () => Promise.resolve({ outs: {} }),
  };
}
