import type { Input } from "@pulumi/pulumi";
import { GATEWAY_URL_RULE, parseGatewayUrl } from "../../catalog/gateway";
import {
  DISPUTED_PASSWORD_SYMBOLS,
  GATEWAY_USER,
  PASSWORD,
  type Rule,
  SSH_PASSWORD,
  SSH_USER,
} from "../../catalog/naming";
import type { SparkClusterArgs, SshArgs } from "../args/cluster";
import { DEFAULTS } from "../defaults";
import { brokenRules, type Checks } from "./checks";

const PUBLIC_KEY = /^(ssh-rsa|ssh-ed25519|ecdsa-sha2-nistp\d+) AAAA[A-Za-z0-9+/]{40,}={0,2}( [^\r\n]*)?$/;

export function checkLogins({ gateway, ssh }: Partial<SparkClusterArgs>, checks: Checks): void {
  const users = { gateway: gateway?.username ?? DEFAULTS.gatewayUser, ssh: ssh?.username ?? DEFAULTS.sshUser };
  checks.name("gateway.username", gateway?.username, GATEWAY_USER);
  checks.name("ssh.username", ssh?.username, SSH_USER);
  checks.when(users, (names) => {
    if (String(names.gateway).toLowerCase() !== String(names.ssh).toLowerCase()) return;
    checks.refuse("invalid-name", "ssh.username", "must differ from gateway.username.");
  });
  checkPassword("gateway.password", gateway?.password, PASSWORD, users, checks);
  checkPassword("ssh.password", ssh?.password, SSH_PASSWORD, { ssh: users.ssh }, checks);
  checks.text("gateway.url", gateway?.url, (url) => {
    if (parseGatewayUrl(url) === undefined)
      checks.refuse("invalid-argument", "gateway.url", `must be ${GATEWAY_URL_RULE}.`);
  });
  if (ssh !== undefined) checkSsh(ssh, gateway?.password, checks);
}

function checkPassword(
  path: string,
  password: Input<string> | undefined,
  rules: readonly Rule[],
  users: Readonly<Record<string, Input<string>>>,
  checks: Checks,
): void {
  checks.text(path, password, (value) => {
    const broken = brokenRules(value, rules);
    if (broken !== "") checks.refuse("invalid-password", path, `${broken}.`);
    if (DISPUTED_PASSWORD_SYMBOLS.test(value)) {
      checks.warn(
        "password-disputed",
        `${path} holds one of ] . #, which some of Microsoft's pages say Azure refuses.`,
      );
    }
    for (const [login, user] of Object.entries(users)) {
      checks.when(user, (name, isSecret) => {
        if (!sharesThreeCharacters(value, String(name))) return;
        const shown = isSecret ? "" : ` ("${name}")`;
        checks.refuse("invalid-password", path, `may not hold three characters in a row of ${login}.username${shown}.`);
      });
    }
  });
}

function sharesThreeCharacters(password: string, user: string): boolean {
  const runs = Array.from({ length: user.length - 2 }, (_, start) => user.slice(start, start + 3));
  return runs.some((run) => password.toLowerCase().includes(run.toLowerCase()));
}

function checkSsh({ publicKeys, password }: SshArgs, gatewayPassword: Input<string> | undefined, checks: Checks): void {
  if ((publicKeys === undefined) === (password === undefined)) {
    checks.refuse("invalid-argument", "ssh", "must have either publicKeys or password.");
  }
  checks.when([password, gatewayPassword], ([ours, theirs]) => {
    if (ours === undefined || ours !== theirs) return;
    checks.warn("password-disputed", "ssh.password equals gateway.password, which Azure may refuse.");
  });
  if (publicKeys === undefined) return;
  checks.when(publicKeys, (keys: unknown) => {
    if (!Array.isArray(keys) || keys.length === 0) {
      return checks.refuse("invalid-argument", "ssh.publicKeys", "must be a list of one or more public keys.");
    }
    keys.forEach((key, index) => checkPublicKey(`ssh.publicKeys[${index}]`, String(key).trim(), checks));
  });
}

/** The text is never repeated: a private key is an easy thing to paste here. */
function checkPublicKey(path: string, key: string, checks: Checks): void {
  if (key.includes("PRIVATE KEY")) {
    checks.refuse("invalid-ssh-key", path, "is a private key. Give the text of the .pub file beside it.");
  } else if (!PUBLIC_KEY.test(key)) {
    checks.refuse(
      "invalid-ssh-key",
      path,
      'must be the one line of a .pub file, such as "ssh-rsa AAAA…", not its path.',
    );
  } else if (!key.startsWith("ssh-rsa ")) {
    checks.warn("ssh-key-unproven", `${path} is not an RSA key, the only kind that HDInsight is known to take.`);
  }
}
