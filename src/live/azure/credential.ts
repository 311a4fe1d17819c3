import { readFile } from "node:fs/promises";
import {
  AzureCliCredential,
  ClientAssertionCredential,
  ClientCertificateCredential,
  ClientSecretCredential,
  DefaultAzureCredential,
  ManagedIdentityCredential,
  type TokenCredential,
} from "@azure/identity";
import { parseJson } from "../../common/json";
import { LiveError } from "../errors";
import { send } from "../http";
import type { LiveContext } from "../context";
import { toPem } from "./certificate";
import { describeSetting, type SignInSettings, type SettingName } from "./provider-settings";

export type SignInMethod =
  | "the default Azure credential"
  | "a client certificate"
  | "a client secret"
  | "OIDC"
  | "a managed identity"
  | "the Azure CLI";

/** azure-native's order. The first way that is configured is the only one tried. */
export function signInMethod(login: SignInSettings): SignInMethod {
  if (login.useDefaultAzureCredential === "true") return "the default Azure credential";
  if (login.clientCertificatePath !== undefined) return "a client certificate";
  if (login.clientSecret !== undefined) return "a client secret";
  if (login.useOidc === "true") return "OIDC";
  if (login.useMsi === "true") return "a managed identity";
  return "the Azure CLI";
}

export async function createCredential(
  login: SignInSettings,
  authorityHost: string,
  context: LiveContext,
): Promise<TokenCredential> {
  const options = { authorityHost, disableInstanceDiscovery: login.disableInstanceDiscovery === "true" };
  const application = (): [string, string] => [required(login, "tenantId"), required(login, "clientId")];

  switch (signInMethod(login)) {
    case "the default Azure credential":
      return new DefaultAzureCredential(options);
    case "a client certificate": {
      const file = await readNamedFile(login, "clientCertificatePath");
      const certificate = await toPem(file, login.clientCertificatePassword);
      return new ClientCertificateCredential(...application(), { certificate }, options);
    }
    case "a client secret":
      return new ClientSecretCredential(...application(), required(login, "clientSecret"), options);
    case "OIDC": {
      const [tenant, client] = application();
      const assertion = await oidcToken(login, context);
      context.hide([assertion]);
      return new ClientAssertionCredential(tenant, client, () => Promise.resolve(assertion), options);
    }
    case "a managed identity":
      return new ManagedIdentityCredential(login.clientId === undefined ? {} : { clientId: login.clientId });
    case "the Azure CLI":
      // The CLI takes a subscription or a tenant, never both.
      return new AzureCliCredential(
        login.subscriptionId === undefined ? { tenantId: login.tenantId } : { subscription: login.subscriptionId },
      );
  }
}

function required(login: SignInSettings, name: SettingName): string {
  const value = login[name];
  if (value !== undefined) return value;
  throw new LiveError("sign-in-settings", `To sign in with ${signInMethod(login)}, set ${describeSetting(name)}.`);
}

async function readNamedFile(login: SignInSettings, name: SettingName): Promise<Buffer> {
  const path = required(login, name);
  return readFile(path).catch(({ code }: NodeJS.ErrnoException) => {
    throw new LiveError("sign-in-settings", `${describeSetting(name)} is "${path}", which cannot be read (${code}).`);
  });
}

async function oidcToken(login: SignInSettings, context: LiveContext): Promise<string> {
  if (login.oidcToken !== undefined) return login.oidcToken;
  if (login.oidcTokenFilePath !== undefined) {
    const file = await readNamedFile(login, "oidcTokenFilePath");
    // A token is ASCII, so this undoes a byte order mark, UTF-16 and a closing line break.
    const token = file.toString("latin1").replace(/[^!-~]/g, "");
    if (token !== "") return token;
    throw new LiveError("sign-in-settings", `The file in ${describeSetting("oidcTokenFilePath")} is empty.`);
  }
  if (login.oidcRequestUrl === undefined) {
    throw new LiveError(
      "sign-in-settings",
      `To sign in with OIDC, set ${describeSetting("oidcToken")}, ${describeSetting("oidcTokenFilePath")} or ` +
        `${describeSetting("oidcRequestUrl")}. A job in GitHub Actions needs the permission "id-token: write".`,
    );
  }
  const url = new URL(login.oidcRequestUrl);
  url.searchParams.set("audience", login.oidcAudience ?? "api://AzureADTokenExchange");
  const headers = { accept: "application/json", authorization: `Bearer ${required(login, "oidcRequestToken")}` };
  const response = await send({ url: url.href, headers, timeout: context.timing.request });
  const token = (parseJson(response.bodyAsText) as { value?: string } | undefined)?.value;
  if (!token) throw new Error(`${url.host} answered ${response.status} without an OIDC token`);
  return token;
}
