import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { globSync, isDynamicPattern } from "tinyglobby";
import { didYouMean, type Findings } from "../diagnostics";
import { guardFiles, type Kind, type LocalFile } from "./files";
import { isPackage, zipPackage } from "./package-folder";

/** A library, or a glob of them, that the nodes read from storage. */
export interface RemoteFile {
  readonly kind: Kind;
  readonly uri: string;
  /** Its file name, unless the URI is a glob. */
  readonly name?: string;
  readonly path: string;
}

export interface Entry {
  readonly kind: Kind;
  readonly text: string;
  readonly path: string;
}

export interface Folders {
  /** Where relative paths start. */
  readonly root: string;
  /** Where generated files go, if not below `root`. */
  readonly scratch?: string;
}

/** The endings that the JVM's wildcard, the node's script and pip take. */
const ENDINGS: Record<Kind, { pattern: RegExp; allowed: string }> = {
  jars: { pattern: /\.(jar|JAR)$/, allowed: ".jar" },
  python: { pattern: /\.(py|zip|ZIP|egg|whl)$/, allowed: ".py, .zip, .egg or .whl" },
  wheels: { pattern: /\.whl$/, allowed: ".whl" },
};

export function isUri(text: string): boolean {
  return /^[a-z][a-z\d+.-]+:\/\//i.test(text);
}

/** The files that local paths and globs name, less those that an entry with a leading `!` matches. */
export function findLocal(entries: readonly Entry[], folders: Folders, findings: Findings): LocalFile[] {
  const isExclusion = ({ text }: Entry): boolean => text.startsWith("!") && !existsSync(resolve(folders.root, text));
  const excluded = new Set(entries.filter(isExclusion).flatMap(({ text }) => expand(text.slice(1), folders.root)));
  return entries
    .filter((entry) => !isExclusion(entry))
    .flatMap((entry) => guardFiles(entry.path, findings, () => findEntry(entry, excluded, folders, findings)) ?? []);
}

export function expand(pattern: string, root: string): string[] {
  // A name such as "lib[1].jar" is a glob only if there is no such file.
  if (existsSync(resolve(root, pattern))) return [resolve(root, pattern)];
  const options = { cwd: root, absolute: true, onlyFiles: false, expandDirectories: false };
  return globSync(pattern, options)
    .map((match) => resolve(match))
    .sort();
}

function findEntry(entry: Entry, excluded: Set<string>, folders: Folders, findings: Findings): LocalFile[] {
  const { kind, text, path } = entry;
  const isLiteral = existsSync(resolve(folders.root, text));
  const isLibrary = (file: string): boolean => {
    const stats = statSync(file);
    if (stats.isDirectory()) return kind === "python" && isPackage(file);
    // A jar that ends in ".Jar" is not passed over in silence: it is refused below.
    return stats.isFile() && (isLiteral || ENDINGS[kind].pattern.test(file.toLowerCase()));
  };
  const matches = expand(text, folders.root).filter((file) => !excluded.has(file) && isLibrary(file));
  if (matches.length === 0) findings.refuse("library-not-found", path, explainNoMatch(entry, folders.root));
  return matches.flatMap((match) => {
    const isFolder = statSync(match).isDirectory();
    // macOS hands out names in another Unicode form than the one they were typed in.
    const name = basename(match).normalize() + (isFolder ? ".zip" : "");
    if (!checkName(name, entry, findings)) return [];
    const file = isFolder ? zipPackage(match, folders.scratch ?? folders.root, path, findings) : match;
    return file === undefined ? [] : [{ kind, name, file, path }];
  });
}

function explainNoMatch({ kind, text }: Entry, root: string): string {
  const target = resolve(root, text);
  const stats = statSync(target, { throwIfNoEntry: false });
  if (stats?.isDirectory()) {
    const folder = text.replace(/\/+$/, "");
    if (kind !== "python") return `"${text}" is a folder. Name its files, as in "${folder}/*${ENDINGS[kind].allowed}".`;
    const inner = readdirSync(target).find((name) => isPackage(join(target, name)));
    return `"${text}" is a folder with no __init__.py. Name a package or files, as in "${folder}/${inner ?? "*.py"}".`;
  }
  if (stats) return `"${text}" is not a regular file, or an entry that starts with "!" takes it out.`;
  const where = `Relative paths start at ${root}.`;
  if (text.includes("\\")) return `"${text}" matches no file. Write "/" between folders, on Windows too. ${where}`;
  if (isDynamicPattern(text)) return `"${text}" matches no ${ENDINGS[kind].allowed} file. Is it built yet? ${where}`;
  const siblings = existsSync(dirname(target)) ? readdirSync(dirname(target)) : [];
  const candidates = siblings.map((name) => relative(root, join(dirname(target), name)));
  return `"${text}" does not exist.${didYouMean(relative(root, target), candidates)} ${where}`;
}

function checkName(name: string, { kind, path }: Entry, findings: Findings): boolean {
  let fault: string | undefined;
  if (!ENDINGS[kind].pattern.test(name)) {
    const advice = /\.(tar\.gz|txt)$/.test(name) ? " Packages and requirements go in libraries.pip." : "";
    fault = `must end in ${ENDINGS[kind].allowed}, or it is not loaded.${advice}`;
  } else if (/[:\p{Cc}]/u.test(name)) {
    fault = "has a colon or a control character in its name, which a search path cannot hold. Rename it.";
  } else if (name === "sitecustomize.py") {
    fault = "is the name of the module that puts archives on the Python path. Rename it.";
  }
  if (fault) findings.refuse("library-name", path, `${JSON.stringify(name)} ${fault}`);
  return fault === undefined;
}

const STORAGE_URI = /^(wasbs?|abfss?):\/\/([a-z\d$-]+@[a-z\d]+\.[a-z\d.-]+)?\/[^/]/i;
const URI_FORM =
  "abfss://container@account.dfs.core.windows.net/path or wasbs://container@account.blob.core.windows.net/path";

/** Checks what can be told of a storage URI without reading it. The URI is not repeated: it may hold a signature. */
export function checkRemote(entry: Entry, findings: Findings): RemoteFile[] {
  const { kind, text: uri, path } = entry;
  const refuse = (message: string): [] => (findings.refuse("library-uri", path, message), []);
  if (/^adl:/i.test(uri)) return refuse("is in Data Lake Storage Gen1, which is retired. Move it to Gen2 (abfss://).");
  if (!STORAGE_URI.test(uri)) return refuse(`must be a local path, or a URI of the form ${URI_FORM}.`);
  if (/\?.*=/.test(uri)) return refuse("has a query. Take it off: the nodes read storage as the cluster.");
  const name = uri.slice(uri.lastIndexOf("/") + 1);
  if (name === "") return refuse(`names a folder. Add a glob, such as "${kind === "jars" ? "*.jar" : "*.zip"}".`);
  const warn = (message: string): void => findings.warn("library-uri", `${path} ${message}`, { path });
  if (uri.includes("**"))
    warn('has "**", which to Hadoop is one level only, as "*" is. List each level that holds libraries.');
  if (/%[\da-f]{2}/i.test(uri))
    warn('has an escape such as "%20", which Hadoop does not decode. Write the character itself.');
  // Hadoop finds a file system by its scheme, in lower case only.
  const remote = { kind, path, uri: uri.replace(/^\w+/, (scheme) => scheme.toLowerCase()) };
  if (/[*?[{\\]/.test(name)) return [remote];
  return checkName(name, entry, findings) ? [{ ...remote, name }] : [];
}

/** Takes out a file that is named twice, and refuses two files with one name: a node keeps them in one folder. */
export function withUniqueNames<T extends LocalFile | RemoteFile>(libraries: readonly T[], findings: Findings): T[] {
  const source = (library: LocalFile | RemoteFile): string => ("file" in library ? library.file : library.uri);
  const seen = new Map<string, T>();
  for (const library of libraries) {
    const name = library.name ?? `${library.kind} ${source(library)}`;
    const first = seen.get(name);
    if (!first) {
      seen.set(name, library);
    } else if (source(first) !== source(library) || first.kind !== library.kind) {
      const both = `${source(library)}, and ${source(first)} from ${first.path}`;
      findings.refuse("library-duplicate-name", library.path, `two libraries are named "${name}": ${both}. Keep one.`);
    }
  }
  return [...seen.values()];
}
