import { CLI_CODES } from "./cli";
import { COMPONENT_CODES } from "./component";
import { EXISTING_CODES } from "./existing";
import { GENERAL_CODES } from "./general";
import { LIBRARIES_CODES } from "./libraries";
import { LIVE_CODES } from "./live";
import { PLAN_CODES } from "./plan";

/** Every code with its meaning, by subject. `docs/codes.md` is generated from this. */
export const CODES = {
  "Any argument or file": GENERAL_CODES,
  "The cluster": COMPONENT_CODES,
  "Sizing and settings": PLAN_CODES,
  Libraries: LIBRARIES_CODES,
  "Changes to a running cluster": LIVE_CODES,
  "A cluster that is already running": EXISTING_CODES,
  "The command": CLI_CODES,
};

export const ALL_CODES: readonly string[] = Object.values(CODES).flatMap((table) => Object.keys(table));

/** The stable name of a kind of error or warning. */
export type Code = { [Subject in keyof typeof CODES]: keyof (typeof CODES)[Subject] }[keyof typeof CODES];
