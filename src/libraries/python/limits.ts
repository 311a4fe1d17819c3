import type { SparkVersion } from "../../catalog/versions";
import type { Review } from "../review";
import type { Requirement } from "./requirement";
import { satisfies } from "./versions";

/** The versions of a package that the cluster's PySpark works with. */
export interface Limit {
  readonly name: string;
  readonly range: string;
  /** The newest of them. */
  readonly newest: string;
  /** What happens with another. */
  readonly fault: string;
}

export function limitsOf(sparkVersion: SparkVersion): Limit[] {
  return [
    { name: "numpy", range: "<1.24", newest: "1.23.5", fault: "toPandas() fails on a boolean column" },
    { name: "pandas", range: "<2", newest: "1.5.3", fault: "createDataFrame() fails on a pandas frame" },
    {
      name: "pyspark",
      range: `==${sparkVersion}.*`,
      newest: `${sparkVersion}.1`,
      fault: "jobs still get the cluster's PySpark, which what was built for it may not run on",
    },
  ];
}

/** The limits that nothing the user asks for rules out. Each of the others gets a warning. */
export function keptLimits(
  asked: Readonly<Record<string, readonly Requirement[]>>,
  sparkVersion: SparkVersion,
  review: Review,
): Limit[] {
  return limitsOf(sparkVersion).filter((limit) => {
    const past = Object.entries(asked).flatMap(([path, all]) =>
      all.filter((each) => each.name === limit.name && isPast(each, limit)).map(({ version }) => ({ path, version })),
    );
    for (const { path, version } of past) warnOfLimit(limit, `${path} asks for ${limit.name} ${version}`, path, review);
    return past.length === 0;
  });
}

export function warnOfLimit({ name, range, newest, fault }: Limit, cause: string, path: string, review: Review): void {
  const message = `${cause}, and the cluster's PySpark needs ${name}${range}: ${fault}. Use ${newest}.`;
  review.warn("package-incompatible", [{ name, path }], message, { range });
}

/** Goes by a pin or a lower bound. A range that only a resolver can judge passes. */
function isPast({ version }: Requirement, { range, newest }: Limit): boolean {
  const bounds = [...version.matchAll(/(?:^|,)(==?|>=?|~=|)(\d+(?:\.\d+)*)/g)];
  return bounds.some(([, operator = "", bound = ""]) =>
    /[>~]/.test(operator) ? satisfies(bound, `>${newest}`) && !satisfies(bound, range) : !satisfies(bound, range),
  );
}
