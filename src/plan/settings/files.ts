import { resolve } from "node:path";
import type { Findings } from "../../diagnostics";
import { readTextFile } from "../../text";
import { suggestKey } from "./check";
import { parseProperties, trimAsSpark } from "./properties";
import { isPlainKey, type KnownSetting, type Setting, warnOfSetting } from "./setting";

const LIMIT_BYTES = 2 ** 20;

/** The wrong file has a dropped key on every line, and a few of them make the point. */
const DROPPED_LINES_NAMED = 20;

/** The options of `spark-submit` that stand for a key. */
const SUBMIT_FLAGS: Partial<Record<string, string>> = {
  "--archives": "spark.archives",
  "--deploy-mode": "spark.submit.deployMode",
  "--driver-class-path": "spark.driver.extraClassPath",
  "--driver-cores": "spark.driver.cores",
  "--driver-java-options": "spark.driver.extraJavaOptions",
  "--driver-library-path": "spark.driver.extraLibraryPath",
  "--driver-memory": "spark.driver.memory",
  "--exclude-packages": "spark.jars.excludes",
  "--executor-cores": "spark.executor.cores",
  "--executor-memory": "spark.executor.memory",
  "--files": "spark.files",
  "--jars": "spark.jars",
  "--master": "spark.master",
  "--name": "spark.app.name",
  "--num-executors": "spark.executor.instances",
  "--packages": "spark.jars.packages",
  "--py-files": "spark.submit.pyFiles",
  "--queue": "spark.yarn.queue",
  "--repositories": "spark.jars.repositories",
};

/** Reads a `spark-defaults.conf`, and names each line that does not mean what it seems to. */
export function readSettingsFile(
  file: string,
  { root, path }: { root: string; path: string },
  findings: Findings,
): Setting[] {
  const text = readTextFile(resolve(root, file), { path, shownAs: file, limitBytes: LIMIT_BYTES }, findings);
  if (text === undefined) return [];
  const properties = parseProperties(text);
  if (properties.length === 0)
    findings.warn("conf-empty", `${file} holds no setting.`, { path, fields: { source: file } });
  const settings: Setting[] = [];
  const lines = new Map<string, number>();
  let dropped = 0;
  for (const { key, value, line, malformed } of properties) {
    const source = `${file}:${line}`;
    if (malformed) {
      findings.refuse(
        "conf-syntax",
        path,
        `${source}: "\\u" needs four hexadecimal digits. Write a backslash as "\\\\".`,
      );
    } else if (!key.startsWith("spark.")) {
      if (++dropped <= DROPPED_LINES_NAMED)
        findings.warn("conf-dropped-key", `${source}: ${describeDropped(key, value)}`, { path, fields: { source } });
    } else if (!isPlainKey(key)) {
      findings.refuse("invalid-setting-key", path, `${source}: ${describeBadKey(key)}`);
    } else {
      const setting = { key, value: trimAsSpark(value), source, path, inFile: true };
      warnOfTraps(setting, lines.get(key), findings);
      lines.set(key, line);
      settings.push(setting);
    }
  }
  if (dropped > DROPPED_LINES_NAMED) {
    const more = dropped - DROPPED_LINES_NAMED;
    findings.warn("conf-dropped-key", `${file}: Spark drops ${more} more of its lines. Is it a spark-defaults.conf?`, {
      path,
      fields: { source: file },
    });
  }
  return settings;
}

/** A stray line may be the tail of a secret, so it is repeated only if it looks like a key. */
function describeDropped(key: string, value: string): string {
  if (key === "--conf" || Object.hasOwn(SUBMIT_FLAGS, key)) {
    const meant = key === "--conf" ? /^["']?(spark\.[\w.-]{1,200})=/.exec(value)?.[1] : SUBMIT_FLAGS[key];
    return `Spark drops ${key}, which is an option of spark-submit. Start the line with ${meant ?? "the key"} instead.`;
  }
  const rule = 'does not start with "spark."';
  if (/^[+-]{0,2}[A-Za-z]{2,20}(\.[\w-]{1,40}){1,12}$/.test(key))
    return `Spark drops ${key}, which ${rule}.${suggestKey(key)}`;
  return `Spark drops this line, which ${rule}. A comment starts with "#", and a value goes on after a final "\\".`;
}

function describeBadKey(key: string): string {
  const [, start = "", character = ""] = /^([^]*?)([^!-~]|[=:\\{}]|$)/u.exec(key) ?? [];
  const code = (character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0");
  const fault = character === "" ? "has no name after it" : `goes on with the character U+${code}`;
  return `the key ${start} ${fault}. A key is printable ASCII, and ends at a plain space, a tab or "=".`;
}

function warnOfTraps(setting: KnownSetting, earlierLine: number | undefined, findings: Findings): void {
  if (earlierLine !== undefined) {
    warnOfSetting(setting, "conf-duplicate-key", `is also on line ${earlierLine}. The last one wins.`, findings);
  }
  if (/(^|\s)#|#(\s|$)/.test(setting.value)) {
    const predicate = 'has a "#" in its value. It starts no comment there: move the comment to a line of its own.';
    warnOfSetting(setting, "conf-inline-comment", predicate, findings);
  }
  if (/^("[^"]*"|'[^']*'|“[^”]*”)$/.test(setting.value)) {
    warnOfSetting(
      setting,
      "conf-quoted-value",
      "has quotes around its value, and Spark keeps them. Remove them.",
      findings,
    );
  }
}
