import { once } from "node:events";
import { findType } from "../../src/live/ambari/type-names";
import { messageOf } from "../../src/live/errors";
import type { LiveContext } from "../../src/live/context";
import { editedArgs, firstArgs, LOG_TYPE, planOf, withApplicationSetting } from "./cluster";
import { type Evidence, type Results, type Step, STEP_TITLES } from "./evidence";
import * as experiments from "./experiments";
import { LiveCluster } from "./live-cluster";
import { askAzure, readAsInspect, readCreated, readEdited, readMark, readThriftQueue } from "./readings";
import type { Workspace } from "./workspace";

/** Takes one cluster through every step. A step that fails is noted, and the others go on where they can. */
export class Trial {
  readonly evidence: Evidence = {};

  constructor(
    private readonly workspace: Workspace,
    private readonly run: LiveContext,
    private readonly signal: AbortSignal,
    private readonly announce: (title: string) => void,
  ) {}

  async perform(location: string): Promise<void> {
    const { workspace, run, signal } = this;
    const first = firstArgs(workspace.resourceGroup, location);
    const plan = planOf(first);
    const isUp = await this.step("create", () => workspace.up(first, signal).then(() => plan));
    const id = await workspace.clusterId();
    if (id === undefined) return;
    const cluster = await this.abandonable(LiveCluster.connect(id, first.gateway.password, run));
    if (!(await this.look("provisioning", () => cluster.arm.idle().then(() => "Running")))) return;

    await this.look("persist", () => experiments.storeAndRead(cluster));
    const created = await this.look("created", () => readCreated(cluster, plan));
    await this.look("thrift", () => readThriftQueue(cluster));
    await this.look("questions", () => askAzure(cluster, location));
    if (!isUp) return;
    await this.look("inspection", () => readAsInspect(cluster));

    const { storageUri, probeLink } = await workspace.outputs();
    const versions = await this.abandonable(readMark(cluster));
    const second = editedArgs(first, findType(LOG_TYPE, created?.types ?? []) !== undefined);
    const edited = await this.step("edit", () => workspace.up(second, signal).then(() => planOf(second)));
    // An edit that failed may or may not have reached the password.
    cluster.password = (!edited && (await cluster.arm.gatewayLogin()).password) || second.gateway.password;
    if (edited) {
      await this.look("edited", () => readEdited(cluster, edited, versions));
      await this.step("applicationEdit", () => workspace.up(withApplicationSetting(second), signal).then(() => true));
      await this.step("refresh", () => workspace.refresh(signal).then(() => true));
    }
    await this.look("job", () => experiments.runJob(cluster, storageUri, (edited ?? plan).executorsPerApp));
    await this.look("nodes", () => experiments.probeNodes(cluster, probeLink, storageUri));

    // These leave the cluster unlike its program, so they come last.
    await this.look("failingScript", () => experiments.failScript(cluster, probeLink));
    await this.look("longScriptName", () => experiments.runLongName(cluster, probeLink));
    await this.look("tagPatch", () => experiments.patchTags(cluster));
    await this.look("identity", () => experiments.addIdentity(cluster));
    await this.look("passwordSymbols", () => experiments.useDisputedSymbols(cluster));
  }

  /** An interruption is thrown, since it says nothing of the cluster. */
  private async step<S extends Step>(name: S, action: () => Promise<Results[S]>): Promise<Results[S] | undefined> {
    this.signal.throwIfAborted();
    this.announce(STEP_TITLES[name]);
    try {
      const result = await action();
      Object.assign(this.evidence, { [name]: { result } });
      return result;
    } catch (error) {
      this.signal.throwIfAborted();
      const failure = this.run.quote(messageOf(error));
      Object.assign(this.evidence, { [name]: { failure } });
      this.run.progress(`That failed: ${failure}`);
      return undefined;
    }
  }

  /** A step outside Pulumi. It has no state to save, so an interruption does not wait for it. */
  private look<S extends Step>(name: S, action: () => Promise<Results[S]>): Promise<Results[S] | undefined> {
    return this.step(name, () => this.abandonable(action()));
  }

  private async abandonable<T>(work: Promise<T>): Promise<T> {
    const done = new AbortController();
    const interrupted = once(this.signal, "abort", { signal: done.signal }).then(() =>
      Promise.reject(this.signal.reason),
    );
    return Promise.race([work, interrupted]).finally(() => done.abort());
  }
}
