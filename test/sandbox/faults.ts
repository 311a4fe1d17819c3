import type { Call, Strings } from "./world";

type NoOptions = object;

/** Each fault with its own options. `docs/sandbox.md` says what they do. */
export interface FaultOptions {
  throttled: { retryAfterSeconds?: number };
  conflict: NoOptions;
  badGateway: NoOptions;
  droppedConnection: { when?: "before" | "after" };
  expiredToken: NoOptions;
  gatewayUnreachable: NoOptions;
  pagedLists: { pageSize?: number };
  operationFails: { code?: string; message?: string; detail?: { code: string; message: string } };
  operationHangs: NoOptions;
  operationSlow: NoOptions;
  stillApplying: { reads?: number };
  scriptFails: { script?: string; host?: string; output?: string };
  longScriptIds: NoOptions;
  persistsWorkersOnly: NoOptions;
  respeltLinks: NoOptions;
  nameHeld: { checks?: number };
  regionSilent: NoOptions;
  concurrentEdit: { type?: string; properties?: Strings; when?: "afterRead" | "beforeWrite" };
  staleLag: { reads?: number };
  meanwhile: { act(call: Call): unknown };
  restartFails: NoOptions;
  restartHangs: NoOptions;
  roleNotEffective: { when?: "request" | "provisioning" };
  pollingFails: NoOptions;
  createFails: { code?: string; message?: string };
  shipsClassPath: NoOptions;
  spark3Types: { unknownTypes?: "drop" | "fail" };
}

export type FaultName = keyof FaultOptions;

export type Fault<Name extends FaultName> = FaultOptions[Name] & {
  /** How often it strikes. By default until it is cleared. */
  times?: number;
  /** Which calls it strikes: a pattern for `"<service> <METHOD> <path>"`, or a function. */
  match?: RegExp | ((call: Call) => boolean);
};

export interface BreakOff {
  when: "before" | "after";
  how: "refuse" | "drop";
}

export class Faults {
  private readonly active = new Map<FaultName, Fault<FaultName>>();
  private readonly counts = new Map<FaultName | "breakOff", number>();
  private waiting: { name: FaultName; resume: () => void }[] = [];
  private breaking?: BreakOff & { callsLeft: number };

  set<Name extends FaultName>(name: Name, fault?: Fault<Name>): void {
    this.active.set(name, { ...fault });
  }

  /**
   * Fails the `nth` call to ARM or Ambari from now (1 is the next) and every later one until cleared, as if the client
   * had died there. A refusal is a 400, which no client retries.
   */
  breakOff(nth: number, when: BreakOff["when"] = "before", how: BreakOff["how"] = "refuse"): void {
    this.breaking = { callsLeft: nth, when, how };
  }

  /** Switches off one fault or all. What hung goes on to its end. */
  clear(name?: FaultName | "breakOff"): void {
    if (!name || name === "breakOff") this.breaking = undefined;
    for (const each of this.active.keys()) if (!name || each === name) this.active.delete(each);
    for (const waiter of this.waiting) if (!this.active.has(waiter.name)) waiter.resume();
    this.waiting = this.waiting.filter((waiter) => this.active.has(waiter.name));
  }

  /** How often a fault has struck, so that a test can show that it did. */
  fired(name: FaultName | "breakOff"): number {
    return this.counts.get(name) ?? 0;
  }

  /** The fault's options if it would strike, without using it up. */
  peek<Name extends FaultName>(name: Name, call?: Call): Fault<Name> | undefined {
    const fault = this.active.get(name) as Fault<Name> | undefined;
    if (!fault || fault.times === 0) return undefined;
    const { match } = fault;
    if (!match || !call) return fault;
    const matches = match instanceof RegExp ? match.test(`${call.service} ${call.method} ${call.path}`) : match(call);
    return matches ? fault : undefined;
  }

  /** The fault's options if it strikes now. */
  take<Name extends FaultName>(name: Name, call?: Call): Fault<Name> | undefined {
    const fault = this.peek(name, call);
    if (!fault) return undefined;
    if (fault.times !== undefined) fault.times--;
    this.counts.set(name, this.fired(name) + 1);
    return fault;
  }

  takeBreakOff(): BreakOff | undefined {
    if (!this.breaking || --this.breaking.callsLeft > 0) return undefined;
    this.counts.set("breakOff", this.fired("breakOff") + 1);
    return { how: this.breaking.how, when: this.breaking.callsLeft === 0 ? this.breaking.when : "before" };
  }

  untilCleared(name: FaultName): Promise<void> {
    return new Promise((resume) => this.waiting.push({ name, resume }));
  }
}
