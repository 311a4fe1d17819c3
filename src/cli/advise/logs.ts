import { createReadStream, readdirSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { byText, groupBy } from "../../common/lists";

/** A file on disk or in a zip. */
export interface LogFile {
  /** As it is shown. */
  readonly path: string;
  /** Undefined for a pipe. */
  readonly bytes: number | undefined;
  open(): AsyncIterable<Buffer>;
}

/** The files of one application's log, in order. */
export interface Log {
  readonly path: string;
  readonly files: readonly LogFile[];
}

const ROLLED = /^events_(\d+)_(.+?)(\.(?:lz4|lzf|snappy|zstd))?(\.gz)?(\.compact)?$/;

/** Hadoop's checksums and markers, a rolling log's status, and what macOS and Windows leave in folders. */
const NOT_A_LOG = /^([._]|appstatus_|Thumbs\.db$|desktop\.ini$)/i;

export function mayBeLog(name: string): boolean {
  return !NOT_A_LOG.test(name);
}

export function fileOnDisk(path: string): LogFile {
  const stats = statSync(path, { throwIfNoEntry: false });
  return {
    path,
    bytes: stats?.isFile() ? stats.size : undefined,
    open: () => createReadStream(path, { highWaterMark: 256 * 1024 }),
  };
}

/** The files in a folder and below it. Links to folders are not followed, because they can loop. */
export function filesInFolder(folder: string): string[] {
  const entries = readdirSync(folder, { withFileTypes: true }).filter(({ name }) => mayBeLog(name));
  return entries.sort(byText(({ name }) => name)).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return filesInFolder(path);
    return statSync(path, { throwIfNoEntry: false })?.isFile() ? [path] : [];
  });
}

/** Each file is a log, but for the parts of a rolling one. */
export function groupIntoLogs(files: readonly LogFile[]): Log[] {
  const partOf = ({ path }: LogFile): RegExpExecArray | null => ROLLED.exec(basename(path));
  const groups = groupBy(files, (file) => (partOf(file) ? `${dirname(file.path)}\0${partOf(file)?.[2]}` : file.path));
  return [...groups].map(([key, parts]) => {
    const isCompact = (file: LogFile): boolean => partOf(file)?.[5] !== undefined;
    const number = (file: LogFile): number => Number(partOf(file)?.[1] ?? 0);
    const inOrder = parts.toSorted((a, b) => number(a) - number(b) || Number(isCompact(a)) - Number(isCompact(b)));
    // A compacted part stands for all the parts up to its own number.
    const current = inOrder.slice(Math.max(0, inOrder.findLastIndex(isCompact)));
    return {
      path: key.split("\0")[0] ?? key,
      files: current.filter((file, index) => file.path !== current[index - 1]?.path),
    };
  });
}
