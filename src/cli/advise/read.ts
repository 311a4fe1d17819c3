import { createReadStream, createWriteStream, mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { type Advice, advise, EventLogError } from "../../advise";
import { ByteReader } from "../../advise/decode/byte-reader";
import { groupBy } from "../../common/lists";
import type { Code, Findings } from "../../diagnostics";
import { describeFileError } from "../../text/read";
import { fileOnDisk, filesInFolder, groupIntoLogs, type LogFile } from "./logs";
import type { Progress } from "./progress";
import { filesInZip, readAt, startsAsZip } from "./zip";

export type Read = Advice & { readonly path: string };

/** Reads every log that the paths lead to. `-` is standard input. */
export async function readLogs(paths: readonly string[], findings: Findings, progress: Progress): Promise<Read[]> {
  const temporary: string[] = [];
  // What cannot be read fails the command if the user named it. In a folder or a zip, it is only passed over.
  const named = new Set(paths.map(shown));
  const passedOver: [Code, string][] = [];
  const attempt = async <T>(path: string, step: () => T[] | Promise<T[]>): Promise<T[]> => {
    try {
      return await step();
    } catch (error) {
      const [code, predicate] = describe(error);
      if (named.has(path)) findings.refuse(code, "", `${path} ${predicate}`);
      else passedOver.push([code, `${path} ${predicate}`]);
      return [];
    }
  };

  const files: LogFile[] = [];
  const read: Read[] = [];
  try {
    for (const path of new Set(paths)) {
      for (const each of await attempt(shown(path), () => expand(path))) {
        for (const file of await attempt(shown(each), () => open(each, temporary))) files.push(file);
      }
    }
    if (findings.problems.length > 0) return [];
    const logs = groupIntoLogs(files);
    progress.expect(logs.flatMap((log) => log.files));
    for (const { path, files: parts } of logs) {
      read.push(
        ...(await attempt(path, async () => [
          { path, ...(await advise(...parts.map((part) => progress.watch(part)))) },
        ])),
      );
    }
  } finally {
    progress.end();
    for (const folder of temporary) rmSync(folder, { recursive: true, force: true });
  }
  for (const [code, message] of passedOver) {
    if (read.length === 0) findings.refuse(code, "", message);
    else findings.warn("log-skipped", message);
  }
  return withoutCopies(read, findings);
}

const shown = (path: string): string => (path === "-" ? "Standard input" : path);

const noLogs = (): EventLogError => new EventLogError("log-unreadable", "holds no event log.");

function expand(path: string): string[] {
  if (/^[a-z][a-z\d]+:\/\//i.test(path))
    throw new EventLogError("log-unreadable", "is not on this machine. Download it first.");
  if (path === "-" || !statSync(path).isDirectory()) return [path];
  const files = filesInFolder(path);
  if (files.length === 0) throw noLogs();
  return files;
}

async function open(path: string, temporary: string[]): Promise<LogFile[]> {
  if (path !== "-" && statSync(path).isFile())
    return startsAsZip(readAt(path, 0, 4)) ? unzip(path, path) : [fileOnDisk(path)];

  const pipe: AsyncIterable<Buffer> = path === "-" ? process.stdin : createReadStream(path);
  const reader = new ByteReader(pipe[Symbol.asyncIterator]());
  if (!startsAsZip(await reader.peek(4))) return [{ path: shown(path), bytes: undefined, open: () => reader.rest() }];
  // A zip's index is at its end, which a pipe cannot go back from. The folder is for its owner alone.
  const folder = mkdtempSync(join(tmpdir(), "hdinsight-spark-"));
  temporary.push(folder);
  await pipeline(reader.rest(), createWriteStream(join(folder, "logs.zip")));
  return unzip(join(folder, "logs.zip"), shown(path));
}

function unzip(file: string, shownAs: string): LogFile[] {
  const files = filesInZip(file, shownAs);
  if (files.length === 0) throw noLogs();
  return files;
}

function describe(error: unknown): [Code, string] {
  if (error instanceof EventLogError) return [error.code, error.message];
  if (error instanceof Error && "syscall" in error) return ["file-unreadable", `${describeFileError(error)}.`];
  throw error;
}

/** A log that is there twice, as a zip and unpacked, would count as two applications at once. */
function withoutCopies(read: readonly Read[], findings: Findings): Read[] {
  const byRun = groupBy(
    read,
    ({ path, application: { id, attempt, started } }) => `${id ?? path} ${attempt} ${started}`,
  );
  return [...byRun.values()].map((copies) => {
    const longest = copies.reduce((a, b) => (b.application.seconds > a.application.seconds ? b : a));
    for (const { path } of copies.filter((copy) => copy !== longest)) {
      findings.warn("log-skipped", `${path} is the same run as ${longest.path}.`);
    }
    return longest;
  });
}
