import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { parseJson } from "../common/json";
import { byText } from "../common/lists";
import type { Findings } from "../diagnostics";
import { readTextFile } from "../text";
import { replaceFile } from "./files";
import { COORDINATE } from "./maven/coordinate";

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
  /** Each dependency that is not staged, with the version of it that Spark ships. */
  leftOut?: Record<string, string>;
}

/** What one cluster's `pip` resolved to. */
export interface PipResolution {
  /** Major and minor. */
  python: string;
  /** A digest of all that was asked, with the options and constraints. */
  request: string;
  /** The packages that were asked for, for the reader. */
  requirements: string[];
  /** Each package and dependency, with its version. */
  packages: Record<string, string>;
}

export interface Lock {
  resolutions: Resolution[];
  pip: PipResolution[];
}

const LOCK = z.object({
  formatVersion: z.literal(FORMAT),
  resolutions: z.array(
    z.object({
      sparkVersion: z.string(),
      coordinates: z.array(z.string()),
      exclusions: z.array(z.string()),
      jars: z.record(z.string().regex(COORDINATE), z.string().regex(/^[\da-f]{64}$/)),
      leftOut: z.record(z.string(), z.string()).optional(),
    }),
  ),
  pip: z
    .array(
      z.object({
        python: z.string(),
        request: z.string(),
        requirements: z.array(z.string()),
        // These go into a constraints file on the nodes.
        packages: z.record(z.string().regex(/^[a-z\d][a-z\d-]*$/), z.string().regex(/^\d[\w.!+]*$/)),
      }),
    )
    .default([]),
});

export function keyOf({ sparkVersion, coordinates, exclusions }: Omit<Resolution, "jars">): string {
  return JSON.stringify([sparkVersion, coordinates, exclusions]);
}

/** Gives nothing if the file cannot be used. It is then left as it is. */
export function readLock(root: string, path: string, findings: Findings): Lock | undefined {
  const file = join(root, LOCK_FILE);
  if (!existsSync(file)) return { resolutions: [], pip: [] };
  const text = readTextFile(file, { path, shownAs: LOCK_FILE, limitBytes: LIMIT_BYTES }, findings);
  if (text === undefined) return undefined;
  const json = parseJson(text);
  const lock = LOCK.safeParse(json).data;
  if (lock) return lock;
  const format = z.object({ formatVersion: z.number().gt(FORMAT) }).safeParse(json).data?.formatVersion;
  const reason = format
    ? `has format ${format}, and this release reads ${FORMAT}. Upgrade pulumi-hdinsight-spark.`
    : `${/^<{7} /m.test(text) ? "has a merge conflict" : "is damaged"}. Restore it, or delete it to resolve afresh.`;
  findings.refuse("maven-lock", path, `${LOCK_FILE} ${reason}`);
  return undefined;
}

/** Reads the file again first: another stack's preview may have added to it while a resolver ran. */
export function addToLock(root: string, added: Partial<Lock>, path: string, findings: Findings): void {
  const old = readLock(root, path, findings);
  if (!old) return;
  const merged = <T>(entries: T[], more: T[] = [], key: (entry: T) => string): T[] =>
    [...new Map([...entries, ...more].map((entry) => [key(entry), entry])).values()].sort(byText(key));
  const pip = merged(old.pip, added.pip, ({ request }) => request);
  const resolutions = merged(old.resolutions, added.resolutions, keyOf);
  const lock = { formatVersion: FORMAT, resolutions, ...(pip.length > 0 && { pip }) };
  replaceFile(join(root, LOCK_FILE), (temporary) => writeFileSync(temporary, `${JSON.stringify(lock, null, 2)}\n`));
}
