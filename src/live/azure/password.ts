import type { DesiredCluster } from "../desired";
import type { Run } from "../run";
import type { Arm } from "./arm";

/** Sets the gateway's password if it has another, and says whether it did. If Azure does not tell, it goes by `known`. */
export async function applyPassword(
  arm: Arm,
  desired: DesiredCluster,
  known: DesiredCluster,
  run: Run,
): Promise<boolean> {
  const { username: userName, password } = desired.gateway;
  const isSet = async (assumed?: string): Promise<boolean> => ((await arm.gatewayPassword()) ?? assumed) === password;
  const last = run.session.unfinished ? undefined : known.gateway.password;
  if (await isSet(last)) return false;

  run.progress("Changing the gateway password");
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
