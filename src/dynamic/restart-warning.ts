import { impactOfEdit } from "../ambari-config/changes";
import { describeRestarts, OPEN_NOTEBOOKS, restartsOf } from "../ambari-config/impact";
import { listed } from "../common/words";
import type { Warning } from "../diagnostics";
import type { ReconcilerInputs } from "./inputs";
import { toDesired } from "./lines";

/** What the people who use the cluster will notice of an update. `pending` is what earlier updates have left. */
export function restartWarning(
  olds: ReconcilerInputs,
  news: ReconcilerInputs,
  pending: readonly string[] = [],
): Warning | undefined {
  const impact = impactOfEdit(toDesired(olds), toDesired(news));
  const isDeferred = news.restart === "deferred";
  const services = restartsOf(impact, isDeferred ? [] : pending);
  const about = { path: "restart", fields: { services } };
  if (isDeferred && services.length > 0) {
    const message = `These keep their old settings until they are restarted: ${listed(services)}.`;
    return { code: "restart-deferred", message, ...about };
  }
  if (services.length > 0) {
    const message = `This update restarts ${describeRestarts(services)}. ${OPEN_NOTEBOOKS} restart: "deferred" puts the restart off.`;
    return { code: "services-restart", message, ...about };
  }
  // Format 1 did not store what was deferred.
  if (!isDeferred && olds.restart === "deferred" && olds.format === 1) {
    return { code: "services-restart", message: "This update makes any restart that was deferred.", ...about };
  }
  if (impact.clients.length === 0) return undefined;
  return { code: "clients-updated", message: `This update stops no server. ${OPEN_NOTEBOOKS}` };
}
