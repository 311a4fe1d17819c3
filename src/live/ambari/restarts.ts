import { isKnownService, serviceName, servicesReading } from "../../ambari-config/services";
import { getOwn } from "../../common/records";
import type { DesiredCluster } from "../desired";
import { LiveError } from "../errors";
import type { LiveContext } from "../context";
import { describeFailedTasks } from "../tasks";
import type { Ambari, HostComponent } from "./client";
import type { Baseline, OwnedSettings } from "./owned-settings";

const CONTEXT = "Restart for Pulumi stack";
const ENDED = ["COMPLETED", "FAILED", "TIMEDOUT", "ABORTED", "SKIPPED_FAILED"];

/** Restarts the services that our writes have made stale, and no others. A debt outlasts a run that is broken off. */
export class Restarts {
  constructor(
    private readonly ambari: Ambari,
    private readonly owned: OwnedSettings,
    private readonly stack: string,
    private readonly context: LiveContext,
  ) {}

  /** Waits for a restart of ours that is still going on. Its end would clear the marks that a new write sets. */
  async awaitEarlier(): Promise<void> {
    if (this.owned.entries.owed.length === 0) return;
    for (const { id, request_status, request_context } of await this.ambari.requests()) {
      if (request_context?.startsWith(CONTEXT) && !ENDED.includes(request_status))
        await this.end(id, "an earlier restart");
    }
  }

  /** Notes in the record, for the caller to save, that `type` is about to be written. */
  async expect(type: string): Promise<void> {
    const baseline = this.owned.entries.baseline ?? {
      tags: Object.fromEntries(await this.ambari.currentTags()),
      stale: servicesOf(await this.ambari.staleComponents()),
      written: [],
    };
    this.owned.entries.baseline = { ...baseline, written: [...new Set([...baseline.written, type])] };
  }

  async finish(mode: DesiredCluster["restart"]): Promise<void> {
    const { entries } = this.owned;
    if (entries.baseline) {
      entries.owed = [...new Set([...entries.owed, ...(await this.madeStale(entries.baseline))])];
      entries.baseline = undefined;
      await this.owned.save();
    }
    if (entries.owed.length === 0) return;

    if (mode === "automatic") {
      await this.restart();
      entries.owed = [];
    } else {
      entries.owed = servicesOf(await this.owedComponents());
    }
    await this.owned.save();
    if (entries.owed.length > 0) {
      this.context.warn(
        "restart-deferred",
        `The new settings take effect when ${entries.owed.join(", ")} restart. Do that in Ambari, or run an update ` +
          "with restarts no longer deferred.",
      );
    }
  }

  /**
   * Ambari says that a service is stale, and not why. Ours are those known to read a type that we wrote, and any other
   * that has turned stale since the baseline, unless somebody else's edit accounts for it.
   */
  private async madeStale(baseline: Baseline): Promise<string[]> {
    const changed = [...(await this.ambari.currentTags())]
      .filter(([type, tag]) => getOwn(baseline.tags, type) !== tag)
      .map(([type]) => type);
    const ours = changed.filter((type) => baseline.written.includes(type));
    if (ours.length === 0) return [];
    const readers = ours.flatMap(servicesReading);
    const explained = [...baseline.stale, ...changed.filter((type) => !ours.includes(type)).flatMap(servicesReading)];

    let stale: string[] = [];
    const unmarked = (): string[] => ours.filter((type) => !isMarked(type, stale, explained));
    await this.context.poll("Ambari to mark the services that need a restart", "lag", async () => {
      stale = servicesOf(await this.ambari.staleComponents());
      return unmarked().length === 0 || undefined;
    });
    if (unmarked().length > 0) {
      this.context.warn(
        "restart-not-asked",
        `Ambari asks for no restart after the change to ${unmarked().join(", ")}. If a service goes on with the old ` +
          "values, restart it in Ambari.",
      );
    }
    return [...readers, ...stale.filter((service) => !explained.includes(service))];
  }

  /** One request, and another only for components whose marks came too late for the first. */
  private async restart(): Promise<void> {
    const restarted = new Set<string>();
    const idOf = ({ component_name, host_name }: HostComponent): string => `${component_name} ${host_name}`;
    const round = async (): Promise<boolean> => {
      await this.awaitEarlier();
      const components = (await this.owedComponents()).filter((each) => !restarted.has(idOf(each)));
      if (components.length === 0) return true;
      await this.request(components);
      for (const each of components) restarted.add(idOf(each));
      return false;
    };
    while (!(await this.context.retry(round)));
  }

  private async request(components: readonly HostComponent[]): Promise<void> {
    const services = servicesOf(components).join(", ");
    this.context.progress(`Restarting ${services}`);
    const id = await this.ambari.restart(components, `${CONTEXT} ${this.stack}`);
    if (id === undefined) return;
    const status = await this.end(id, `the restart of ${services}`);
    if (status === "COMPLETED") return;
    throw new LiveError(
      "restart-failed",
      `The restart of ${services} ended as ${status} (Ambari request ${id}). The settings are written, and the ` +
        `next update restarts again.${describeFailedTasks(await this.ambari.requestTasks(id), this.context)}\n`,
    );
  }

  private async owedComponents(): Promise<HostComponent[]> {
    return (await this.ambari.staleComponents()).filter((each) => this.owned.entries.owed.includes(serviceOf(each)));
  }

  private async end(id: number, what: string): Promise<string> {
    return this.context.waitFor(what, "restart", async () => {
      const status = await this.ambari.requestStatus(id);
      return ENDED.includes(status) ? status : undefined;
    });
  }
}

/** Whether Ambari's marks, which lag, show the write of `type`. */
function isMarked(type: string, stale: readonly string[], explained: readonly string[]): boolean {
  const [owner = ""] = servicesReading(type);
  return stale.includes(owner) || (!isKnownService(owner) && stale.some((service) => !explained.includes(service)));
}

function serviceOf({ service_name, component_name }: HostComponent): string {
  return serviceName(service_name, component_name);
}

function servicesOf(components: readonly HostComponent[]): string[] {
  return [...new Set(components.map(serviceOf))];
}
