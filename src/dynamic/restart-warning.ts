import { impactOfEdit } from "../ambari-config/changes";
import { describeRestarts, type Impact, OPEN_NOTEBOOKS, restartsOf } from "../ambari-config/impact";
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
  const warning = warningOf(impactOfEdit(toDesired(olds), toDesired(news)), news.restart, pending);
  // Format 1 did not store what was deferred.
  const hasBacklog = olds.format === 1 && olds.restart === "deferred" && news.restart === "automatic";
  if (!hasBacklog || warning?.code === "services-restart") return warning;
  return { code: "services-restart", path: "restart", message: "This update makes any restart that was deferred." };
}

export function warningOf(
  impact: Impact,
  restart: ReconcilerInputs["restart"],
  pending: readonly string[] = [],
): Warning | undefined {
  const services = restartsOf(impact, restart === "deferred" ? [] : pending);
  const about = { path: "restart", fields: { services } };
  if (services.length === 0) {
    const changes = impact.clients.length + impact.servers.length > 0;
    return changes ? { code: "clients-updated", message: `This update stops no server. ${OPEN_NOTEBOOKS}` } : undefined;
  }
  if (restart === "deferred") {
    const message = `These keep their old settings until they are restarted: ${listed(services)}.`;
    return { code: "restart-deferred", message, ...about };
  }
  const message = `This update restarts ${describeRestarts(services)}. ${OPEN_NOTEBOOKS} restart: "deferred" puts the restart off.`;
  return { code: "services-restart", message, ...about };
}
