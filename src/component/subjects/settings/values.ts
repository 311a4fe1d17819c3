import * as pulumi from "@pulumi/pulumi";
import { looksLikeCredential } from "../../../common/credentials";
import type { Findings } from "../../../diagnostics";
import { mapInput } from "../../inputs";
import type { Settings } from ".";

/** Ambari renders what it writes as a Jinja template. */
const TEMPLATE = /\{[{%#]/;

/** For a value that has no way of escaping: it must be one line, and no template. */
export function checkLiteral(path: string, value: string, findings: Findings): void {
  if (/[\r\n]/.test(value)) {
    findings.refuse("unsafe-value", path, "holds a line break, which would start another setting. Take it out.");
  }
  checkNoTemplate(path, value, findings);
}

/** For the text of a whole file. Ambari's agent empties the file, and then fails, on a character outside ASCII. */
export function checkFileText(path: string, value: string, findings: Findings): void {
  checkNoTemplate(path, value, findings);
  const line = value.split("\n").findIndex((each) => /\P{ASCII}/u.test(each)) + 1;
  if (line === 0) return;
  const message = `holds a character outside ASCII in line ${line}, which Ambari cannot write to a file.`;
  findings.refuse("unsafe-value", path, `${message} Take it out, or for a variable use sparkEnv.`);
}

function checkNoTemplate(path: string, value: string, findings: Findings): void {
  if (!TEMPLATE.test(value)) return;
  findings.refuse("unsafe-value", path, "holds {{, {% or {#, which Ambari would evaluate as a template. Take it out.");
}

/** A setting as the text that Ambari gets. It is secret if its value is, or if it looks like a credential. */
export function render(key: string, value: Settings[string], format: (text: string) => string): pulumi.Input<string> {
  return mapInput<string | number | boolean | bigint, string>(value, (resolved) => {
    const text = String(resolved);
    return looksLikeCredential(key, text) ? pulumi.secret(format(text)) : format(text);
  });
}

export function checkKey(path: string, key: string, pattern: RegExp, allowed: string, findings: Findings): void {
  if (!pattern.test(key)) findings.refuse("invalid-name", path, `is not a valid key. It must be ${allowed}.`);
}

export const CLASS_PATH_KEYS = ["spark.driver.extraClassPath", "spark.executor.extraClassPath"];

/** The user's own entries come first. */
export function joinPaths(own: string, staged: readonly string[]): string {
  return [...new Set([...own.split(":"), ...staged])].filter((entry) => entry !== "").join(":");
}
