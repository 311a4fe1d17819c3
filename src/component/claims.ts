import * as pulumi from "@pulumi/pulumi";
import { isInPlugin } from "../common/host";
import { currentRun } from "../common/pulumi-internals";
import type { Code } from "../diagnostics";
import type { Checks } from "./checks";
import { resolveInput } from "./inputs";

/** Something that two clusters of one program may not share. */
export interface Claim {
  readonly code: Code;
  readonly path: string;
  /** Two claims clash if all of these are equal, in any letter case. */
  readonly values: readonly pulumi.Input<string>[];
  /** What is compared of each value, if not all of it. */
  readonly parts?: readonly ((value: string) => string)[];
  /** The end of a sentence that starts with the other cluster. */
  readonly clash: string;
}

interface Taken {
  readonly component: string;
  /** A value that a preview cannot know is equal only to the very same `Output`. */
  readonly tokens: readonly unknown[];
}

const takenByRun = new WeakMap<object, Taken[]>();

export function checkClaim({ code, path, values, parts, clash }: Claim, checks: Checks): void {
  const tokens = values.map(async (input, index) => {
    const { isKnown, value } = await resolveInput(input);
    return isKnown ? (parts?.[index] ?? String)(String(value)).toLowerCase() : { input };
  });
  checks.wait(
    Promise.all(tokens).then((resolved) => {
      const all = resolved.map((token) => (typeof token === "string" ? token : token.input));
      const owner = take({ component: checks.subject, tokens: [code, path, ...all] });
      if (owner !== undefined) checks.refuse(code, path, `${owner} ${clash}`);
    }),
  );
}

/** Records a claim, or names the component that made it first. */
function take(claim: Taken): string | undefined {
  // The plugin lives for one run, and has a connection of its own for each component.
  const run = isInPlugin() ? process : currentRun(pulumi.runtime);
  const taken = takenByRun.get(run) ?? [];
  takenByRun.set(run, [...taken, claim]);
  return taken.find(({ tokens }) => tokens.every((value, index) => value === claim.tokens[index]))?.component;
}
