import * as z from "zod";
import { type AcceptedWarning, type Code, didYouMean } from "../../diagnostics";
import { ALL_CODES } from "../../diagnostics/codes";
import type { Subject } from "../description";
import { group, plainText } from "../schema";

const entry = group<AcceptedWarning>({ code: plainText as z.ZodType<Code>, path: z.optional(plainText) });

export const accept: Subject<"accept", unknown> = {
  schema: { accept: z.optional(z.array(entry)) },

  check({ args, checks }) {
    args.accept?.forEach(({ code }, index) => {
      if (ALL_CODES.includes(code)) return;
      const hint = didYouMean(code, ALL_CODES) || " Give the code in brackets at the end of the warning.";
      checks.refuse("invalid-argument", `accept[${index}].code`, `${JSON.stringify(code)} is not a code.${hint}`);
    });
  },
};
