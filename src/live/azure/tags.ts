import { MAX_TAGS } from "../../catalog/naming";
import { LiveError } from "../errors";
import type { Arm } from "./arm";

export type Tags = Readonly<Record<string, string>>;

/** Azure ignores the case of a tag's name. */
export function tagValue(tags: Tags, name: string): string | undefined {
  return Object.entries(tags).find(([each]) => each.toLowerCase() === name.toLowerCase())?.[1];
}

function sameTags(a: Tags, b: Tags): boolean {
  const entries = Object.entries(a);
  return entries.length === Object.keys(b).length && entries.every(([name, value]) => tagValue(b, name) === value);
}

/** Sets `tags`, takes out the others that are `ours`, and keeps the rest: a PATCH replaces the whole set. */
export async function writeTags(arm: Arm, tags: Tags, ours: (name: string) => boolean): Promise<void> {
  const merged = (live: Tags): Tags => {
    const others = Object.entries(live).filter(([name]) => !ours(name) && tagValue(tags, name) === undefined);
    return { ...Object.fromEntries(others), ...tags };
  };
  const inPlace = (live: Tags): boolean => sameTags(live, merged(live));

  await arm.change(async (cluster) => {
    if (inPlace(cluster.tags)) return;
    const all = merged(cluster.tags);
    checkRoom(Object.keys(all).length, Object.keys(tags).length);
    const answer = await arm.client.clusters.update(...arm.target, { tags: all });
    if (!inPlace(answer.tags ?? {})) await arm.verify("the new tags", (later) => inPlace(later.tags));
  });
}

function checkRoom(total: number, ours: number): void {
  if (total <= MAX_TAGS) return;
  throw new LiveError(
    "too-many-tags",
    `This update needs ${total} tags on the cluster, counting its record of pending changes and ${total - ours} that others have set, ` +
      `and Azure allows ${MAX_TAGS}. Take ${total - MAX_TAGS} off.`,
  );
}
