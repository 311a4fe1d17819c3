import { looksLikeCredential } from "../../common/credentials";
import { type Fields, text } from "./fields";

const MAX_NAME_LENGTH = 120;
const MAX_SECRETS = 200;

/** A shorter value, such as `true`, is part of too many names to be a secret. */
const MIN_SECRET_LENGTH = 6;

/** What moves a cursor, starts a line or turns the direction of writing. */
const CONTROL = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

/** Reads names, the only text that is kept of a log. A name may be a whole query, with a password in it. */
export class Names {
  private readonly secrets: string[] = [];

  learnSecrets(properties: Fields): void {
    for (const [key, given] of Object.entries(properties)) {
      const value = text(given).slice(0, 256);
      if (value.length < MIN_SECRET_LENGTH || this.secrets.length === MAX_SECRETS) continue;
      if (looksLikeCredential(key.slice(0, 256), value)) this.secrets.push(value);
    }
  }

  read(value: unknown): string | undefined {
    const start = text(value).slice(0, 4096);
    if (start === "") return undefined;
    if (looksLikeCredential("name", start) || this.secrets.some((secret) => start.includes(secret))) return "[secret]";
    const name = start.replace(/[\t\r\n]+/g, " ").replace(CONTROL, "\ufffd");
    return name.length > MAX_NAME_LENGTH ? `${[...name].slice(0, MAX_NAME_LENGTH - 3).join("")}...` : name;
  }
}
