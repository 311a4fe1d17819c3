// Acts on the cluster by the ways that a user or the reconciler would.
import { randomUUID } from "node:crypto";
import type { Properties } from "../../src/live/ambari/client";
import type { LiveScript } from "../../src/live/azure/arm";
import { applySystemIdentity } from "../../src/live/azure/keys";
import { applyPassword } from "../../src/live/azure/password";
import { execute } from "../../src/live/azure/script-actions";
import { LiveError, messageOf, TransientError } from "../../src/live/errors";
import { GATEWAY_USER, newPassword } from "./cluster";
import type { BusyAnswer, NodeReport, Results } from "./evidence";
import type { LiveCluster } from "./live-cluster";
import { tasksOf } from "./readings";

export const HIDDEN_TAG = "hidden-verify";
export const LONGEST_SCRIPT_NAME = 64;

const reportUri = (storageUri: string): string => `${storageUri}/verify-report.json`;
const onHeads = (uri: string, parameters: string): LiveScript => ({ uri, parameters, roles: ["headnode"] });

/** Gives the value that the key-value store hands back. */
export async function storeAndRead(cluster: LiveCluster): Promise<string> {
  const { gateway } = await cluster.ambari();
  await cluster.run.retry(() => gateway.request("POST", "/persist", { verify: "stored" }));
  return cluster.run.retry(() => gateway.request("GET", "/persist/verify"));
}

/** The request names no library and no size: all of that must come from the cluster's own settings. */
export async function runJob(cluster: LiveCluster, storageUri: string, executors: number): Promise<true> {
  const body = JSON.stringify({ file: `${storageUri}/job.py`, args: [reportUri(storageUri), String(executors)] });
  const { id } = await cluster.json<{ id: number }>("/livy/batches", { method: "POST", body });
  const state = await cluster.run.waitFor("the job", "restart", async () => {
    const batch = await cluster.json<{ state: string }>(`/livy/batches/${id}/state`);
    return ["success", "dead", "killed", "error"].find((end) => end === batch.state);
  });
  if (state === "success") return true;
  const { log } = await cluster.json<{ log: string[] }>(`/livy/batches/${id}/log?size=8`);
  throw new Error(`The batch ended as "${state}": ${log.join(" ")}`);
}

export async function probeNodes(cluster: LiveCluster, link: string, storageUri: string): Promise<NodeReport[]> {
  const ambari = await cluster.ambari();
  const known = new Set((await ambari.requests()).map(({ id }) => id));
  const script = { uri: link, parameters: `report ${reportUri(storageUri)}`, roles: ["headnode", "workernode"] };
  await execute({ arm: cluster.arm, ambari }, "verify-report", script, false, cluster.run);
  const requests = (await ambari.requests()).filter(({ id }) => !known.has(id));
  const tasks = (await Promise.all(requests.map(({ id }) => tasksOf(ambari, id)))).flat();
  const nodes = tasks.flatMap(({ host_name, stdout = "" }) => {
    const lines = [...stdout.matchAll(/^verify (\w+)=(.*)$/gm)].map(([, name, value]) => [name, value]);
    return lines.length === 0 ? [] : [{ host: host_name.split(".")[0], ...Object.fromEntries(lines) }];
  });
  if (nodes.length === 0) throw new Error("Ambari shows none of the probe's output.");
  return nodes;
}

/** Runs a script that fails, and asks for a second operation meanwhile. */
export async function failScript(cluster: LiveCluster, link: string): Promise<Results["failingScript"]> {
  const { arm, run } = cluster;
  let hasEnded = false;
  const failing = execute({ arm, ambari: await cluster.ambari() }, "verify-fail", onHeads(link, "fail"), false, run)
    .then(() => "The script was reported as a success.", messageOf)
    .finally(() => (hasEnded = true));
  await run.poll("the script to start", "lag", async () => {
    const { properties } = await arm.client.clusters.get(...arm.target);
    return hasEnded || properties?.clusterState !== "Running" || undefined;
  });
  const busy: BusyAnswer = await arm.client.clusters
    .beginResize(...arm.target, "workernode", { targetInstanceCount: 2 })
    .then(
      () => ({ isWaitedOut: false }),
      (error: unknown) =>
        error instanceof TransientError
          ? { status: error.failure.status, isWaitedOut: error.deadline === "operation" }
          : { status: error instanceof LiveError ? error.status : undefined, isWaitedOut: false },
    );
  return { error: run.redact(await failing), busy };
}

export async function runLongName({ arm, run }: LiveCluster, link: string): Promise<true> {
  const name = `verify-${randomUUID()}`.padEnd(LONGEST_SCRIPT_NAME, "x");
  await execute({ arm }, name, onHeads(link, "nothing"), true, run);
  return true;
}

/** Sends one hidden tag alone, and gives the tags that the cluster then has. */
export async function patchTags({ arm }: LiveCluster): Promise<Properties> {
  await arm.change(() => arm.client.clusters.update(...arm.target, { tags: { [HIDDEN_TAG]: "yes" } }));
  return (await arm.idle()).tags;
}

export async function addIdentity({ arm, address, run }: LiveCluster): Promise<true> {
  await applySystemIdentity(arm, { ...address, systemIdentity: true }, run);
  return true;
}

export async function useDisputedSymbols(cluster: LiveCluster): Promise<true> {
  const withPassword = (password: string) => ({ ...cluster.address, gateway: { username: GATEWAY_USER, password } });
  const password = newPassword("].#");
  cluster.run.hide([password]);
  await applyPassword(cluster.arm, withPassword(password), withPassword(cluster.password), cluster.run);
  cluster.password = password;
  await cluster.ambari();
  return true;
}
