import { createHash } from "node:crypto";
import type { AccessToken } from "@azure/identity";
import { LiveError, messageOf } from "../errors";
import { LiveContext } from "../context";
import type { LiveOptions } from "../options";
import { type Cloud, findCloud } from "./cloud";
import { createCredential, signInMethod } from "./credential";
import { type SignInSettings, resolveLogin } from "./provider-settings";

const RENEW_BEFORE_EXPIRY = 2 * 60_000;

/** Tokens last for the process, because an OIDC token that was good before a create has lapsed by its end. */
const tokens = new Map<string, AccessToken>();

/** A cloud, and tokens for its ARM. */
export class SignIn {
  private readonly key: string;

  private constructor(
    readonly cloud: Cloud,
    private readonly login: SignInSettings,
    private readonly context: LiveContext,
  ) {
    // The subscription picks an account in the Azure CLI, and means nothing to the other ways.
    const identity = signInMethod(login) === "the Azure CLI" ? login : { ...login, subscriptionId: undefined };
    this.key = createHash("sha256")
      .update(JSON.stringify([cloud, identity]))
      .digest("hex");
  }

  static async prepare(context: LiveContext, subscriptionId?: string): Promise<SignIn> {
    const { settings, env } = context.options;
    const login = resolveLogin({ ...settings, subscriptionId: subscriptionId ?? settings.subscriptionId }, env);
    context.hide([login.clientSecret, login.clientCertificatePassword, login.oidcToken, login.oidcRequestToken]);
    return new SignIn(await findCloud(login, context), login, context);
  }

  async token(): Promise<string> {
    const held = tokens.get(this.key);
    if (held === undefined || held.expiresOnTimestamp - Date.now() < RENEW_BEFORE_EXPIRY) return this.renew();
    this.context.hide([held.token]);
    return held.token;
  }

  /** Uses a new credential, since an old one would hand back the token that it has cached. */
  async renew(): Promise<string> {
    try {
      const credential = await createCredential(this.login, this.cloud.authority, this.context);
      const abortSignal = AbortSignal.timeout(this.context.timing.request);
      const token = await credential.getToken(`${this.cloud.audience}/.default`, { abortSignal });
      if (token === null) throw new Error("no token was given");
      tokens.set(this.key, token);
      this.context.hide([token.token]);
      return token.token;
    } catch (error) {
      if (error instanceof LiveError) throw error;
      throw new LiveError(
        "sign-in-failed",
        `Could not sign in to Azure with ${signInMethod(this.login)}: ${this.context.quote(messageOf(error))}`,
      );
    }
  }
}

export async function checkSignIn(options: LiveOptions): Promise<void> {
  await (await SignIn.prepare(new LiveContext(options))).renew();
}
