import type { CLI_CODES } from "./cli";
import type { COMPONENT_CODES } from "./component";
import type { GENERAL_CODES } from "./general";
import type { LIBRARIES_CODES } from "./libraries";
import type { LIVE_CODES } from "./live";
import type { PLAN_CODES } from "./plan";

/** The stable name of a kind of error or warning. `docs/codes.md` is generated from the tables beside this file. */
export type Code = keyof (typeof GENERAL_CODES &
  typeof PLAN_CODES &
  typeof LIBRARIES_CODES &
  typeof LIVE_CODES &
  typeof COMPONENT_CODES &
  typeof CLI_CODES);
