// The conditions after the semicolon of a requirement (PEP 508).
import { getOwn } from "../../common/records";
import { satisfies } from "./versions";

const TOKEN = /"[^"]*"|'[^']*'|[()]|[=!<>~]+|not\s+in\b|[\w.]+/g;

/** HDInsight's Python is at least this patch release of its minor version. */
const PATCH = 8;

/** What a node answers. The kernel's release and version are not known. */
function environmentOf(python: string): Record<string, string> {
  return {
    python_version: python,
    python_full_version: `${python}.${PATCH}`,
    implementation_version: `${python}.${PATCH}`,
    implementation_name: "cpython",
    platform_python_implementation: "CPython",
    os_name: "posix",
    sys_platform: "linux",
    platform_system: "Linux",
    platform_machine: "x86_64",
    extra: "",
  };
}

/** Whether pip installs a requirement with this marker on a node. What cannot be told counts as true. */
export function markerHolds(marker: string, python: string): boolean {
  const environment = environmentOf(python);
  const tokens = marker.match(TOKEN) ?? [];
  const value = (token = ""): string | undefined =>
    /^["']/.test(token) ? token.slice(1, -1) : getOwn(environment, token);

  function joined(word: "or" | "and"): boolean[] {
    const next = word === "or" ? () => joined("and").every(Boolean) : term;
    const results = [next()];
    while (tokens[0] === word && tokens.shift()) results.push(next());
    return results;
  }
  function term(): boolean {
    if (tokens[0] !== "(") return compare(value(tokens.shift()), tokens.shift() ?? "", value(tokens.shift()));
    tokens.shift();
    const holds = joined("or").some(Boolean);
    tokens.shift();
    return holds;
  }
  return joined("or").some(Boolean);
}

function compare(left: string | undefined, operator: string, right: string | undefined): boolean {
  if (left === undefined || right === undefined) return true;
  if (operator.endsWith("in")) return right.includes(left) === (operator === "in");
  if (/^\d/.test(left) && /^\d/.test(right)) return satisfies(left, operator + right);
  return operator === "==" || operator === "!=" ? (left === right) === (operator === "==") : true;
}
