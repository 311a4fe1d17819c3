export { type AcceptedWarning, isAccepted } from "./accept";
export type { Code } from "./codes";
export { ArgumentError, describeProblem, describeWarning, Findings, formatPath } from "./findings";
export type { Fields, Problem, Warning } from "./findings";
export { isDeferred, parse, parseFields, refuseDeferred, type Shape } from "./schema";
export { closest, didYouMean } from "./suggest";
