/** These are matched against a key in lower case, with a dot between its words. */
const CREDENTIAL_WORD =
  /pass(word|wd|phrase)|secret|token(?!iz)|credential|connection\.?string|(^|\.)(pwd|pass|sas|jaas)(\.|$)|(account|access|api|app|private|shared|primary|secondary|storage|subscription|license|encryption|master)\.?key(\.|$)|\.key$/;

/** A key with such a word can also be about a credential, without holding one. */
const ABOUT_A_CREDENTIAL =
  /\.(enabled?|file|path|provider|type|class|impl|endpoint|interval|ratio|timeout|lifetime|length|wait|mechanism)$/;

const URL_WITH_PASSWORD = /:\/\/[^\s/:@]{0,256}:[^\s/@]{1,4096}@/;

const CREDENTIAL_URLS = [
  URL_WITH_PASSWORD,
  // A user with no password is a token, unless it is the "git@" of an SSH address.
  /(?<!ssh):\/\/[^/\s]*@/i,
  /[?&][\w-]*(sig|signature|token|key|password)=/i,
  // Where conda channels carry their token.
  /\/t\/[\w-]{16,}\//,
];

/** Of URLs these take only the surest forms: in a setting, `abfss://container@account` is no login. */
const CREDENTIAL_VALUES = [
  URL_WITH_PASSWORD,
  /(pass(word|wd|phrase)|pwd|secret|token|(account|access|api|secret)[._-]?key|signature)["']?\s{0,8}[=:]\s{0,8}\S/i,
  /(^|[?&;])sig=/i,
  /^jdbc:oracle:\w+:[^\s/@]{1,256}\/[^\s@]{1,256}@/i,
  /-----BEGIN [A-Z ]{0,32}PRIVATE KEY/,
];

/** The arguments that take keys, links or free settings, any of which may be a credential. */
const OPEN_ARGUMENT = /key|url|uri|conf|env|metrics|override|parameters/i;

/** Whether the address of a package or an index has a login or a signature in it. */
export function holdsCredential(text: string): boolean {
  return CREDENTIAL_URLS.some((sign) => sign.test(text));
}

/** Whether a message must not repeat the value of the argument at `path`, whatever it looks like. */
export function mayBeSecret(path: string): boolean {
  return OPEN_ARGUMENT.test(path) || CREDENTIAL_WORD.test(path.toLowerCase());
}

/** Whether a setting of any Ambari type seems to hold a password, a key, a token or a signed link. */
export function looksLikeCredential(key: string, value?: string): boolean {
  if (value !== undefined && CREDENTIAL_VALUES.some((pattern) => pattern.test(value))) return true;
  const words = key
    .replace(/([a-z\d])([A-Z])/g, "$1.$2")
    .toLowerCase()
    .replace(/[_-]/g, ".")
    // Azure's storage keys end in the account that they are for.
    .replace(/(fs\.azure\.account\..{1,80})\.[a-z\d]{1,24}\.(dfs|blob)\.core\.[a-z.]{1,40}$/, "$1");
  return CREDENTIAL_WORD.test(words) && !ABOUT_A_CREDENTIAL.test(words);
}
