import * as pulumi from "@pulumi/pulumi";
import type { Input } from "@pulumi/pulumi";
import * as z from "zod";
import { GATEWAY_URL_RULE, parseGatewayUrl } from "../../catalog/gateway";
import { GATEWAY_PASSWORD, GATEWAY_USER, type PasswordRules, SSH_PASSWORD, SSH_USER } from "../../catalog/naming";
import { brokenRules, type Checks } from "../checks";
import { CONFIGURATIONS_PATH, forEachRole, type ManagedCluster, type Subject } from "../description";
import { group, input, isTextInput, optionalText, text } from "../schema";

/** The cluster's HTTPS gateway. */
export interface GatewayArgs {
  /**
   * 2 to 20 letters, digits, hyphens and underscores. An edit replaces the cluster.
   * @default "admin"
   */
  username?: Input<string>;
  /**
   * At least 10 characters, with a digit, an upper-case letter, a lower-case letter and a symbol. It is kept secret.
   * An edit applies in place.
   */
  password: Input<string>;
  /**
   * Where the machine that runs Pulumi reaches Ambari, such as a private endpoint. An edit changes nothing on the
   * cluster.
   * @default the cluster's own endpoint
   */
  url?: Input<string>;
}

/** The nodes' Linux account. Give `publicKeys` or `password`. */
export interface SshArgs {
  /**
   * 2 to 64 letters, digits, hyphens and underscores, and not the gateway's user. An edit replaces the cluster.
   * @default "sshuser"
   */
  username?: Input<string>;
  /** Public keys in OpenSSH's format: the text, not a path. An edit replaces the cluster. */
  publicKeys?: Input<readonly Input<string>[]>;
  /** 6 to 72 characters, with a digit, an upper-case letter and a lower-case letter. An edit replaces the cluster. */
  password?: Input<string>;
}

const DEFAULT_GATEWAY_USER = "admin";
const DEFAULT_SSH_USER = "sshuser";

const PUBLIC_KEY = /^(ssh-rsa|ssh-ed25519|ecdsa-sha2-nistp\d+) AAAA[A-Za-z0-9+/]{40,}={0,2}( [^\r\n]*)?$/;

export const gateway: Subject<"gateway", ManagedCluster> = {
  schema: { gateway: group<GatewayArgs>({ username: optionalText, password: text, url: optionalText }) },

  check({ args, checks }) {
    checks.text("gateway.url", args.gateway?.url, (url) => {
      if (parseGatewayUrl(url) !== undefined) return;
      checks.refuse("invalid-argument", "gateway.url", `must be ${GATEWAY_URL_RULE}.`);
    });
  },

  describe({ args }) {
    const { username = DEFAULT_GATEWAY_USER, url } = args.gateway;
    const password = pulumi.secret(args.gateway.password);
    const login = { "restAuthCredential.username": username, "restAuthCredential.password": password };
    const configurations = { gateway: { "restAuthCredential.isEnabled": "true", ...login } };
    return {
      request: { properties: { minSupportedTlsVersion: "1.2", clusterDefinition: { configurations } } },
      createOnly: { "gateway.username": username },
      desired: { gateway: { username, password, url } },
      managed: Object.keys(login).map((key) => ({
        path: [...CONFIGURATIONS_PATH, "gateway", key],
        argument: key.replace("restAuthCredential", "gateway"),
      })),
    };
  },
};

/** The nodes' login, and Azure's rules for both logins of a new cluster. */
export const ssh: Subject<"ssh"> = {
  schema: {
    ssh: group<SshArgs>({
      username: optionalText,
      publicKeys: z.optional(
        input<string[]>(
          (value) => Array.isArray(value) && value.length > 0 && value.every(isTextInput),
          "a list of one or more public keys",
        ),
      ),
      password: optionalText,
    }),
  },

  check({ args: { gateway, ssh }, checks }) {
    const users = { gateway: gateway?.username ?? DEFAULT_GATEWAY_USER, ssh: ssh?.username ?? DEFAULT_SSH_USER };
    checks.name("gateway.username", gateway?.username, GATEWAY_USER);
    checks.name("ssh.username", ssh?.username, SSH_USER);
    for (const [login, user] of Object.entries(users)) {
      const path = `${login}.username`;
      const message = `${path} has a hyphen, which some of Microsoft's pages say Azure refuses.`;
      checks.when(user, (name) => String(name).includes("-") && checks.warn("username-disputed", message, { path }));
    }
    checks.when(users, (names) => {
      if (String(names.gateway).toLowerCase() !== String(names.ssh).toLowerCase()) return;
      checks.refuse("invalid-name", "ssh.username", "must differ from gateway.username.");
    });
    checkPassword("gateway.password", gateway?.password, GATEWAY_PASSWORD, users, checks);
    checkPassword("ssh.password", ssh?.password, SSH_PASSWORD, { ssh: users.ssh }, checks);
    if (ssh !== undefined) checkSsh(ssh, gateway?.password, checks);
  },

  describe({ args }) {
    const { username = DEFAULT_SSH_USER } = args.ssh;
    const password = args.ssh.password === undefined ? undefined : pulumi.secret(args.ssh.password);
    const keys =
      args.ssh.publicKeys &&
      pulumi.output(args.ssh.publicKeys).apply((all) => all.map((key) => String(key).trim()).sort());
    const publicKeys = keys?.apply((all) => all.map((certificateData) => ({ certificateData })));
    const linuxOperatingSystemProfile = { username, ...(publicKeys ? { sshProfile: { publicKeys } } : { password }) };
    return {
      roles: forEachRole(() => ({ osProfile: { linuxOperatingSystemProfile } })),
      createOnly: { "ssh.username": username, "ssh.publicKeys": keys, "ssh.password": password },
    };
  },
};

function checkPassword(
  path: string,
  password: Input<string> | undefined,
  { certain, disputed }: PasswordRules,
  users: Readonly<Record<string, Input<string>>>,
  checks: Checks,
): void {
  checks.text(path, password, (value) => {
    const broken = brokenRules(value, certain);
    if (broken !== "") return checks.refuse("invalid-password", path, `${broken}.`);
    const doubt = (rule: string): void =>
      checks.warn("password-disputed", `By some of Microsoft's pages, ${path} ${rule}. Azure may refuse it.`, { path });
    if (brokenRules(value, disputed) !== "") doubt(brokenRules(value, disputed));
    for (const [login, user] of Object.entries(users)) {
      checks.when(user, (name) => {
        if (sharesThreeCharacters(value, String(name)))
          doubt(`may not hold three characters in a row of ${login}.username`);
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
    checks.warn("password-disputed", "ssh.password equals gateway.password, which Azure may refuse.", {
      path: "ssh.password",
    });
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
    checks.warn("ssh-key-unproven", `${path} is not an RSA key, the only kind that HDInsight is known to take.`, {
      path,
    });
  }
}
