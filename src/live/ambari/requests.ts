import type { LiveContext } from "../context";
import type { Ambari } from "./client";

const ENDED = ["COMPLETED", "FAILED", "TIMEDOUT", "ABORTED", "SKIPPED_FAILED"];

/** Waits for the end of an Ambari request, and gives its status. It shows FAILED while other tasks still run. */
export async function awaitRequest(ambari: Ambari, id: number, what: string, context: LiveContext): Promise<string> {
  return context.waitFor(what, "restart", async () => {
    const { status, tasks } = await ambari.requestStatus(id);
    return [status, ...tasks].every((each) => ENDED.includes(each)) ? status : undefined;
  });
}

/** Waits for the requests that are still going on and whose note begins with `prefix`. */
export async function awaitRequests(ambari: Ambari, prefix: string, what: string, context: LiveContext): Promise<void> {
  for (const { id, request_status, request_context, progress_percent = 100 } of await ambari.requests()) {
    const hasEnded = ENDED.includes(request_status) && progress_percent >= 100;
    if (request_context?.startsWith(prefix) && !hasEnded) await awaitRequest(ambari, id, what, context);
  }
}
