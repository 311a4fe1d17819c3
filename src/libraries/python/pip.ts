import { statSync } from "node:fs";
import { dirname, isAbsolute, join, resolve } from "node:path";
import type { Code, Findings } from "../../diagnostics";
import { readTextFile } from "../../text";
import { holdsCredential } from "../../common/credentials";
import { type Entry, isUri } from "../sources";
import { adviceForProjectFile, FILE_NAME } from "./project-files";
import { parseRequirement, type Requirement } from "./requirement";

/** What `libraries.pip` asks for, with its requirements files read. */
export interface PipRequest {
  /** pip's own options, in the order given. */
  readonly options: string[];
  readonly requirements: Requirement[];
  readonly constraints: Requirement[];
  readonly wheels: Entry[];
}

/** Where a line comes from. */
interface Origin {
  readonly path: string;
  /** The requirements file as the user named it, and the line in it. */
  readonly file?: string;
  readonly line?: number;
  readonly isConstraint: boolean;
}

const FILE_LIMIT_BYTES = 2 ** 20;
const MAX_FILES = 100;
const FLAGS = ["--pre", "--no-index", "--prefer-binary", "--require-hashes"];
const VALUE_OPTIONS = ["--trusted-host", "--only-binary", "--no-binary", "--use-feature"];
const URL_OPTIONS = ["--index-url", "--extra-index-url", "--find-links"];
const LONG_NAMES: Partial<Record<string, string>> = {
  "-r": "--requirement",
  "-c": "--constraint",
  "-i": "--index-url",
  "-f": "--find-links",
  "-e": "--editable",
};
const BUILD_A_WHEEL = 'Build a wheel ("pip wheel --no-deps") and list that.';

export function readPip(
  pip: string | readonly string[],
  context: { root: string; privateIndex: boolean },
  findings: Findings,
): PipRequest {
  const reader = new PipReader(context.root, context.privateIndex, findings);
  const entries = typeof pip === "string" ? [pip] : pip;
  entries.forEach((entry, index) => {
    const origin = { path: typeof pip === "string" ? "libraries.pip" : `libraries.pip[${index}]`, isConstraint: false };
    const mayBeFile = !/\.(whl|zip|gz)$|[=<>]/.test(entry);
    const exists = (): boolean => /^[^\0]{1,255}\.[^\0]{1,20}$/.test(entry) && isFileIn(context.root, entry);
    const isFile = FILE_NAME.test(entry) || (mayBeFile && (typeof pip === "string" || exists()));
    if (isFile && !entry.startsWith("-")) reader.readLine(`--requirement ${entry}`, origin);
    else reader.readLine(entry.trim(), origin);
  });
  return reader.request;
}

function isFileIn(root: string, path: string): boolean {
  try {
    return statSync(resolve(root, path)).isFile();
  } catch {
    return false;
  }
}

class PipReader {
  readonly request: PipRequest = { options: [], requirements: [], constraints: [], wheels: [] };
  private readonly seen = new Set<string>();

  constructor(
    private readonly root: string,
    private readonly privateIndex: boolean,
    private readonly findings: Findings,
  ) {}

  readLine(text: string, origin: Origin): void {
    // Checked first, so that no other message repeats the line.
    if (holdsCredential(text) || text.includes("${")) {
      const what = text.includes("${") ? "uses a variable, which the nodes do not have" : "holds a credential";
      const advice = "Give a private index's URL, with its login, as the secret libraries.pipIndexUrl.";
      return this.refuse(origin, `${what}. ${advice}`, "library-credential");
    }
    if (text.startsWith("-")) return this.readOption(text, origin);
    if (!text.includes("://") && /\.whl$/.test(text)) {
      // As in pip, a wheel's path starts at the working folder, not at the requirements file.
      return void this.request.wheels.push({ kind: "wheels", text, path: origin.path });
    }
    const advice = adviceForProjectFile(text) ?? (FILE_NAME.test(text) && "is a file. Put -r ahead of its name.");
    if (advice && !text.includes("://")) return this.refuse(origin, `${JSON.stringify(text.slice(0, 120))} ${advice}`);
    const requirement = parseRequirement(text);
    if (typeof requirement === "string") {
      const isLocal = /^(\.|\/|~|\w:[\\/])|\.(tar\.gz|zip)$|\bfile:/.test(text);
      // What `pip freeze` prints for a package that conda has installed.
      const isFrozen = /^[\w.-]+ @ file:(?!.*\.whl$)/.test(text);
      const fix = isFrozen ? 'Write it as "name==version", as `pip list --format=freeze` does.' : BUILD_A_WHEEL;
      const reason = isLocal ? `is on this machine, not on the nodes. ${fix}` : requirement;
      return this.refuse(origin, `${JSON.stringify(text.slice(0, 120))} ${reason}`);
    }
    this.request[origin.isConstraint ? "constraints" : "requirements"].push(requirement);
  }

  private readOption(text: string, origin: Origin): void {
    const [, given = text, quoted = ""] = /^(--[\w-]+|-\w)[\s=]*(.*)$/.exec(text) ?? [];
    const option = LONG_NAMES[given] ?? given;
    const value = quoted.replace(/^(["'])(.*)\1$/, "$2");
    const isWord = /^\S+$/.test(value);
    if (option === "--requirement" || option === "--constraint") {
      if (isUri(value)) return this.refuse(origin, "names a requirements file by URL. Keep a copy in the project.");
      const file = isAbsolute(value) || !origin.file ? value : join(dirname(origin.file), value);
      this.readFile(file, { ...origin, isConstraint: option === "--constraint" });
    } else if (option === "--editable") {
      this.refuse(origin, `asks for an editable install, which needs this machine's files. ${BUILD_A_WHEEL}`);
    } else if (this.privateIndex && (option === "--index-url" || option === "--no-index")) {
      this.refuse(origin, `sets ${option}, which would switch off libraries.pipIndexUrl. Keep one of them.`);
    } else if (URL_OPTIONS.includes(option) && !(isWord && /^https?:\/\//i.test(value))) {
      this.refuse(origin, `${option} must be an http(s) URL that the nodes can reach. List local wheels by path.`);
    } else if (FLAGS.includes(option) ? value === "" : [...URL_OPTIONS, ...VALUE_OPTIONS].includes(option) && isWord) {
      this.request.options.push(`${option} ${value}`.trim());
    } else {
      const allowed = [...URL_OPTIONS, ...VALUE_OPTIONS, ...FLAGS].join(", ");
      this.refuse(origin, `${JSON.stringify(given)} cannot be used so. Give one of these a line: -r, -c, ${allowed}.`);
    }
  }

  private readFile(shownAs: string, origin: Origin): void {
    const advice = adviceForProjectFile(shownAs);
    if (advice !== undefined) return this.refuse(origin, `${JSON.stringify(shownAs)} ${advice}`);
    const file = resolve(this.root, shownAs);
    const key = `${origin.isConstraint} ${file}`;
    if (this.seen.has(key)) return;
    if (this.seen.size === MAX_FILES) return this.refuse(origin, `includes more than ${MAX_FILES} files.`);
    this.seen.add(key);
    const text = readTextFile(file, { path: origin.path, shownAs, limitBytes: FILE_LIMIT_BYTES }, this.findings);
    let [parts, line] = [[] as string[], 0];
    [...(text ?? "").split(/\r\n|\r|\n/), ""].forEach((physical, index) => {
      if (parts.length === 0) line = index + 1;
      const part = physical.replace(/(^|\s)#.*/s, "").trimEnd();
      parts.push(part.replace(/\\$/, ""));
      if (part.endsWith("\\")) return;
      const logical = parts.join("").replace(/\s+/g, " ").trim();
      parts = [];
      if (logical !== "") this.readLine(logical, { ...origin, file: shownAs, line });
    });
  }

  private refuse({ path, file, line }: Origin, message: string, code: Code = "package-invalid"): void {
    this.findings.refuse(code, path, file === undefined ? message : `${file}, line ${line}: ${message}`);
  }
}
