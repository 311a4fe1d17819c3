/** A pip or conda package, as the user asked for it. */
export interface Requirement {
  /** In lower case, with hyphens. A bare URL stands for itself. */
  readonly name: string;
  /** What the installer is given. */
  readonly text: string;
  /** The version, range or URL, for previews. */
  readonly version: string;
  readonly isPinned: boolean;
  /** The condition that limits it to some Pythons or platforms. */
  readonly marker?: string;
}

const NAME = /^([A-Za-z\d][\w.-]*)\s*(?:\[[\w.,\s-]*\])?\s*/;
const CLAUSE = /^(===?|~=|!=|[<>]=?)v?\d[\w.*+!-]*$/;
const URL = /^(https?|(git|hg|svn|bzr)\+(https?|ssh)):\/\/\S+$/;
const MARKER = /^[\w\s.'"()<>=!~,*+-]+$/;
const MAX_LENGTH = 2000;

export function normalName(name: string): string {
  return name.toLowerCase().replace(/[-_.]+/g, "-");
}

/** Reads a line of a requirements file (PEP 508), or says what is wrong with it. */
export function parseRequirement(text: string): Requirement | string {
  const [body = "", ...hashes] = text.split(/ --hash[= ]/);
  const malformed = 'is not a requirement. Write it as in "pandas==1.5.3".';
  if (body.length > MAX_LENGTH || !hashes.every((hash) => /^sha\d+:[\da-f]+$/i.test(hash.trim()))) return malformed;
  // In a URL, a semicolon starts a marker only after a space.
  const [wanted = "", marker, ...more] = body.split(body.includes("://") ? /\s;/ : ";").map((part) => part.trim());
  if (more.length > 0 || (marker !== undefined && !MARKER.test(marker))) return malformed;
  const common = { text, marker };

  const [prefix = "", name] = wanted.includes("://") && !/^[^:]*@/.test(wanted) ? [] : (NAME.exec(wanted) ?? []);
  const rest = wanted.slice(prefix.length);
  if (rest.includes("://")) {
    const url = rest.replace(/^@\s*/, "");
    if (!URL.test(url)) return "has a URL that pip cannot fetch on a node. Use https, or a local wheel.";
    const isPinned = /\.whl(#|$)|#sha256=|@[\da-f]{40}\b/.test(url);
    return { ...common, name: name ? normalName(name) : url, version: url, isPinned };
  }
  const version = rest.replace(/\s/g, "").replace(/^\((.*)\)$/, "$1");
  const clauses = version === "" ? [] : version.split(",");
  if (!name || /\.(tar\.gz|zip)$/.test(name) || !clauses.every((clause) => CLAUSE.test(clause))) return malformed;
  const isPinned = clauses.some((clause) => /^==[^*]+$/.test(clause));
  return { ...common, name: normalName(name), version: version.replace(/^===?/, "") || "any", isPinned };
}

/** Reads a conda match specification, such as `conda-forge::numpy=1.23.5` or `gdal[version='>=3.6']`. */
export function parseCondaSpec(text: string): Requirement | undefined {
  const [, plain = "", brackets = ""] = /^(.*?)(\[[\w\s=,'".*+!<>~|-]+\])?$/.exec(text) ?? [];
  const [, name, range = /\bversion=(['"]?)([^'"\]]+)\1/.exec(brackets)?.[2] ?? ""] =
    /^(?:\w[\w./-]*::)?(\w[\w.-]*)(?:(?: |(?=[=<>!~]))([\w.*+!=<>~,| ]+))?$/.exec(plain) ?? [];
  if (!name) return undefined;
  // To conda, "=1.24" means any 1.24.x.
  const isPinned = /^(==[^*,|]+|=?\w+(\.\w+){2,}|=?[\w.]+[= ]\w+)$/.test(range);
  return { name: name.toLowerCase(), text, version: range.replace(/^==?/, "") || "any", isPinned };
}
