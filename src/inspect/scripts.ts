import type { Survey } from "../live/existing/survey";

/** A persisted script, without what may be secret. */
export interface PersistedScript {
  readonly name: string;
  /** Without its query and login. */
  readonly uri: string;
  readonly roles: readonly string[];
  readonly hasParameters: boolean;
  /** The day on which its signed link expires. */
  readonly expires?: string;
}

export function persistedScripts({ scripts }: Survey): PersistedScript[] | undefined {
  if (scripts === undefined) return undefined;
  return [...scripts].map(([name, { uri, roles, parameters }]) => {
    const expiry = new Date((URL.canParse(uri) ? new URL(uri).searchParams.get("se") : null) ?? NaN);
    const expires = Number.isNaN(expiry.getTime()) ? undefined : expiry.toISOString().slice(0, 10);
    return { name, uri: linkWithoutSecrets(uri), roles, hasParameters: parameters !== "", expires };
  });
}

/** In `wasbs://container@account`, what stands before the @ is no login. */
export function linkWithoutSecrets(uri: string): string {
  return uri.replace(/[?#].*/s, "").replace(/^(https?:\/\/)[^/]*@/i, "$1");
}
