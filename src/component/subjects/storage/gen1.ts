import type { Findings } from "../../../diagnostics";
import type { SparkClusterArgs } from "../../args";

const GEN1 = /^(adl:|adls?$|gen ?1$|adls ?gen ?1$)|\/Microsoft\.DataLakeStore\//i;

/** Refuses Data Lake Storage Gen1, however it is named. Returns whether it did. */
export function refuseGen1(path: string, value: unknown, findings: Findings): boolean {
  if (typeof value !== "string" || !GEN1.test(value)) return false;
  const message = 'Data Lake Storage Gen1 (adl://) is retired. Move the data to Gen2 (storage.kind "gen2", abfs://).';
  findings.refuse("gen1-retired", path, message);
  return true;
}

/** Ahead of the schema, which would only list the kinds that there are. */
export function withoutGen1(args: SparkClusterArgs, findings: Findings): SparkClusterArgs {
  return refuseGen1("storage.kind", args?.storage?.kind, findings) ? { ...args, storage: undefined } : args;
}
