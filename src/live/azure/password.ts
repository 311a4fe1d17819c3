import type { DesiredCluster } from "../desired";
import type { LiveContext } from "../context";
import type { Arm } from "./arm";

/** Sets the gateway's password if it has another, and says whether it did. If Azure does not tell, it goes by `previous`. */
export async function applyPassword(
  arm: Arm,
  desired: DesiredCluster,
  previous: DesiredCluster,
  context: LiveContext,
): Promise<boolean> {
  const { username: userName, password } = desired.gateway;
  const isSet = async (assumed?: string): Promise<boolean> =>
    ((await arm.gatewayLogin()).password ?? assumed) === password;
  const last = context.options.unfinished ? undefined : previous.gateway.password;
  if (await isSet(last)) return false;

  context.progress("Changing the gateway password");
  await arm.change(async () => {
    if (await isSet(last)) return;
    const login = { isCredentialEnabled: true, userName, password };
    await arm.operate("the change of the gateway password", (options) =>
      arm.client.clusters.beginUpdateGatewaySettings(...arm.target, login, options),
    );
  });
  await arm.verify("the new gateway password", () => isSet(password));
  return true;
}
