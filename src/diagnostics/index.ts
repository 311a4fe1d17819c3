export type { Code } from "./codes";
export { ArgumentError, describeProblem, describeWarning, Findings, formatPath } from "./findings";
export type { Problem, Warning } from "./findings";
export { isDeferred, parse, refuseDeferred } from "./schema";
export { closest, didYouMean } from "./suggest";
