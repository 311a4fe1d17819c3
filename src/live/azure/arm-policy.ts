import type { PipelinePolicy, PipelineRequest, PipelineResponse, SendRequest } from "@azure/core-rest-pipeline";
import { parseJson } from "../../common/json";
import { LiveError, TransientError } from "../errors";
import { isTransient, noAnswer, retryAfter } from "../http";
import type { LiveContext } from "../context";
import type { SignIn } from "./sign-in";

export interface ArmError {
  code?: string;
  message?: string;
}

/** Azure's code and message, fit to be shown. */
export function describeArmError({ code, message }: ArmError, context: LiveContext): string {
  return context.quote([code, message].filter(Boolean).join(": ") || "no reason was given");
}

/**
 * Signs requests, and turns every failure into a `LiveError` or a `TransientError`. Reads are tried again here. Writes
 * are left to their callers, which first look whether the last try took effect; the client's own retries would not.
 */
export function armPolicy(signIn: SignIn, context: LiveContext): PipelinePolicy {
  async function exchange(request: PipelineRequest, next: SendRequest, token: string): Promise<PipelineResponse> {
    request.headers.set("authorization", `Bearer ${token}`);
    request.timeout = context.timing.request;
    return next(request).catch((error: unknown) => {
      throw noAnswer(context, "azure-unreachable", `Azure Resource Manager at ${new URL(request.url).host}`, error);
    });
  }

  async function attempt(request: PipelineRequest, next: SendRequest): Promise<PipelineResponse> {
    let response = await exchange(request, next, await signIn.token());
    if (response.status === 401) response = await exchange(request, next, await signIn.renew());
    if (response.status >= 400) throw refusal(request, response, context);
    return response;
  }

  return {
    name: "hdinsightSparkPolicy",
    sendRequest: (request, next) =>
      request.method === "GET" ? context.retry(() => attempt(request, next)) : attempt(request, next),
  };
}

function refusal(request: PipelineRequest, response: PipelineResponse, context: LiveContext): Error {
  // HDInsight's errors are bare, and ARM's are wrapped.
  const body = (parseJson(response.bodyAsText) ?? {}) as ArmError & { error?: ArmError };
  const error = body.error ?? body;
  const { status } = response;
  const route = new URL(request.url).pathname.replace(/^.*\/providers\/Microsoft\.HDInsight\//i, "");
  const reason = `Azure answered ${request.method} ${route} with ${status}: ${describeArmError(error, context)}`;
  const failure = new LiveError(status === 403 ? "azure-forbidden" : "azure-refused", reason, status, error.code);

  if (isBusy(status, error)) return new TransientError(failure, "operation", retryAfter(response));
  const roleMayArrive = status === 403 && error.code === "AuthorizationFailed";
  const tokenExpired = status === 401 && error.code === "ExpiredAuthenticationToken";
  if (isTransient(status) || roleMayArrive || tokenExpired)
    return new TransientError(failure, "retry", retryAfter(response));
  return failure;
}

/** How HDInsight refuses a second operation is not documented: 409 is usual, and 400 has been reported. */
function isBusy(status: number, { code = "", message = "" }: ArmError): boolean {
  if (status === 409) return !/locked|quota|disabled/i.test(code);
  return status === 400 && /another operation|in progress|not in (a |the )?running state/i.test(message);
}
