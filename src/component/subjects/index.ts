import { accept } from "./accept";
import { encryption } from "./encryption";
import { libraries } from "./libraries";
import { location } from "./location";
import { gateway, ssh } from "./logins";
import { machines } from "./machines";
import { metastores } from "./metastores";
import { monitoring } from "./monitoring";
import { network } from "./network";
import { scripts } from "./scripts";
import { settings } from "./settings";
import { sizing } from "./sizing";
import { storage } from "./storage";
import { tags } from "./tags";
import { transform } from "./transform";
import type { SparkClusterArgs } from "../args";

// `sizing` starts Spark's settings and `settings` ends them, so the others that add to them stand between.
export const SUBJECTS = [
  location,
  sizing,
  machines,
  libraries,
  scripts,
  storage,
  gateway,
  ssh,
  network,
  metastores,
  encryption,
  monitoring,
  settings,
  tags,
  accept,
  transform,
] as const;

/** Those that a cluster which is already running can take. */
export const IN_PLACE_SUBJECTS = [sizing, libraries, scripts, gateway, settings, tags, accept] as const;

type KeysOf<Each> = Each extends { readonly schema: infer Schema } ? keyof Schema : never;
type Assert<Holds extends true> = Holds;

/** Does not compile while an argument belongs to no subject. */
export type EveryArgumentHasASubject = Assert<
  keyof SparkClusterArgs extends KeysOf<(typeof SUBJECTS)[number]> ? true : false
>;
