import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { parseJson } from "../../common/json";
import { byText } from "../../common/lists";
import type { Findings } from "../../diagnostics";
import { readTextFile } from "../../text";
import { replaceFile } from "../files";
import { COORDINATE } from "./coordinate";

export const LOCK_FILE = "hdinsight-spark.lock.json";
const FORMAT = 1;
const LIMIT_BYTES = 16 * 2 ** 20;

/** What one cluster's coordinates resolved to. Clusters that ask for the same share an entry. */
export interface Resolution {
  sparkVersion: string;
  coordinates: string[];
  exclusions: string[];
  /** Each coordinate, with the SHA-256 of its jar. */
  jars: Record<string, string>;
}

const LOCK = z.object({
  formatVersion: z.literal(FORMAT),
  resolutions: z.array(
    z.object({
      sparkVersion: z.string(),
      coordinates: z.array(z.string()),
      exclusions: z.array(z.string()),
      jars: z.record(z.string().regex(COORDINATE), z.string().regex(/^[\da-f]{64}$/)),
    }),
  ),
});

export function keyOf({ sparkVersion, coordinates, exclusions }: Omit<Resolution, "jars">): string {
  return JSON.stringify([sparkVersion, coordinates, exclusions]);
}

/** Gives nothing if the file cannot be used. It is then left as it is. */
export function readLock(root: string, findings: Findings): Resolution[] | undefined {
  const file = join(root, LOCK_FILE);
  if (!existsSync(file)) return [];
  const text = readTextFile(file, { path: "libraries.maven", shownAs: LOCK_FILE, limitBytes: LIMIT_BYTES }, findings);
  if (text === undefined) return undefined;
  const json = parseJson(text);
  const lock = LOCK.safeParse(json).data;
  if (lock) return lock.resolutions;
  const format = z.object({ formatVersion: z.number().gt(FORMAT) }).safeParse(json).data?.formatVersion;
  const reason = format
    ? `has format ${format}, and this release reads ${FORMAT}. Upgrade pulumi-hdinsight-spark.`
    : `${/^<{7} /m.test(text) ? "has a merge conflict" : "is damaged"}. Restore it, or delete it to resolve afresh.`;
  findings.refuse("maven-lock", "libraries.maven", `${LOCK_FILE} ${reason}`);
  return undefined;
}

/** Reads the file again first: another stack's preview may have added to it while Maven ran. */
export function addToLock(root: string, resolution: Resolution, findings: Findings): void {
  const others = readLock(root, findings)?.filter((other) => keyOf(other) !== keyOf(resolution));
  if (!others) return;
  const lock = { formatVersion: FORMAT, resolutions: [...others, resolution].sort(byText(keyOf)) };
  replaceFile(join(root, LOCK_FILE), (temporary) => writeFileSync(temporary, `${JSON.stringify(lock, null, 2)}\n`));
}
