import { existsSync, readdirSync, readFileSync, realpathSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { byText } from "../common/lists";
import type { Findings } from "../diagnostics";
import { generatedFolder, replaceFile, sha256 } from "./files";

/** Python reads no zip with more than 65,535 entries. */
const MAX_ENTRIES = 65_000;
const MAX_MIB = 256;

/** What an interpreter, an editor or a desktop leaves in a folder on one machine and not on the next. */
const LITTER = /^(\..*|__pycache__|Thumbs\.db|desktop\.ini|.*(\.py[co]|~))$/;

interface Member {
  readonly name: string;
  readonly file: string;
  readonly size: number;
}

export function isPackage(folder: string): boolean {
  return existsSync(join(folder, "__init__.py"));
}

/** Zips a Python package to the same bytes on every machine, and returns the file. */
export function zipPackage(folder: string, root: string, path: string, findings: Findings): string | undefined {
  const top = basename(folder).normalize();
  const members: Member[] = [];
  let bytes = 0;
  for (const member of walk(folder, `${top}/`, [])) {
    bytes += member.size;
    if (members.push(member) > MAX_ENTRIES || bytes > MAX_MIB * 2 ** 20) {
      const limit = `${MAX_ENTRIES} files or ${MAX_MIB} MiB`;
      findings.refuse("library-too-large", path, `${folder} holds more than ${limit}. Keep data in storage.`);
      return undefined;
    }
  }
  members.sort(byText(({ name }) => name));
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Most programs zip nothing, and `import()` is async.
  const { zipSync } = require("fflate") as typeof import("fflate");
  // Stored, since a compressor's output changes with its version. A zip keeps local time, so the date is local too.
  const zip = zipSync(Object.fromEntries(members.map((member) => [member.name, contentOf(member)])), {
    level: 0,
    mtime: new Date(2000, 0, 1, 12),
  });
  const file = join(generatedFolder(root, "python", sha256(zip).slice(0, 16)), `${top}.zip`);
  replaceFile(file, (temporary) => writeFileSync(temporary, zip));
  return file;
}

function* walk(folder: string, name: string, ancestors: readonly string[]): Generator<Member> {
  const real = realpathSync(folder);
  if (ancestors.includes(real)) return;
  // Python finds a folder without __init__.py only if the zip has an entry for it. Git keeps no empty folder.
  let isListed = false;
  for (const child of readdirSync(folder).filter((each) => !LITTER.test(each))) {
    const file = join(folder, child);
    const stats = statSync(file);
    const own = stats.isFile() ? [{ name: name + child.normalize(), file, size: stats.size }] : [];
    for (const member of stats.isDirectory() ? walk(file, `${name}${child.normalize()}/`, [...ancestors, real]) : own) {
      if (!isListed) yield { name, file: folder, size: 0 };
      isListed = true;
      yield member;
    }
  }
}

function contentOf({ name, file }: Member): Uint8Array {
  if (name.endsWith("/")) return new Uint8Array();
  const content = readFileSync(file);
  // Git on Windows checks source out with CRLF, which Python reads as LF, even inside a string.
  return name.endsWith(".py") ? Buffer.from(content.toString("latin1").replaceAll("\r\n", "\n"), "latin1") : content;
}
