import type { Code } from "./codes";
import type { Warning } from "./findings";

/** A warning that you have seen, and do not want to see again. */
export interface AcceptedWarning {
  /** The code in brackets at the end of the warning. */
  readonly code: Code;
  /**
   * Accepts it only for this argument and those below it, such as `ssh.publicKeys[0]` or `libraries`.
   * @default every argument
   */
  readonly path?: string;
}

export function isAccepted({ code, path = "" }: Warning, accepted: readonly AcceptedWarning[] = []): boolean {
  const covers = (parent: string): boolean => path.startsWith(parent) && /^([.[]|$)/.test(path.slice(parent.length));
  return accepted.some((entry) => entry.code === code && (entry.path === undefined || covers(entry.path)));
}
