import { z } from "zod";
import { type Findings, parseFields, type Shape } from "../diagnostics";
import type { LibrariesArgs } from "./args";
import { ACCEPTABLE_CODES } from "./review";

/** The manifest has one entry a line, with tabs between fields. */
const line = z.string().regex(/^\P{Cc}+$/u, { error: "one line of text" });
const lines = z.array(line).optional();
const matching = (pattern: RegExp, error: string): z.ZodString => z.string().regex(pattern, { error });

const FIELDS = {
  jars: lines,
  python: lines,
  maven: lines,
  mavenExclusions: z
    .array(matching(/^([\w.-]+|\*):([\w.-]+|\*)$/, '"group:artifact", where either may be *'))
    .optional(),
  mavenRepositories: z.record(z.string(), line).optional(),
  pip: z.union([line, z.array(line)], { error: "the path of a requirements file, or a list of strings" }).optional(),
  conda: lines,
  condaChannels: lines,
  checkImports: z.array(matching(/^[\p{L}_][\p{L}\p{N}_.]*$/u, 'a module, such as "pyarrow.parquet"')).optional(),
  accept: z.array(z.strictObject({ code: z.enum(ACCEPTABLE_CODES), file: line })).optional(),
} satisfies Shape<LibrariesArgs>;

/** The fields that are well-formed, so that a mistake in one does not hide what is wrong with the files of another. */
export function parseLibraries(args: unknown, findings: Findings): LibrariesArgs {
  return parseFields(z.strictObject(FIELDS), args ?? {}, ["libraries"], findings);
}
