import { parseJson } from "../../src/common/json";
import { reachAmbari } from "../../src/live/ambari/gateway";
import type { Ambari } from "../../src/live/ambari/client";
import { Arm } from "../../src/live/azure/arm";
import type { DesiredCluster } from "../../src/live/desired";
import { LiveError, TransientError } from "../../src/live/errors";
import { isTransient, noAnswer, type HttpRequest, send } from "../../src/live/http";
import type { LiveContext } from "../../src/live/context";
import { GATEWAY_USER } from "./cluster";

/** The cluster under trial, through the reconciler's own clients. */
export class LiveCluster {
  private constructor(
    readonly arm: Arm,
    /** As much of a desired state as the clients read. */
    readonly address: DesiredCluster,
    readonly run: LiveContext,
    /** The gateway's password, which the edit changes. */
    public password: string,
  ) {}

  static async connect(resourceId: string, password: string, run: LiveContext): Promise<LiveCluster> {
    const lookup = await Arm.connect({ resourceId, instance: "" }, run);
    const { properties } = await lookup.client.clusters.get(...lookup.target);
    const address = { resourceId, instance: properties?.clusterId ?? "" } as DesiredCluster;
    return new LiveCluster(await Arm.connect(address, run), address, run, password);
  }

  async ambari(): Promise<Ambari> {
    const login = { username: GATEWAY_USER, password: this.password };
    return reachAmbari(await this.arm.idle(), login, { needed: true, passwordIsNew: true }, this.run);
  }

  /** One call through the gateway to something other than Ambari. */
  async call(
    path: string,
    request: Pick<HttpRequest, "method" | "body"> = {},
  ): Promise<{ status: number; text: string }> {
    const login = Buffer.from(`${GATEWAY_USER}:${this.password}`).toString("base64");
    this.run.hide([login]);
    const { status, bodyAsText } = await send({
      ...request,
      url: `${(await this.arm.idle()).gatewayUrl}${path}`,
      headers: { authorization: `Basic ${login}`, "x-requested-by": "verify", "content-type": "application/json" },
      timeout: this.run.timing.request,
    }).catch((error: unknown) => {
      throw noAnswer(this.run, "gateway-unreachable", "The gateway", error);
    });
    return { status, text: bodyAsText ?? "" };
  }

  /** Tries again while a service starts after its restart. */
  async json<T>(path: string, request?: Pick<HttpRequest, "method" | "body">): Promise<T> {
    return this.run.retry(async () => {
      const { status, text } = await this.call(path, request);
      const body = parseJson(text);
      if (status < 300 && body !== undefined) return body as T;
      const failure = new LiveError("gateway-unreachable", `${path} answered ${status}: ${text.slice(0, 200)}`, status);
      throw isTransient(status) ? new TransientError(failure, "retry") : failure;
    });
  }
}
