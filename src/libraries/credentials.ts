const SIGNS = [
  // A user with no password is a token, unless it is the "git@" of an SSH address.
  /(?<!ssh):\/\/[^/\s]*@/i,
  /:\/\/[^/\s:]*:[^/\s]*@/,
  /[?&][\w-]*(sig|signature|token|key|password)=/i,
  // Where conda channels carry their token.
  /\/t\/[\w-]{16,}\//,
];

/** Whether text holds a URL with a login or a signature in it. */
export function holdsCredential(text: string): boolean {
  return SIGNS.some((sign) => sign.test(text));
}
