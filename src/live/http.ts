import {
  createDefaultHttpClient,
  createHttpHeaders,
  createPipelineFromOptions,
  createPipelineRequest,
  type HttpMethods,
  type PipelineResponse,
} from "@azure/core-rest-pipeline";
import { isLoopback } from "../catalog/gateway";
import type { Code } from "../diagnostics";
import { LiveError, messageOf, TransientError } from "./errors";
import type { LiveContext } from "./context";

export interface HttpRequest {
  readonly url: string;
  readonly method?: HttpMethods;
  readonly headers?: Record<string, string>;
  readonly body?: string;
  readonly timeout: number;
}

const client = createDefaultHttpClient();

/** Sends one request, through the proxy that the environment names. Plain HTTP is for this machine alone. */
export function send({ headers, ...request }: HttpRequest): Promise<PipelineResponse> {
  const pipeline = createPipelineFromOptions({});
  pipeline.removePolicy({ phase: "Retry" });
  pipeline.removePolicy({ name: "redirectPolicy" });
  const allowInsecureConnection = isLoopback(new URL(request.url));
  return pipeline.sendRequest(
    client,
    createPipelineRequest({ ...request, headers: createHttpHeaders(headers), allowInsecureConnection }),
  );
}

export function isTransient(status: number): boolean {
  return [408, 429, 500, 502, 503, 504].includes(status);
}

/** The pause that an answer asks for, in milliseconds. */
export function retryAfter(response: PipelineResponse): number {
  const header = response.headers.get("retry-after") ?? "";
  return Number(header) * 1000 || Date.parse(header) - Date.now() || 0;
}

/** What to throw for a request that got no answer. An untrusted certificate is the one cause that does not pass. */
export function noAnswer(context: LiveContext, code: Code, server: string, error: unknown): Error {
  const { name, code: cause = "" } = error as NodeJS.ErrnoException;
  const detail = name === "AbortError" ? "the request timed out" : messageOf(error) || cause;
  const reason = `${server} did not answer: ${context.quote(detail)}`;
  return /CERT|SELF_SIGNED|UNABLE_TO_VERIFY/.test(cause)
    ? new LiveError(code, `${reason} To trust a private authority, name its certificate in NODE_EXTRA_CA_CERTS.`)
    : new TransientError(new LiveError(code, reason, undefined, cause), "retry");
}
