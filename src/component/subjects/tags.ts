import * as z from "zod";
import * as naming from "../../catalog/naming";
import { definedEntries } from "../../common/records";
import { formatPath } from "../../diagnostics";
import type { Checks } from "../checks";
import type { ManagedCluster, Subject } from "../description";
import { input } from "../schema";

const isMap = (value: unknown): boolean => typeof value === "object" && value !== null && !Array.isArray(value);

export const tags: Subject<"tags", ManagedCluster> = {
  schema: { tags: z.optional(input<Record<string, string>>(isMap, "an object of texts")) },

  check({ args, checks }) {
    if (args.tags !== undefined) checks.when(args.tags, (given, isSecret) => checkTags(given, isSecret, checks));
  },

  describe: ({ args }) => ({ request: { tags: args.tags }, desired: { tags: args.tags ?? {} } }),
};

function checkTags(tags: Readonly<Record<string, string>>, isSecret: boolean, checks: Checks): void {
  const entries = definedEntries(tags);
  if (entries.length > naming.MAX_USER_TAGS) {
    const reason = `Azure allows ${naming.MAX_TAGS}, and an update needs room for its own`;
    const message = `has ${entries.length} entries, and the most is ${naming.MAX_USER_TAGS}: ${reason}. Take some out.`;
    checks.refuse("too-many-tags", "tags", message);
  }
  for (const [name, value] of entries) {
    const path = formatPath(["tags", name]);
    checks.name(path, name, naming.TAG_NAME);
    if (typeof value === "string" && value.length <= naming.MAX_TAG_LENGTH) continue;
    const given = isSecret || typeof value === "string" ? "" : `, not ${JSON.stringify(value)}`;
    checks.refuse("invalid-argument", path, `must be text of at most ${naming.MAX_TAG_LENGTH} characters${given}.`);
  }
}
