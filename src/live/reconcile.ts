import { reachAmbari } from "./ambari/gateway";
import { SettingsRecord } from "./ambari/record";
import { Restarts } from "./ambari/restarts";
import { Settings } from "./ambari/settings";
import { Arm, type LiveCluster } from "./azure/arm";
import { Journal } from "./azure/journal";
import { applyDiskKey, applySystemIdentity } from "./azure/keys";
import { applyPassword } from "./azure/password";
import { Scripts } from "./azure/scripts";
import { grow, shrink } from "./azure/workers";
import { changedTypes, type Configuration, inCreateRequest } from "../ambari-config/changes";
import type { DesiredCluster } from "./desired";
import { hasCode, LiveError } from "./errors";
import { sensitiveValues } from "./redact";
import { Run } from "./run";
import type { Session } from "./session";

export async function reconcile(
  desired: DesiredCluster,
  previous: DesiredCluster | undefined,
  session: Session,
): Promise<void> {
  const last = previous?.instance === desired.instance ? previous : undefined;
  const known = last ?? desired;
  const applied = last === undefined || session.unfinished ? inCreateRequest(known) : last;

  const run = new Run(session);
  run.hide([desired, known].flatMap(sensitiveValues));
  const arm = await Arm.connect(desired, run);
  const cluster = await arm.idle();
  const journal = Journal.read(arm, cluster, run);

  // The gateway and the types are checked before anything slow is begun.
  const passwordIsNew = await applyPassword(arm, desired, known, run);
  const applySettings = await prepareSettings(cluster, desired, applied, passwordIsNew, run);
  const scripts = await Scripts.plan(arm, journal, desired, known, run);

  await journal.open(desired.tags, known.tags, scripts.claims());
  await applySystemIdentity(arm, desired, run);
  await applyDiskKey(arm, desired, run);
  await scripts.install();
  await grow(arm, desired.workers, run);
  await applySettings?.();
  await shrink(arm, desired.workers, run);
  await scripts.undoRemoved();
  await journal.close();
}

/** The step that writes settings and restarts services. Undefined if Ambari is out of reach and not needed. */
async function prepareSettings(
  cluster: LiveCluster,
  desired: DesiredCluster,
  applied: Configuration,
  passwordIsNew: boolean,
  run: Run,
): Promise<(() => Promise<void>) | undefined> {
  const changed = changedTypes(applied, desired);
  let ambari;
  try {
    ambari = await reachAmbari(cluster, desired.gateway, { needed: changed.length > 0, passwordIsNew }, run);
  } catch (error) {
    if (!hasCode(error, "gateway-unreachable")) throw error;
    if (changed.length > 0) {
      throw new LiveError(
        error.code,
        `${error.reason} The changes to ${changed.join(", ")} can only be made through Ambari. Run the update from a ` +
          "machine that reaches the cluster, or set gateway.url to an address that does, such as a private endpoint.",
      );
    }
    run.warn(error.code, `${error.reason} No setting has changed, so the update goes on without Ambari.`);
    return undefined;
  }

  const record = await SettingsRecord.read(ambari, desired.instance, run);
  const restarts = new Restarts(ambari, record, desired.stack, run);
  const settings = await Settings.open(ambari, record, desired, applied, run);
  return async () => {
    await restarts.awaitEarlier();
    await settings.apply(restarts);
    await restarts.settle(desired.restart);
  };
}
