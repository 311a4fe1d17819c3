import { constants, randomUUID, verify, X509Certificate } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { selfSigned } from "./certificate";
import { ok, type Request, route, type Routes, type Service } from "./http";
import { STORAGE_SUFFIX } from "./storage";
import { CLIENT_ID, CLIENT_SECRET, type Env, refuse, TENANT_ID, type World } from "./world";

const AUDIENCE = "https://management.core.windows.net/";
const FEDERATED_TOKEN = "sandbox.federated.token";
const ACTIONS_TOKEN = "sandbox-actions-request-token";
const TOKEN_SECONDS = 3599;

/** The document from which azure-native learns a cloud's addresses. */
export const metadataService: Service = {
  name: "metadata",
  handle: ({ origin }) =>
    ok({
      name: "Sandbox",
      resourceManager: `${origin}/`,
      authentication: { loginEndpoint: origin, audiences: [AUDIENCE], tenant: "common", identityProvider: "AAD" },
      suffixes: { storage: STORAGE_SUFFIX, keyVaultDns: "vault.azure.net" },
      microsoftGraphResourceId: `${origin}/graph/`,
    }),
  word: ({ status, code, detail }) => ({ status, body: { error: { code, message: detail } } }),
};

/** Microsoft Entra ID, for service principals of one tenant. */
export class Login implements Service {
  readonly name = "login";
  readonly secrets = new Map([[CLIENT_ID, CLIENT_SECRET]]);
  private readonly tokens = new Map<string, { expired: boolean }>();
  private certificate?: X509Certificate;

  private readonly routes: Routes<Request> = {
    "GET /*/v2.0/.well-known/openid-configuration": ({ origin }, tenant) =>
      ok({
        issuer: `${origin}/${tenant}/v2.0`,
        token_endpoint: `${origin}/${tenant}/oauth2/v2.0/token`,
        authorization_endpoint: `${origin}/${tenant}/oauth2/v2.0/authorize`,
        end_session_endpoint: `${origin}/${tenant}/oauth2/v2.0/logout`,
        jwks_uri: `${origin}/${tenant}/discovery/v2.0/keys`,
      }),
    "POST /*/oauth2/v2.0/token": (request, tenant) => {
      if (tenant !== TENANT_ID) refuse(400, "invalid_request", `AADSTS90002: Tenant '${tenant}' not found.`);
      this.checkGrant(new URLSearchParams(request.body), request.origin);
      return ok({ token_type: "Bearer", expires_in: TOKEN_SECONDS, access_token: this.issue() });
    },
    "GET /actions/id-token": ({ headers }) =>
      headers.authorization === `Bearer ${ACTIONS_TOKEN}`
        ? ok({ value: FEDERATED_TOKEN })
        : refuse(401, "invalid_request", "The request token is wrong."),
  };

  constructor(private readonly world: World) {}

  handle(request: Request) {
    return route(this.routes, request.method, request.path, request);
  }

  word: Service["word"] = ({ status, code, detail }) => ({ status, body: { error: code, error_description: detail } });

  issue(): string {
    const token = `sandbox-access-token-${randomUUID()}`;
    this.tokens.set(token, { expired: false });
    return token;
  }

  /** Refuses a call to ARM that lacks a live token. */
  authorize(request: Request): void {
    const token = this.tokens.get(request.headers.authorization?.replace(/^Bearer /, "") ?? "");
    if (!token) refuse(401, "InvalidAuthenticationToken", "The access token is invalid.");
    token.expired ||= Boolean(this.world.faults.take("expiredToken", request));
    if (token.expired) refuse(401, "ExpiredAuthenticationToken", "The access token has expired.");
  }

  /** The variables that replace the client secret with another way to sign in. */
  variables(way: "certificate" | "oidcToken" | "oidcFile" | "githubActions", origin: string): Env {
    const file = join(this.world.root, `login-${way}`);
    const oidc = { ARM_CLIENT_SECRET: undefined, ARM_USE_OIDC: "true" };
    switch (way) {
      case "certificate": {
        const { cert, key } = selfSigned("rsa");
        this.certificate = new X509Certificate(cert);
        writeFileSync(file, key + cert);
        return { ARM_CLIENT_SECRET: undefined, ARM_CLIENT_CERTIFICATE_PATH: file };
      }
      case "oidcToken":
        return { ...oidc, ARM_OIDC_TOKEN: FEDERATED_TOKEN };
      case "oidcFile":
        writeFileSync(file, FEDERATED_TOKEN);
        return { ...oidc, ARM_OIDC_TOKEN_FILE_PATH: file };
      case "githubActions":
        return {
          ...oidc,
          ACTIONS_ID_TOKEN_REQUEST_URL: `${origin}/actions/id-token?api-version=2.0`,
          ACTIONS_ID_TOKEN_REQUEST_TOKEN: ACTIONS_TOKEN,
        };
    }
  }

  private checkGrant(form: URLSearchParams, origin: string): void {
    const client = form.get("client_id") ?? "";
    if (form.get("grant_type") !== "client_credentials") {
      refuse(400, "unsupported_grant_type", "AADSTS70003: The app requested an unsupported grant type.");
    }
    if (!this.secrets.has(client)) {
      refuse(400, "unauthorized_client", `AADSTS700016: Application with identifier '${client}' was not found.`);
    }
    const resource = form.get("scope")?.match(/(\S+?)\/+\.default/)?.[1];
    if (`${resource}/` !== AUDIENCE && resource !== origin) {
      refuse(400, "invalid_resource", `AADSTS500011: The resource principal named ${resource} was not found.`);
    }
    const assertion = form.get("client_assertion");
    if (assertion === null && form.get("client_secret") !== this.secrets.get(client)) {
      refuse(401, "invalid_client", "AADSTS7000215: Invalid client secret provided.");
    }
    if (assertion !== null && assertion !== FEDERATED_TOKEN && !this.signedByCertificate(assertion)) {
      refuse(401, "invalid_client", "AADSTS700027: The client assertion is not valid for this application.");
    }
  }

  private signedByCertificate(jwt: string): boolean {
    const [header, claims, signature] = jwt.split(".");
    if (!this.certificate || !signature) return false;
    const padding = Buffer.from(header, "base64url").includes('"PS256"') ? constants.RSA_PKCS1_PSS_PADDING : undefined;
    const key = { key: this.certificate.publicKey, padding };
    return verify("sha256", Buffer.from(`${header}.${claims}`), key, Buffer.from(signature, "base64url"));
  }
}
