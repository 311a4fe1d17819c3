import { keysOf, withChanges } from "../common/records";
import { warnOfOverrides } from "./ambari/config-groups";
import { observeConfiguration } from "./ambari/drift";
import { reachAmbari } from "./ambari/gateway";
import { OwnedSettings } from "./ambari/owned-settings";
import { Arm, type LiveCluster } from "./azure/arm";
import { hasSystemIdentity, observeDiskKey } from "./azure/keys";
import { observeMonitoring } from "./azure/monitoring";
import { isPersistedAs, ranUnlisted } from "./azure/scripts";
import { tagValue } from "./azure/tags";
import { observeWorkers } from "./azure/workers";
import type { Configuration } from "../ambari-config/changes";
import type { DesiredCluster } from "./desired";
import { hasCode } from "./errors";
import { sensitiveValues } from "./redact";
import { LiveContext } from "./context";
import type { LiveOptions } from "./options";

/** Stands for a password that somebody else has set, which is not ours to store. */
const CHANGED_PASSWORD = "(changed outside Pulumi)";

export async function observe(desired: DesiredCluster, options: LiveOptions): Promise<DesiredCluster | undefined> {
  const context = new LiveContext(options);
  context.hide(sensitiveValues(desired));
  const arm = await Arm.connect(desired, context);
  const cluster = await arm.find();
  if (cluster === undefined) return undefined;
  if (cluster.failure) {
    context.warn(cluster.failure.code, cluster.failure.reason);
    return desired;
  }

  // A script that was changed is left out like one that is gone: its new link or parameters may be secret.
  const persisted = await arm.scripts();
  const unlisted = await ranUnlisted(arm, desired, desired, persisted);
  const scripts = Object.entries(desired.scripts).filter(
    ([name, script]) => unlisted.has(name) || isPersistedAs(persisted.get(name), script, script),
  );
  const password = (await arm.gatewayLogin()).password ?? desired.gateway.password;
  const { systemIdentity, diskKey, monitoring: wanted, ...others } = desired;
  const monitoring = wanted && (await observeMonitoring(arm, wanted));

  return {
    ...others,
    ...(monitoring && { monitoring }),
    ...(systemIdentity && hasSystemIdentity(cluster) && { systemIdentity }),
    ...(diskKey && { diskKey: observeDiskKey(cluster, diskKey) }),
    ...(await observeSettings(cluster, { ...desired, gateway: { ...desired.gateway, password } }, context)),
    workers: observeWorkers(cluster, desired.workers),
    tags: withChanges(
      {},
      keysOf(desired.tags).map((name) => [name, tagValue(cluster.tags, name)]),
    ),
    gateway:
      password === desired.gateway.password ? desired.gateway : { ...desired.gateway, password: CHANGED_PASSWORD },
    scripts: Object.fromEntries(scripts),
    scriptOrder: desired.scriptOrder.filter((name) => scripts.some(([kept]) => kept === name)),
  };
}

async function observeSettings(
  cluster: LiveCluster,
  desired: DesiredCluster,
  context: LiveContext,
): Promise<Configuration | undefined> {
  try {
    const ambari = await reachAmbari(cluster, desired.gateway, { needed: false, passwordIsNew: false }, context);
    const owned = await OwnedSettings.read(ambari, desired.instance, context);
    await warnOfOverrides(ambari, desired, context);
    return await observeConfiguration(ambari, owned, desired);
  } catch (error) {
    if (!hasCode(error, "gateway-unreachable", "gateway-login-refused")) throw error;
    context.warn(error.code, `${error.reason} A setting that was changed by hand will not be found.`);
    return undefined;
  }
}
