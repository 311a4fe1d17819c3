/** Looks up a name that a user chose, which may well be `constructor`. */
export function own<T>(record: Readonly<Record<string, T>> | undefined, key: string): T | undefined {
  return record !== undefined && Object.hasOwn(record, key) ? record[key] : undefined;
}

/** The keys of all the records, each once. */
export function keysOf(...records: (object | undefined)[]): string[] {
  return [...new Set(records.flatMap((record) => Object.keys(record ?? {})))];
}

/** A copy of `record` with `changes`, of which an undefined one takes its key out. */
export function withChanges<T>(
  record: Readonly<Record<string, T>> | undefined,
  changes: Iterable<readonly [string, T | undefined]>,
): Record<string, T> {
  const entries = new Map(Object.entries(record ?? {}));
  for (const [key, value] of changes) {
    if (value === undefined) entries.delete(key);
    else entries.set(key, value);
  }
  return Object.fromEntries(entries);
}

/** Undefined for text that is not JSON. The parser's own error would quote the text. */
export function parseJson(text: string | null | undefined): unknown {
  try {
    return JSON.parse(text ?? "");
  } catch {
    return undefined;
  }
}
