import { readSync } from "node:fs";
import type { LocalFile } from "../files";
import type { Review } from "../review";
import { type Archive, describeImpostor, FileFault } from "./archive";
import { explainMisfit, parseWheelName } from "./wheel";

const NATIVE = /\.(so(\.\d+)*|pyd|dylib)$/;
/** What sits beside a package in a project's folder, and says nothing of where the package is. */
const INCIDENTAL = /^(__MACOSX\/|(tests?|docs?|examples?)\/|(setup|conftest|noxfile)\.py$)/;
/** Folders that hold packages, and are never namespace packages themselves. */
const WRAPPER = /^(src|lib|python|site-packages|dist|build|deps|dependencies|package|.*\W.*)$/;
/** Well-known namespace packages, whose own packages are one folder down by design. */
const NAMESPACES = new Set(["azure", "google", "backports", "jaraco", "ruamel", "zope", "snowflake", "databricks"]);

export function checkModule(fd: number): void {
  const buffer = Buffer.alloc(512);
  const head = buffer.subarray(0, readSync(fd, buffer, 0, buffer.length, 0));
  const fault = head.includes(0)
    ? "is UTF-16 or binary, which Python cannot read. Save it as UTF-8."
    : describeImpostor(head);
  if (fault) throw new FileFault("library-damaged", fault);
}

export function checkPythonArchive(library: LocalFile, archive: Archive, python: string, review: Review): void {
  const { name } = library;
  const modules: string[] = [];
  let [native, metadata, isInstalled] = [undefined as string | undefined, "", false];
  for (const entry of archive.entries()) {
    if (entry.name.startsWith("__MACOSX/")) continue;
    if (NATIVE.test(entry.name)) native ??= entry.name;
    if (/\.pyc?$/.test(entry.name) && !INCIDENTAL.test(entry.name)) modules.push(entry.name);
    if (/^[^/]+\.dist-info\/METADATA$/.test(entry.name) && name.endsWith(".whl"))
      metadata ||= archive.read(entry).toString();
    isInstalled ||= /^[^/]+\.dist-info\//.test(entry.name);
  }
  const misfit = name.endsWith(".whl") ? explainMisfit(name, metadata, python) : undefined;

  if (library.kind === "wheels") {
    if (!parseWheelName(name)) {
      const message = `pip needs a wheel's full name, as in "etl-1.0-py3-none-any.whl", not "${name}". Restore it.`;
      review.findings.refuse("library-name", library.path, message);
    }
    if (misfit) review.refuse("wheel-incompatible", library, `${name} ${misfit}`);
    return;
  }

  if (archive.isZip64) {
    throw new FileFault("library-damaged", "is a zip64 archive, which Python cannot import from. Use libraries.pip.");
  }
  if (modules.some((module) => module.includes("\\"))) {
    throw new FileFault("library-damaged", `has "\\" between folders, which Linux does not read. ${GIVE_FOLDER}`);
  }
  if (native) {
    const message = `${name} holds native code (${native}), which cannot load from an archive. Use libraries.pip.`;
    review.refuse("python-native-code", library, message);
  } else if (misfit) {
    review.warn("wheel-incompatible", [library], `${name} ${misfit}`);
  }
  const layout = /\.zip$/i.test(name) && !isInstalled ? explainLayout(modules) : undefined;
  if (layout) review.warn("python-zip-layout", [library], `${name} ${layout} ${GIVE_FOLDER}`);
}

const GIVE_FOLDER = "Give the package's own folder in libraries.python, and it is zipped for you.";

function explainLayout(modules: readonly string[]): string | undefined {
  if (modules.includes("__init__.py")) return "holds the inside of a package, without the package's folder.";
  if (modules.some((module) => /^[\p{L}\p{N}_]+(\/__init__)?\.pyc?$/u.test(module))) return undefined;
  const shallowest = (paths: readonly string[]): string[] | undefined =>
    paths.map((path) => path.split("/")).sort((a, b) => a.length - b.length)[0];
  const init = shallowest(modules.filter((module) => module.endsWith("/__init__.py") && !/\/tests?\//.test(module)));
  const parts = init?.slice(0, -1) ?? shallowest(modules);
  if (!parts?.[0] || parts.length < 2) return undefined;
  // `etl/job.py` with no __init__.py is a namespace package, and imports as it should.
  if (!init && !WRAPPER.test(parts[0])) return undefined;
  if (NAMESPACES.has(parts[0])) return undefined;
  const module = parts.at(-1)?.replace(/\.pyc?$/, "");
  return `has ${module} inside ${parts.slice(0, -1).join("/")}/, too deep for "import ${module}" to find it.`;
}
