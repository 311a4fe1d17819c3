import type { HttpMethods } from "@azure/core-rest-pipeline";
import { GATEWAY_URL_RULE, parseGatewayUrl } from "../../catalog/gateway";
import { parseJson } from "../../common/json";
import type { LiveCluster } from "../azure/arm";
import type { DesiredCluster } from "../desired";
import { LiveError, TransientError, ignoreStatus } from "../errors";
import { isTransient, noAnswer, retryAfter, send } from "../http";
import type { LiveContext } from "../context";
import { Ambari } from "./client";

const API = "/api/v1";

type GatewayLogin = DesiredCluster["gateway"];

/** Ambari's REST API behind the cluster's gateway. */
export class Gateway {
  private readonly authorization: string;

  constructor(
    private readonly url: URL,
    private readonly login: GatewayLogin,
    /** A password that was just set can take a while to reach the gateway. */
    private readonly passwordIsNew: boolean,
    private readonly context: LiveContext,
  ) {
    this.authorization = Buffer.from(`${login.username}:${login.password}`).toString("base64");
    context.hide([this.authorization]);
  }

  /** The `curl` command for a POST, which asks for the password. */
  curl(path: string, body: unknown): string {
    const options = `-u ${this.login.username} -H 'X-Requested-By: curl' -H 'Content-Type: text/plain'`;
    return `curl ${options} -d '${JSON.stringify(body)}' ${this.urlOf(API + path)}`;
  }

  private urlOf(path: string): string {
    return `${this.url.origin}${this.url.pathname.replace(/\/$/, "")}${path}`;
  }

  /** Reads JSON, through transient errors. */
  async get<T>(path: string): Promise<T> {
    const body = parseJson(await this.context.retry(() => this.request("GET", path)));
    if (typeof body === "object" && body !== null) return body as T;
    throw new LiveError("gateway-unreachable", `The server at ${this.url.origin} does not answer as Ambari does.`);
  }

  /** Sends one request to Ambari's API, and gives the text of the answer. */
  request(method: HttpMethods, path: string, body?: unknown, timeout?: number): Promise<string> {
    return this.send(method, API + path, body, timeout);
  }

  /** Reads a page of another service behind the gateway. */
  page(path: string): Promise<string> {
    return this.send("GET", path);
  }

  private async send(
    method: HttpMethods,
    path: string,
    body?: unknown,
    timeout = this.context.timing.request,
  ): Promise<string> {
    const server = `The gateway at ${this.url.origin}`;
    const response = await send({
      url: this.urlOf(path),
      method,
      // Ambari can refuse a body that is declared as JSON.
      headers: {
        authorization: `Basic ${this.authorization}`,
        "x-requested-by": "pulumi-hdinsight-spark",
        "content-type": "text/plain; charset=utf-8",
      },
      body: body === undefined ? undefined : JSON.stringify(body),
      timeout,
    }).catch((error: unknown) => {
      throw noAnswer(this.context, "gateway-unreachable", server, error);
    });

    const { status, bodyAsText } = response;
    if (status < 300) return bodyAsText ?? "";
    const { message } = (parseJson(bodyAsText) ?? {}) as { message?: string };
    const answer = `${status}${message ? `: ${this.context.quote(message)}` : "."}`;

    // Without Ambari's message, a 403 is the network's: a proxy, or a public address that is switched off.
    if (status === 403 && !message) throw new LiveError("gateway-unreachable", `${server} answered ${answer}`, status);
    if (status === 401 || status === 403) {
      const reason = `${server} refused the login of "${this.login.username}" with ${answer}`;
      const failure = new LiveError("gateway-login-refused", reason, status);
      throw this.passwordIsNew ? new TransientError(failure, "retry") : failure;
    }
    // Ambari answers 500 to a request that it finds wrong, and says why. The gateway's own errors have no message.
    if (isTransient(status) && !(status === 500 && message)) {
      const failure = new LiveError("gateway-unreachable", `${server} answered ${answer}`, status);
      throw new TransientError(failure, "retry", retryAfter(response));
    }
    throw new LiveError("ambari-refused", `Ambari answered ${method} ${path.split("?")[0]} with ${answer}`, status);
  }
}

/**
 * Makes contact with Ambari. Silence is given up on soon, since behind private link it is for good. A gateway that
 * answers with errors, as while the head nodes fail over, is waited for if it is `needed`.
 */
export async function reachAmbari(
  cluster: LiveCluster,
  login: GatewayLogin,
  { needed, passwordIsNew }: { needed: boolean; passwordIsNew: boolean },
  context: LiveContext,
): Promise<Ambari> {
  const gateway = new Gateway(gatewayUrl(login.url ?? cluster.gatewayUrl), login, passwordIsNew, context);
  const listing = await context.retry(() =>
    ignoreStatus([404], gateway.request("GET", "/clusters", undefined, context.timing.contact)).catch(
      (error: unknown) => {
        if (!(error instanceof TransientError)) throw error;
        const { status, serverCode } = error.failure;
        if (!needed && (serverCode === "ENOTFOUND" || serverCode === "ECONNREFUSED")) throw error.failure;
        const patient = status !== undefined && (needed || status === 401 || status === 403);
        throw patient ? error : new TransientError(error.failure, "contact", error.retryAfter);
      },
    ),
  );

  // The name in Ambari's paths is case-sensitive, and ARM's is not.
  const { items = [] } = (parseJson(listing) ?? {}) as { items?: { Clusters: { cluster_name: string } }[] };
  const names = items.map((item) => item.Clusters.cluster_name);
  return new Ambari(gateway, names.find((name) => name.toLowerCase() === cluster.name.toLowerCase()) ?? cluster.name);
}

function gatewayUrl(address: string | undefined): URL {
  if (address === undefined)
    throw new LiveError("gateway-unreachable", "Azure lists no HTTPS endpoint for the cluster.");
  const url = parseGatewayUrl(address);
  if (url !== undefined) return url;
  throw new LiveError("invalid-argument", `gateway.url must be ${GATEWAY_URL_RULE}: the password is sent there.`);
}
