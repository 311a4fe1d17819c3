// The three things that can be done to one script action. Each is safe to repeat.
import { unescape } from "node:querystring";
import type { Ambari } from "../ambari/client";
import { hasCode, LiveError, ignoreStatus } from "../errors";
import type { LiveContext } from "../context";
import type { Arm, LiveScript } from "./arm";
import { describeExecution, executionsOf, hasFailed } from "./script-history";

/** Takes a script off the persisted list. The nodes keep what it did. */
export async function demote(arm: Arm, name: string): Promise<void> {
  await arm.change(async () => {
    if ((await arm.scripts()).has(name))
      await ignoreStatus([404], arm.client.scriptActions.delete(...arm.target, name));
  });
}

/**
 * Puts a script that has run before at the end of the persisted list, without running it. False if Azure's history
 * has no such run or will not promote it.
 */
export async function promote(arm: Arm, name: string, script: LiveScript): Promise<boolean> {
  const earlier = (await executionsOf(arm, name)).find(
    (execution) =>
      execution.status === "Succeeded" && sameLink(execution.uri, script.uri) && sameCall(execution, script),
  );
  if (earlier === undefined) return false;
  await demote(arm, name);
  await arm.change(async () => {
    if ((await arm.scripts()).has(name)) return;
    await ignoreStatus([400, 404], arm.client.scriptExecutionHistory.promote(...arm.target, earlier.id));
  });
  return (await arm.scripts()).has(name);
}

/** Runs a script on the live nodes. Azure refuses a name that is persisted. */
export async function execute(
  { arm, ambari }: { arm: Arm; ambari?: Ambari },
  name: string,
  script: LiveScript,
  persist: boolean,
  context: LiveContext,
): Promise<void> {
  const { uri, parameters, roles } = script;
  const body = { scriptActions: [{ name, uri, parameters, roles: [...roles] }], persistOnSuccess: persist };
  const isPersisted = async (): Promise<boolean> => persist && (await arm.scripts()).has(name);

  let failure: LiveError | undefined;
  try {
    await arm.change(async () => {
      if (await isPersisted()) return;
      await arm.operate(`the script "${name}"`, (options) =>
        arm.client.clusters.beginExecuteScriptActions(...arm.target, body, options),
      );
    });
    if (await isPersisted()) return;
  } catch (error) {
    if (hasCode(error, "azure-refused")) {
      throw new LiveError(
        error.code,
        `The script "${name}" could not be run. ${error.reason}`,
        error.status,
        error.serverCode,
      );
    }
    if (!hasCode(error, "operation-failed")) throw error;
    failure = error;
  }

  // An operation can end well although its script did not.
  const [latest] = await executionsOf(arm, name);
  if (hasFailed(latest)) {
    const reason = failure?.reason ?? `The script "${name}" failed.`;
    throw new LiveError("script-failed", `${reason}${await describeExecution(arm, ambari, latest, context)}\n`);
  }
  if (failure) throw failure;
  if (persist && runsOnWorkers(script)) await arm.verify(`the script "${name}" as persisted`, isPersisted);
}

/** Persisting is for new workers, and Microsoft does not say that Azure lists a script that is not for them. */
export function runsOnWorkers({ roles }: LiveScript): boolean {
  return roles.some((role) => role.toLowerCase() === "workernode");
}

/** Whether two links differ at most in their escapes and in the order of their parameters. */
export function sameLink(a: string, b: string): boolean {
  const plain = (link: string): string => unescape(link).split(/[?&]/).sort().join("&");
  return plain(a) === plain(b);
}

/** Whether two scripts have the same parameters and roles. */
export function sameCall(a: LiveScript, b: LiveScript): boolean {
  const roles = (script: LiveScript): string =>
    [...new Set(script.roles.map((role) => role.toLowerCase()))].sort().join();
  return a.parameters === b.parameters && roles(a) === roles(b);
}
