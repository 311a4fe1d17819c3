import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import type { LiveContext } from "../context";
import type { DesiredCluster } from "../desired";
import { ignoreStatus } from "../errors";
import type { Arm } from "./arm";

type Monitoring = NonNullable<DesiredCluster["monitoring"]>;

const PATH = "/extensions/azureMonitorAgent";

const status = z.object({ clusterMonitoringEnabled: z.boolean().nullish(), workspaceId: z.string().nullish() });

/** The workspace that the Azure Monitor agent sends to. Undefined while it is off, for which Azure answers 200 too. */
async function workspaceOf(arm: Arm): Promise<string | undefined> {
  const agent = status.safeParse((await ignoreStatus([404], arm.request("GET", PATH)))?.body).data;
  return agent?.clusterMonitoringEnabled ? (agent.workspaceId ?? "").toLowerCase() : undefined;
}

export async function observeMonitoring(arm: Arm, wanted: Monitoring): Promise<Monitoring | undefined> {
  const workspaceId = await workspaceOf(arm);
  if (workspaceId === undefined) return undefined;
  return workspaceId === wanted.workspaceId.toLowerCase() ? wanted : { ...wanted, workspaceId };
}

/** Turns the agent on or off. Azure does not show the key, so whether that has changed goes by `previous`. */
export async function applyMonitoring(
  arm: Arm,
  wanted: Monitoring | undefined,
  previous: Monitoring | undefined,
  context: LiveContext,
): Promise<void> {
  const target = wanted?.workspaceId.toLowerCase();
  const isReached = async (): Promise<boolean> => (await workspaceOf(arm)) === target;
  const isEdited = wanted && previous && !isDeepStrictEqual(wanted, previous);
  await arm.change(async () => {
    if (!isEdited && (await isReached())) return;
    const what = `the Azure Monitor agent ${wanted ? "on" : "off"}`;
    context.progress(`Turning ${what}`);
    await arm.operateAt(`turning ${what}`, wanted ? "PUT" : "DELETE", PATH, wanted);
    await arm.verify(what, isReached);
  });
}
