import { looksLikeCredential } from "../../common/credentials";

/** What the engine puts in place of a secret, with or without `--show-secrets`. */
export const SECRET = "[secret]";

/** Hides each word that holds a credential, such as a signed link. */
export function maskWords(text: string): string {
  return text.replace(/\S+/g, (word) => (looksLikeCredential("", word) ? SECRET : word));
}
