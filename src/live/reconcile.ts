import type { Ambari } from "./ambari/client";
import { warnOfOverrides } from "./ambari/config-groups";
import { reachAmbari } from "./ambari/gateway";
import { OwnedSettings } from "./ambari/owned-settings";
import { applyDrainingQueues } from "./ambari/queues";
import { Restarts } from "./ambari/restarts";
import { SettingsWriter } from "./ambari/settings";
import { Arm, type LiveCluster } from "./azure/arm";
import { PendingChanges } from "./azure/pending-changes";
import { applyDiskKey, applySystemIdentity } from "./azure/keys";
import { applyMonitoring } from "./azure/monitoring";
import { applyPassword } from "./azure/password";
import { Scripts } from "./azure/scripts";
import { checkWorkerSize, grow, shrink } from "./azure/workers";
import { changedTypes, type Configuration, impactOfEdit, inCreateRequest } from "../ambari-config/changes";
import { combine } from "../ambari-config/impact";
import { THRIFT_CONF } from "../ambari-config/types";
import type { DesiredCluster } from "./desired";
import { hasCode, LiveError } from "./errors";
import { sensitiveValues } from "./redact";
import { LiveContext } from "./context";
import type { LiveOptions, Outcome } from "./options";

export async function reconcile(
  desired: DesiredCluster,
  stored: DesiredCluster | undefined,
  options: LiveOptions,
): Promise<Outcome> {
  const isFirstRun = stored?.instance !== desired.instance;
  const previous = isFirstRun ? desired : stored;
  const applied = isFirstRun || options.unfinished ? inCreateRequest(previous) : previous;

  const context = new LiveContext(options);
  context.hide([desired, previous].flatMap(sensitiveValues));
  const arm = await Arm.connect(desired, context);
  const cluster = await arm.idle();
  checkWorkerSize(cluster, desired);
  const pending = PendingChanges.read(arm, cluster, context);

  // The gateway and the types are checked before anything slow is begun.
  const passwordIsNew = await applyPassword(arm, desired, previous, context);
  const settings = await prepareSettings(cluster, desired, applied, { passwordIsNew, isFirstRun }, context);
  const scripts = await Scripts.plan(arm, pending, desired, previous, context);

  const hadMonitoring = isFirstRun ? undefined : previous.monitoring;
  if (desired.monitoring && !hadMonitoring) pending.monitoring = true;

  await pending.open(desired.tags, previous.tags, scripts.claims());
  await applySystemIdentity(arm, desired, context);
  await applyDiskKey(arm, desired, context);
  await scripts.install(settings?.ambari);
  await grow(arm, desired.workers, context);
  const pendingRestarts = (await settings?.apply()) ?? options.pendingRestarts ?? [];
  await shrink(arm, desired.workers, context);
  await scripts.undoRemoved(settings?.ambari);
  // An agent that the program never asked for is somebody else's.
  if (desired.monitoring || hadMonitoring || pending.monitoring)
    await applyMonitoring(arm, desired.monitoring, hadMonitoring, context);
  await pending.close();
  return { pendingRestarts };
}

/** The step that writes settings and restarts services. Undefined if Ambari is out of reach and not needed. */
async function prepareSettings(
  cluster: LiveCluster,
  desired: DesiredCluster,
  applied: Configuration,
  { passwordIsNew, isFirstRun }: { passwordIsNew: boolean; isFirstRun: boolean },
  context: LiveContext,
): Promise<{ ambari: Ambari; apply(): Promise<string[]> } | undefined> {
  const changed = changedTypes(applied, desired);
  let ambari;
  try {
    ambari = await reachAmbari(cluster, desired.gateway, { needed: changed.length > 0, passwordIsNew }, context);
  } catch (error) {
    if (!hasCode(error, "gateway-unreachable")) throw error;
    // An upgrade alone must not need a gateway that the stack has so far done without.
    if (context.options.isUpgrade && changed.join() === THRIFT_CONF) {
      const next = "An update with --refresh from a machine that reaches it gives the Thrift servers the libraries.";
      context.warn(error.code, `${error.reason} ${next}`);
      return undefined;
    }
    if (changed.length > 0) {
      throw new LiveError(
        error.code,
        `${error.reason} The changes to ${changed.join(", ")} can only be made through Ambari. Run the update from a ` +
          "machine that reaches the cluster, or set gateway.url to an address that does, such as a private endpoint.",
      );
    }
    context.warn(error.code, `${error.reason} No setting has changed, so the update goes on without Ambari.`);
    return undefined;
  }

  const owned = await OwnedSettings.read(ambari, desired.instance, context);
  const restarts = new Restarts(ambari, owned, desired.stack, context);
  const settings = await SettingsWriter.open(ambari, owned, desired, applied, context);
  const { unfinished, pendingRestarts = [] } = context.options;
  // After a create or a run that failed, nobody can tell ahead what is left to restart.
  const isOpenEnded =
    isFirstRun || unfinished === true || context.options.isAnnounced === true || owned.entries.baseline !== undefined;
  const announced = [...impactOfEdit(applied, desired).servers, ...pendingRestarts, ...owned.entries.owed];
  const isAnnounced = (service: string): boolean =>
    isOpenEnded ||
    combine([{ servers: [...announced, service], clients: [] }]).servers.every((each) => announced.includes(each));
  return {
    ambari,
    async apply() {
      await restarts.awaitEarlier();
      await warnOfOverrides(ambari, desired, context);
      return applyDrainingQueues({ ambari, owned, context }, desired, async (configuration) => {
        const repairs = await settings.apply(configuration, restarts);
        return restarts.finish(
          desired.restart,
          repairs.servers.filter((service) => !isAnnounced(service)),
        );
      });
    },
  };
}
