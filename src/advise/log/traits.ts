import { amount, type Fields, fields, list, text } from "./fields";
import type { Traits } from "./model";

/** What the RDDs in a `Stage Info` show. */
export function readTraits(info: Fields): Traits {
  const rdds = list(info["RDD Info"]).map(fields);
  const named = (pattern: RegExp): boolean => rdds.some((rdd) => pattern.test(text(rdd.Name)));
  const scoped = (pattern: RegExp): boolean => rdds.some((rdd) => pattern.test(text(rdd.Scope)));
  const isStored = (level: Fields): boolean => level["Use Memory"] === true || level["Use Disk"] === true;
  const twoShuffles = list(info["Parent IDs"]).length >= 2 && !named(/^UnionRDD/);
  const first = rdds.filter((rdd) => list(rdd["Parent IDs"]).length === 0);
  return {
    joins: named(/^CoGroupedRDD/) ? "rdd" : twoShuffles ? "sql" : undefined,
    adaptive: scoped(/AQEShuffleRead|CustomShuffleReader/),
    cached: rdds.some((rdd) => isStored(fields(rdd["Storage Level"]))),
    python: named(/^PythonRDD/) || scoped(/Python|InPandas|InArrow/),
    firstRdd: first.length === 1 ? amount(first[0]?.["RDD ID"]) : undefined,
  };
}
