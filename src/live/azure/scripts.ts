import { isDeepStrictEqual } from "node:util";
import { keysOf, getOwn } from "../../common/records";
import type { Ambari } from "../ambari/client";
import type { DesiredCluster, DesiredScript } from "../desired";
import { hasCode, LiveError } from "../errors";
import type { LiveContext } from "../context";
import type { Arm, LiveScript } from "./arm";
import type { PendingChanges, ScriptClaim } from "./pending-changes";
import { demote, execute, promote, runsOnWorkers, sameCall, sameLink } from "./script-actions";
import { executionsOf } from "./script-history";

/** Whether `live` is `script`. Should Azure mask the query of a signed link, it is taken to be that of `previous`. */
export function isPersistedAs(
  live: LiveScript | undefined,
  script: DesiredScript,
  previous: DesiredScript | undefined,
): boolean {
  if (live === undefined || !sameCall(live, script)) return false;

  if (sameLink(live.uri, script.uri) || sameLink(live.uri, script.signedUri ?? script.uri)) return true;
  const masked = !live.uri.includes("?") || /\*{3}|redacted|sanitized/i.test(live.uri);
  return masked && withoutQuery(live.uri) === withoutQuery(script.uri) && previous?.uri === script.uri;
}

/** The scripts for heads or ZooKeepers alone that Azure does not list, and whose latest run was this one. */
export async function ranUnlisted(
  arm: Arm,
  { scripts }: DesiredCluster,
  previous: DesiredCluster,
  persisted: ReadonlyMap<string, LiveScript>,
): Promise<Set<string>> {
  const names = new Set<string>();
  for (const [name, script] of Object.entries(scripts)) {
    if (persisted.has(name) || runsOnWorkers(script)) continue;
    const [latest] = await executionsOf(arm, name);
    if (latest?.status === "Succeeded" && isPersistedAs(latest, script, getOwn(previous.scripts, name)))
      names.add(name);
  }
  return names;
}

function withoutQuery(uri: string): string {
  return uri.replace(/\?.*/s, "");
}

/** The steps from the persisted script actions to the desired ones. Scripts that are not ours are left alone. */
export class Scripts {
  /** The scripts to put at the end of the persisted list, in order. */
  private readonly toPersist: [string, DesiredScript][];
  /** Our scripts that are no longer wanted, each with its undo parameters. */
  private readonly removed: Map<string, string | undefined>;

  private constructor(
    private readonly arm: Arm,
    private readonly pending: PendingChanges,
    private readonly desired: DesiredCluster,
    private readonly previous: DesiredCluster,
    private readonly persisted: ReadonlyMap<string, LiveScript>,
    private readonly unlisted: ReadonlySet<string>,
    private readonly context: LiveContext,
  ) {
    const claimed = new Map<string, ScriptClaim>([...Object.entries(previous.scripts), ...pending.scripts]);
    this.removed = new Map(
      [...claimed]
        .filter(([name]) => getOwn(desired.scripts, name) === undefined)
        .map(([name, claim]) => [name, claim.undoParameters]),
    );
    this.toPersist = this.outOfPlace();
  }

  static async plan(
    arm: Arm,
    pending: PendingChanges,
    desired: DesiredCluster,
    previous: DesiredCluster,
    context: LiveContext,
  ): Promise<Scripts> {
    const any = keysOf(desired.scripts, previous.scripts).length + pending.scripts.size > 0;
    const persisted = any ? await arm.scripts() : new Map<string, LiveScript>();
    const known = [...(await ranUnlisted(arm, desired, previous, persisted))].filter((name) =>
      getOwn(previous.scripts, name),
    );
    return new Scripts(arm, pending, desired, previous, persisted, new Set(known), context);
  }

  /** The scripts that this run will touch. */
  claims(): Map<string, ScriptClaim> {
    return new Map([
      ...this.toPersist.map(([name, { undoParameters }]) => [name, { undoParameters }] as const),
      ...[...this.removed].map(([name, undoParameters]) => [name, { undoParameters }] as const),
    ]);
  }

  /** Runs what is new or changed, and leaves today's set persisted, in today's order. */
  async install(ambari: Ambari | undefined): Promise<void> {
    for (const [index, [name, script]] of this.toPersist.entries()) {
      const live = this.persisted.get(name);
      if (live && this.isCurrent(name, script) && (await promote(this.arm, name, live))) continue;
      this.context.progress(`Running the script "${name}"`);
      await demote(this.arm, name);
      try {
        await execute({ arm: this.arm, ambari }, name, script, true, this.context);
      } catch (error) {
        if (live && hasCode(error, "script-failed", "operation-failed", "azure-refused"))
          await this.restore(name, index);
        throw error;
      }
      await this.pending.markMixed(name, false);
    }
    for (const name of this.removed.keys()) if (this.persisted.has(name)) await demote(this.arm, name);
  }

  /** Takes what removed scripts have installed off the nodes, now that no setting names it. */
  async undoRemoved(ambari: Ambari | undefined): Promise<void> {
    const inUse = Object.values(this.desired.scripts).map(({ uri }) => withoutQuery(uri));
    for (const [name, parameters] of this.removed) {
      if (parameters === undefined) continue;
      const script = getOwn(this.previous.scripts, name) ?? (await executionsOf(this.arm, name))[0];
      // A script that is still there under another name has taken over what the old one installed.
      if (script === undefined || inUse.includes(withoutQuery(script.uri))) continue;
      this.context.progress(`Undoing the script "${name}"`);
      try {
        await execute({ arm: this.arm, ambari }, name, { ...script, parameters }, false, this.context);
      } catch (error) {
        // A link that has died would otherwise fail every later update.
        if (!(error instanceof LiveError) || error.serverCode !== "InvalidScriptLocation") throw error;
        this.context.warn("script-not-undone", `${error.reason} What it installed stays on today's nodes.`);
      }
    }
  }

  private isCurrent(name: string, script: DesiredScript): boolean {
    const matches = isPersistedAs(this.persisted.get(name), script, getOwn(this.previous.scripts, name));
    return matches && !this.pending.scripts.get(name)?.mixed;
  }

  /** Azure can only append, so everything from the first script that is changed or out of order has to move. */
  private outOfPlace(): [string, DesiredScript][] {
    const { scripts, scriptOrder } = this.desired;
    const wanted = Object.entries(scripts)
      .filter(([name]) => !this.unlisted.has(name))
      .sort(([a], [b]) => scriptOrder.indexOf(a) - scriptOrder.indexOf(b));
    // Azure does not promise to list scripts in their order, so its list alone is no reason to move any.
    const untouched = this.pending.scripts.size === 0 && isDeepStrictEqual(scriptOrder, this.previous.scriptOrder);
    if (untouched && wanted.every(([name, script]) => this.isCurrent(name, script))) return [];

    const listed = [...this.persisted.keys()];
    const first = wanted.findIndex(
      ([name, script], index) =>
        !this.isCurrent(name, script) || listed.indexOf(name) < listed.indexOf(wanted[index - 1]?.[0] ?? name),
    );
    return first < 0 ? [] : wanted.slice(first);
  }

  /** Persists the old version of a script that failed, ahead of those that follow it, for workers added later. */
  private async restore(failed: string, index: number): Promise<void> {
    const lost: string[] = [];
    try {
      await this.pending.markMixed(failed, true);
      for (const [name] of this.toPersist.slice(index)) {
        const live = this.persisted.get(name);
        if (live && !(await promote(this.arm, name, live)) && !(await this.arm.scripts()).has(name)) lost.push(name);
      }
    } catch (error) {
      // The script's own failure is the one to report.
      if (!(error instanceof LiveError)) throw error;
      lost.push(failed);
    }
    for (const name of new Set(lost)) {
      this.context.warn(
        "script-not-restored",
        `The old version of the script "${name}" could not be persisted again. Until an update succeeds, a new ` +
          "worker may not run it.",
      );
    }
  }
}
