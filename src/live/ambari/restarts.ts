import { combine, type Impact, impactOf, NO_IMPACT } from "../../ambari-config/impact";
import { CAPACITY_SCHEDULER } from "../../ambari-config/queues";
import { CLIENTS, isKnownService, partName, servicesReading, YARN_QUEUES } from "../../ambari-config/services";
import { groupBy } from "../../common/lists";
import { getOwn } from "../../common/records";
import { listed } from "../../common/words";
import type { LiveContext } from "../context";
import type { DesiredCluster } from "../desired";
import { hasCode, LiveError } from "../errors";
import { describeFailedTasks } from "../tasks";
import type { Ambari, HostComponent } from "./client";
import type { Baseline, OwnedSettings } from "./owned-settings";
import { awaitRequest, awaitRequests } from "./requests";
import { isStoppedOnPurpose, nextBatch, obstacleTo } from "./restart-order";

const NOTE = "Restart for Pulumi stack";
const HOSTS_NAMED = 8;

/**
 * Makes our writes take effect: restarts the servers that read what has changed, and rewrites the clients' files. What
 * is still to do is kept on the cluster, so it outlasts a run that is interrupted.
 */
export class Restarts {
  constructor(
    private readonly ambari: Ambari,
    private readonly owned: OwnedSettings,
    private readonly stack: string,
    private readonly context: LiveContext,
  ) {}

  /** Waits for a restart of ours that is still going on. Its end would clear the marks that a new write sets. */
  async awaitEarlier(): Promise<void> {
    if (this.hasWork()) await awaitRequests(this.ambari, NOTE, "an earlier restart", this.context);
  }

  /** Notes in the record, for the caller to save, that these keys of `type` are about to be written. */
  async expect(type: string, keys: readonly string[]): Promise<void> {
    const baseline = this.owned.entries.baseline ?? {
      tags: Object.fromEntries(await this.ambari.currentTags()),
      stale: servicesOf((await this.ambari.components()).filter(({ isStale }) => isStale)),
      written: [],
      impacts: {},
    };
    const earlier = baseline.written.includes(type) ? impactIn(baseline, type) : NO_IMPACT;
    this.owned.entries.baseline = {
      ...baseline,
      written: [...new Set([...baseline.written, type])],
      impacts: { ...baseline.impacts, [type]: combine([earlier, impactOf(type, keys)]) },
    };
  }

  /**
   * Gives the services that are left with old settings.
   *
   * @param unannounced Services whose restart no preview has shown. If one is due, all is put off.
   */
  async finish(mode: DesiredCluster["restart"], unannounced: readonly string[] = []): Promise<string[]> {
    const { entries } = this.owned;
    if (entries.baseline) {
      const owed = { servers: entries.owed, clients: entries.owedClients };
      const { servers, clients } = combine([owed, await this.impactSince(entries.baseline)]);
      Object.assign(entries, { owed: servers, owedClients: clients, baseline: undefined });
      await this.owned.save();
    }
    if (!this.hasWork()) return [];

    if (mode === "deferred" || unannounced.length > 0) {
      // The clients wait too: their new files could ask for more than the old servers give.
      const servers = this.due(await this.ambari.components()).filter(({ isClient }) => !isClient);
      if (servers.length > 0) return this.defer(servers, mode);
    }
    const left = await this.restart(mode);
    if (entries.owed.includes(YARN_QUEUES)) await this.refreshQueues();
    Object.assign(entries, { owed: [], owedClients: [], skipped: left.due.map(idOf) });
    await this.owned.save();
    if (left.due.length > 0) this.warnOfSkipped(left);
    return [...new Set(left.due.map((each) => (each.isClient ? CLIENTS : partName(each.service, each.name))))];
  }

  private hasWork(): boolean {
    const { owed, owedClients, skipped } = this.owned.entries;
    return owed.length + owedClients.length + skipped.length > 0;
  }

  /** The components that still have old settings of ours. */
  private due(all: readonly HostComponent[], attempted: ReadonlySet<string> = new Set()): HostComponent[] {
    const { owed, owedClients } = this.owned.entries;
    const skipped = new Set(this.owned.entries.skipped);
    return all.filter((each) => {
      const isOurs =
        skipped.has(idOf(each)) ||
        owed.includes(each.service) ||
        (each.isClient ? owedClients.includes(each.service) : owed.includes(partName(each.service, each.name)));
      // A restart that was cancelled halfway leaves a server down, whatever its mark says.
      const needsIt = each.isStale || (attempted.has(idOf(each)) && !each.isClient && !each.isRunning);
      return isOurs && needsIt && !isStoppedOnPurpose(each);
    });
  }

  private defer(servers: readonly HostComponent[], mode: DesiredCluster["restart"]): string[] {
    const { owed } = this.owned.entries;
    const names = servers.map(({ service, name }) => (owed.includes(service) ? service : partName(service, name)));
    const services = [...new Set(names)];
    const next =
      mode === "deferred"
        ? "Do that in Ambari, or run an update with restarts no longer deferred."
        : "This update took back an edit made in Ambari, and its preview showed no such restart. The next update makes it.";
    this.context.warn("restart-deferred", `The new settings take effect when ${services.join(", ")} restart. ${next}`, {
      services,
    });
    return services;
  }

  /**
   * Ambari says that a service is stale, and not why. To the known impact of our writes comes any other service that
   * has turned stale since the baseline, unless somebody else's edit accounts for it.
   */
  private async impactSince(baseline: Baseline): Promise<Impact> {
    const changed = [...(await this.ambari.currentTags())]
      .filter(([type, tag]) => getOwn(baseline.tags, type) !== tag)
      .map(([type]) => type);
    const ours = changed.filter((type) => baseline.written.includes(type));
    if (ours.length === 0) return NO_IMPACT;
    const wide = ours.filter((type) => impactIn(baseline, type).servers.includes(ownerOf(type)));
    const explained = [...baseline.stale, ...changed.filter((type) => !wide.includes(type)).flatMap(servicesReading)];

    let all: HostComponent[] = [];
    const unmarked = (): string[] => ours.filter((type) => !isMarked(type, all, explained));
    await this.context.poll("Ambari to mark the services that need a restart", "lag", async () => {
      all = await this.ambari.components();
      return unmarked().length === 0 || undefined;
    });
    if (unmarked().length > 0) {
      this.context.warn(
        "restart-not-asked",
        `Ambari asks for no restart after the change to ${unmarked().join(", ")}. If a service goes on with the old ` +
          "values, restart it in Ambari.",
      );
    }
    const stale = wide.length > 0 ? servicesOf(all.filter(({ isStale }) => isStale)) : [];
    const others = stale.filter((service) => !explained.includes(service));
    return combine([...ours.map((type) => impactIn(baseline, type)), { servers: others, clients: others }]);
  }

  /** Lists the components anew ahead of each request, since hosts come and go meanwhile. */
  private async restart(mode: DesiredCluster["restart"]): Promise<Listing> {
    const [attempted, restarted] = [new Set<string>(), new Set<string>()];
    const round = async (): Promise<Listing | undefined> => {
      await this.awaitEarlier();
      const all = await this.ambari.components();
      const due = this.due(all, attempted).filter((each) => !restarted.has(idOf(each)));
      const ready = due.filter((each) => (mode === "automatic" || each.isClient) && !obstacleTo(each, all));
      const batch = nextBatch(await this.ambari.withActiveNameNode(ready), all);
      if (batch.length === 0) return { due, all };
      for (const each of batch) attempted.add(idOf(each));
      try {
        await this.request(batch);
        for (const each of batch) restarted.add(idOf(each));
      } catch (error) {
        if (!hasCode(error, "restart-failed", "ambari-refused") || !(await this.hasDropout(batch))) throw error;
      }
      return undefined;
    };
    for (;;) {
      const left = await this.context.retry(round);
      if (left) return left;
    }
  }

  /** One that is down reads the queues when it starts. */
  private async refreshQueues(): Promise<void> {
    const managers = (await this.ambari.components()).filter(
      ({ name, isRunning }) => name === "RESOURCEMANAGER" && isRunning,
    );
    if (managers.length === 0) return;
    const what = "the refresh of YARN's queues";
    this.context.progress("Refreshing YARN's queues");
    const parameters = { forceRefreshConfigTags: CAPACITY_SCHEDULER };
    const id = await this.context.retry(() =>
      this.ambari.command("REFRESHQUEUES", managers, `${NOTE} ${this.stack}`, parameters),
    );
    const status = id === undefined ? "COMPLETED" : await awaitRequest(this.ambari, id, what, this.context);
    if (id === undefined || status === "COMPLETED") return;
    throw new LiveError(
      "restart-failed",
      `YARN did not take the new queues, and keeps the old ones (Ambari request ${id} ended as ${status}). The next ` +
        `\`pulumi up\` tries again.${describeFailedTasks(await this.ambari.requestTasks(id), this.context)}\n`,
    );
  }

  /** One host that is lost or removed fails a whole request. The others then get another. */
  private async hasDropout(batch: readonly HostComponent[]): Promise<boolean> {
    const now = new Map((await this.ambari.components()).map((each) => [idOf(each), each]));
    return batch
      .map((each) => now.get(idOf(each)))
      .some((each) => each === undefined || each.isLost || each.isDecommissioned);
  }

  private async request(batch: readonly HostComponent[]): Promise<void> {
    const hosts = listed([...new Set(batch.map(({ host }) => shortHost(host)))], HOSTS_NAMED);
    const isClients = batch.every(({ isClient }) => isClient);
    const names = isClients
      ? `the clients of ${listed(servicesOf(batch))}`
      : listed([...new Set(batch.map(({ name }) => name))]);
    this.context.progress(`${isClients ? "Rewriting the files of" : "Restarting"} ${names} on ${hosts}`);
    const id = await this.ambari.command("RESTART", batch, `${NOTE} ${this.stack}`);
    if (id === undefined) return;
    const status = await awaitRequest(this.ambari, id, `the restart of ${names}`, this.context);
    if (status === "COMPLETED") return;
    throw new LiveError(
      "restart-failed",
      `The restart of ${names} ended as ${status} (Ambari request ${id}). The settings are written, and the next ` +
        '`pulumi up` restarts again. To go on without restarts, set restart: "deferred".' +
        `${describeFailedTasks(await this.ambari.requestTasks(id), this.context)}\n`,
    );
  }

  private warnOfSkipped({ due, all }: Listing): void {
    const groups = groupBy(due, (each) => `${shortHost(each.host)} (${obstacleTo(each, all) ?? "deferred"})`);
    const places = [...groups].map(([place, each]) => `${listed(servicesOf(each))} on ${place}`);
    this.context.warn(
      "hosts-skipped",
      `These still have the old settings: ${listed(places, HOSTS_NAMED)}. A later \`pulumi up\` catches them up.`,
      { hosts: [...new Set(due.map(({ host }) => host))] },
    );
  }
}

interface Listing {
  readonly due: readonly HostComponent[];
  readonly all: readonly HostComponent[];
}

function impactIn({ impacts }: Baseline, type: string): Impact {
  return getOwn(impacts, type) ?? impactOf(type);
}

function ownerOf(type: string): string {
  return servicesReading(type)[0] ?? "";
}

/** Whether Ambari's marks, which lag, show the write of `type`. A server may be stale from an edit that left it running. */
function isMarked(type: string, all: readonly HostComponent[], explained: readonly string[]): boolean {
  const owner = ownerOf(type);
  if (!isKnownService(owner))
    return all.some(({ isStale, service }) => isStale && (service === owner || !explained.includes(service)));
  const own = all.filter(({ service, isLost, inMaintenance }) => service === owner && !isLost && !inMaintenance);
  const clients = own.filter(({ isClient }) => isClient);
  return (
    own.length === 0 ||
    (clients.length > 0 && !/-thrift-|^capacity-/.test(type) ? clients : own).some(({ isStale }) => isStale)
  );
}

function idOf({ name, host }: HostComponent): string {
  return `${name} ${host}`;
}

function shortHost(host: string): string {
  return host.replace(/\..*/, "");
}

function servicesOf(components: readonly HostComponent[]): string[] {
  return [...new Set(components.map(({ service }) => service))];
}
