import * as pulumi from "@pulumi/pulumi";
import type { Findings } from "../../diagnostics";
import { looksLikeCredential } from "../../common/credentials";
import type { Settings } from "../args/cluster";
import { map } from "../inputs";

/** Ambari renders what it writes as a Jinja template. */
const TEMPLATE = /\{[{%#]/;

/** For a value that has no way of escaping: it must be one line, and no template. */
export function checkLiteral(path: string, value: string, findings: Findings): void {
  if (/[\r\n]/.test(value)) {
    findings.refuse("unsafe-value", path, "holds a line break, which would start another setting. Take it out.");
  }
  checkNoTemplate(path, value, findings);
}

export function checkNoTemplate(path: string, value: string, findings: Findings): void {
  if (!TEMPLATE.test(value)) return;
  findings.refuse("unsafe-value", path, "holds {{, {% or {#, which Ambari would evaluate as a template. Take it out.");
}

/** A setting as the text that Ambari gets. It is secret if its value is, or if it looks like a credential. */
export function render(key: string, value: Settings[string], format: (text: string) => string): pulumi.Input<string> {
  return map<string | number | boolean | bigint, string>(value, (resolved) => {
    const text = String(resolved);
    return looksLikeCredential(key, text) ? pulumi.secret(format(text)) : format(text);
  });
}

/** One word for a POSIX shell. Each brace ends a quote, so that no two characters can open a template. */
export function shellWord(text: string): string {
  return /^[\w./:=@%+,-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`).replace(/\{(?=[{%#])/g, "{''")}'`;
}

export function checkKey(path: string, key: string, pattern: RegExp, allowed: string, findings: Findings): void {
  if (!pattern.test(key)) findings.refuse("invalid-name", path, `is not a valid key. It must be ${allowed}.`);
}
