import { keysOf, getOwn, withChanges } from "../../common/records";
import { type Ambari, isStub, type Properties } from "./client";
import type { Write } from "./owned-settings";

/**
 * `current` with the edits that `writes` have overwritten.
 *
 * Ambari has no conditional write, so an edit that lands between our read and our write is lost without a word. It
 * does leave a version, numbered between the latest that we saw and our own.
 */
export async function withLostEdits(
  ambari: Ambari,
  type: string,
  current: Properties,
  writes: readonly Write[],
): Promise<Properties> {
  if (writes.length === 0) return current;
  const history = await ambari.history(type);
  const propertiesAt = async (tag: string): Promise<Properties> => (await ambari.read(type, tag))?.properties ?? {};
  let properties = current;

  for (const write of writes) {
    const number = history.find(({ tag }) => tag === write.tag)?.version ?? 0;
    const theirs = history.find(({ version }) => version > write.latest && version < number);
    if (theirs === undefined) continue;
    const base = await propertiesAt(write.base);
    const edited = await propertiesAt(theirs.tag);
    const written = await propertiesAt(write.tag);
    // A configuration group's versions share the numbering, and hold only the few keys that the group overrides.
    if (keysOf(base).filter((key) => getOwn(edited, key) !== undefined).length < keysOf(base).length / 2) continue;

    const lost = keysOf(base, edited).filter((key) => !same(base, edited, key) && same(current, written, key));
    properties = withChanges(
      properties,
      lost.map((key) => [key, getOwn(edited, key)]),
    );
  }
  return properties;
}

/** The stubs of one password differ from version to version. */
export function same(a: Properties, b: Properties, key: string): boolean {
  return getOwn(a, key) === getOwn(b, key) || (isStub(getOwn(a, key)) && isStub(getOwn(b, key)));
}
