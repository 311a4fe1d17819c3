import { looksLikeCredential } from "../../common/credentials";
import { isStub } from "../ambari/client";

/** A long run of mixed letters and digits is more likely a key than a name, whatever the setting is called. */
const OPAQUE = /[A-Za-z0-9+~]{24,}/g;

/** Whether a value that somebody else has set must not be shown. It errs towards yes, which costs little. */
export function isSecret(key: string, value: string, known: readonly string[]): boolean {
  const assigned = [...value.matchAll(/(?<![\w.-])([\w.-]+)\s{0,8}=/g)].map(([, name = ""]) => name);
  return (
    isStub(value) ||
    looksLikeCredential(key, value) ||
    assigned.some((name) => looksLikeCredential(name)) ||
    known.some((secret) => value.includes(secret)) ||
    (value.match(OPAQUE) ?? []).some((run) => (run.match(/\d+/g) ?? []).length >= 3)
  );
}
