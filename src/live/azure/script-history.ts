import { parseJson } from "../../common/json";
import type { Ambari } from "../ambari/client";
import { ignoreStatus, LiveError } from "../errors";
import type { LiveContext } from "../context";
import { describeFailedTasks, tasksOf } from "../tasks";
import type { Arm, Listening, LiveScript } from "./arm";

export interface Execution extends LiveScript {
  readonly id: string;
  readonly status: string;
}

interface Listed {
  scriptExecutionId: string;
  name: string;
  uri: string;
  parameters?: string | null;
  roles?: string[];
  status?: string;
  startTime?: string;
}

/** The runs of the script with this name, the latest first. */
export async function executionsOf(arm: Arm, name: string): Promise<Execution[]> {
  const listed: Listed[] = [];
  // The client would round an id past 2^53, so the ids are taken from the text of each page.
  const options: Listening = {
    onResponse({ bodyAsText }) {
      const page = parseJson(bodyAsText?.replace(/("scriptExecutionId"\s*:\s*)(\d+)/g, '$1"$2"'));
      listed.push(...((page as { value?: Listed[] } | undefined)?.value ?? []));
    },
  };
  const pages = arm.client.scriptExecutionHistory.listByCluster(...arm.target, options).byPage();
  while (!(await pages.next()).done);

  const started = (execution: Listed): number => Date.parse(execution.startTime ?? "");
  return listed
    .filter((execution) => execution.name === name)
    .sort((a, b) => started(b) - started(a) || Number(BigInt(b.scriptExecutionId) - BigInt(a.scriptExecutionId)))
    .map(({ scriptExecutionId: id, uri, parameters, roles = [], status = "" }) => ({
      id,
      uri,
      parameters: parameters ?? "",
      roles,
      status,
    }));
}

export function hasFailed(execution: Execution | undefined): execution is Execution {
  return /fail/i.test(execution?.status ?? "");
}

/** The hosts on which a run failed, each with its logs, and with its last output if Ambari can be asked. */
export async function describeExecution(
  arm: Arm,
  ambari: Ambari | undefined,
  { id }: Execution,
  context: LiveContext,
): Promise<string> {
  const detail = await ignoreStatus([400, 404], arm.client.scriptActions.getExecutionDetail(...arm.target, id));
  const debug = detail?.debugInformation ?? "";
  // Azure passes on Ambari's tasks without their output.
  const requestId = tasksOf(parseJson(debug))[0]?.request_id;
  const whole =
    requestId === undefined
      ? undefined
      : await ambari?.requestTasks(requestId).catch((error: unknown) => {
          if (!(error instanceof LiveError)) throw error;
        });
  return (
    describeFailedTasks(whole, context) ||
    describeFailedTasks(parseJson(debug), context) ||
    `\n  Azure names no host${debug ? `: ${context.quote(debug)}` : "."} The logs are in /var/lib/ambari-agent/data on each node.`
  );
}
