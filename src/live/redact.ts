import { looksLikeCredential } from "../common/credentials";
import type { DesiredCluster } from "./desired";

const HIDDEN = "[hidden]";
const LINK_QUERY = /(:\/\/[^\s?"']{1,2048})\?[^\s"']+/g;
const SIGNATURE = /\bsig=[^\s&"']+/gi;
const WEB_TOKEN = /\beyJ[\w-]+\.[\w-]+\.[\w-]*/g;

/** Hiding every `true` and `4096` would garble a message and protect nothing. */
const SHORTEST_HIDDEN_VALUE = 8;
const SWITCH_OR_COUNT = /^(true|false|\d{1,3})$/i;

/** The values in a desired state that no message may repeat. */
export function sensitiveValues({ gateway, settings, additions, scripts, monitoring }: DesiredCluster): string[] {
  const entries = Object.values(settings).flatMap((values) => Object.entries(values));
  const added = Object.values(additions).flatMap((values) => Object.values(values));
  const texts = [
    ...entries.map(([, value]) => value),
    ...added.flatMap((text) => [text, ...text.split(/[\s="']+/)]),
    ...Object.values(scripts).map((script) => script.parameters),
  ];
  return [
    gateway.password,
    ...(monitoring ? [monitoring.primaryKey] : []),
    ...entries
      .filter(([key, value]) => looksLikeCredential(key, value) && !SWITCH_OR_COUNT.test(value))
      .map(([, value]) => value),
    ...texts.filter((text) => text.length >= SHORTEST_HIDDEN_VALUE),
  ];
}

/** Makes text from a server or a script fit to be shown. */
export function redact(text: string, secrets: Iterable<string>): string {
  const spellings = [...secrets].filter(Boolean).flatMap((secret) => [secret, JSON.stringify(secret).slice(1, -1)]);
  return spellings
    .sort((a, b) => b.length - a.length)
    .reduce((rest, secret) => rest.replaceAll(secret, HIDDEN), text)
    .replace(LINK_QUERY, `$1?${HIDDEN}`)
    .replace(SIGNATURE, `sig=${HIDDEN}`)
    .replace(WEB_TOKEN, HIDDEN);
}
