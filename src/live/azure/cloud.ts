import { exec } from "node:child_process";
import { promisify } from "node:util";
import { cloudNamed } from "../../catalog/clouds";
import { parseJson } from "../../common/json";
import { LiveError, TransientError } from "../errors";
import { isTransient, noAnswer, retryAfter, send } from "../http";
import type { LiveContext } from "../context";
import { signInMethod } from "./credential";
import { describeSetting, type SignInSettings } from "./provider-settings";

/** The addresses of one Azure cloud, without a closing slash. */
export interface Cloud {
  readonly resourceManager: string;
  readonly authority: string;
  /** What a token for ARM is asked for. */
  readonly audience: string;
}

interface Metadata {
  resourceManager?: string;
  authentication?: { loginEndpoint?: string; audiences?: string[] };
}

/** Finds ARM and the login as azure-native does: by `metadataHost`, by `environment`, or from the Azure CLI. */
export async function findCloud(login: SignInSettings, context: LiveContext): Promise<Cloud> {
  if (login.metadataHost !== undefined) return describedBy(login.metadataHost, context);
  const name = login.environment ?? (signInMethod(login) === "the Azure CLI" ? await cliCloud(context) : undefined);
  const cloud = cloudNamed(name ?? "public");
  if (cloud === undefined) {
    throw new LiveError(
      "sign-in-settings",
      `"${name}" is not a known Azure cloud. Set ${describeSetting("environment")} to public, usgovernment or china, ` +
        `or set ${describeSetting("metadataHost")}.`,
    );
  }
  const { resourceManager, authority } = cloud;
  return { resourceManager, authority, audience: resourceManager };
}

/** Undefined if the CLI cannot say, which the request for a token then explains. */
async function cliCloud(context: LiveContext): Promise<string | undefined> {
  const options = { env: context.options.env, timeout: context.timing.request };
  const shown = await promisify(exec)("az account show --output json", options).catch(() => undefined);
  return (parseJson(shown?.stdout) as { environmentName?: string } | undefined)?.environmentName;
}

async function describedBy(host: string, context: LiveContext): Promise<Cloud> {
  const base = trimSlash(host.includes("://") ? host : `https://${host}`);
  const unusable = (why: string): LiveError =>
    new LiveError("sign-in-settings", `${describeSetting("metadataHost")} is "${context.redact(host)}", which ${why}.`);
  if (!URL.canParse(base)) throw unusable("is not a host name");

  const response = await context.retry(async () => {
    const url = `${base}/metadata/endpoints?api-version=2022-09-01`;
    const answer = await send({ url, timeout: context.timing.request }).catch((error: unknown) => {
      throw noAnswer(context, "azure-unreachable", `The metadata host ${new URL(base).host}`, error);
    });
    if (!isTransient(answer.status)) return answer;
    throw new TransientError(unusable(`answered ${answer.status}`), "retry", retryAfter(answer));
  }, "contact");

  const { resourceManager, authentication } = (parseJson(response.bodyAsText) ?? {}) as Metadata;
  if (!resourceManager || !authentication?.loginEndpoint) {
    throw unusable(`answered ${response.status} without the addresses of ARM and the login`);
  }
  return {
    resourceManager: trimSlash(resourceManager),
    authority: trimSlash(authentication.loginEndpoint),
    audience: trimSlash(authentication.audiences?.[0] ?? resourceManager),
  };
}

function trimSlash(url: string): string {
  return url.replace(/\/$/, "");
}
