import type { Code, Fields, Findings } from "../../diagnostics";

/** One key and value that the user gave. */
export interface Setting {
  readonly key: string;
  /** Absent while the value is an `Output` or a promise. */
  readonly value?: string;
  /** The layer, as an origin shows it: `sparkConf`, or `etl.conf:12`. */
  readonly source: string;
  /** The argument that holds it. */
  readonly path: string;
  /** Whether `path` names a whole file, so that messages have to add the line and the key. */
  readonly inFile?: boolean;
}

export type KnownSetting = Setting & { readonly value: string };

/** A setting's name in a sentence. */
export function nameOf({ key, source, path, inFile }: Setting): string {
  return inFile ? `${key} (${source})` : path;
}

/** Files a problem whose `predicate` goes on from the setting's name: "must be a number." */
export function refuseSetting(setting: Setting, code: Code, predicate: string, findings: Findings): void {
  const { key, source, path, inFile } = setting;
  findings.refuse(code, path, inFile ? `${source}: ${key} ${predicate}` : predicate, { key, source });
}

export function warnOfSetting(
  setting: Setting,
  code: Code,
  predicate: string,
  findings: Findings,
  more?: Fields,
): void {
  const { key, source, path, inFile } = setting;
  findings.warn(code, `${inFile ? `${source}: ${key}` : path} ${predicate}`, {
    path,
    fields: { key, source, ...more },
  });
}

/** Whether a key can stand in a properties file, and in an Ambari template, as it is. */
export function isPlainKey(key: string): boolean {
  return /^spark\.[!-~]+$/.test(key) && !/[=:\\{}]/.test(key);
}
