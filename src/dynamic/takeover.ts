import type { dynamic } from "@pulumi/pulumi";
import { combine, impactOf } from "../ambari-config/impact";
import { UNKNOWN } from "../common/pulumi-internals";
import { getOwn, isPlainObject, keysOf } from "../common/records";
import { describeWarning, type Warning } from "../diagnostics/findings";
import { giveBack, LiveError, review, takeOver } from "../live";
import type { Review } from "../live/existing/review";
import { REPLACED_FOR, type TakeoverInputs } from "./inputs";
import { toDesired } from "./lines";
import { Log } from "./log";
import { assertReadable } from "./migrate";
import { reconciling, type ReconcilerState } from "./reconciler";
import { warningOf } from "./restart-warning";
import { withSession } from "./session";

/** The reconciler of a cluster that somebody else made. Its delete gives the cluster back. */
export function takeover(config: dynamic.Config): dynamic.ResourceProvider {
  const base = reconciling<TakeoverInputs>(config, (inputs, previous, session) =>
    takeOver(toDesired(inputs), previous, inputs, session),
  );
  return {
    ...base,

    async check(olds: Partial<TakeoverInputs>, news: TakeoverInputs) {
      assertReadable(olds);
      const { secrets = [], ...inputs } = news;
      // The engine checks a replacement once more, and that is the time to look at the other cluster.
      const moves =
        olds.resourceId !== undefined && news.resourceId !== UNKNOWN && !sameId(olds.resourceId, news.resourceId);
      if (moves) return { inputs: { ...inputs, [REPLACED_FOR]: ["resourceId"] } };
      const stored = olds.instance === news.instance ? (olds as TakeoverInputs) : undefined;
      if (stored && !takesMore(stored, news) && !takesMore(news, stored)) return { inputs };

      const log = new Log(news);
      try {
        if (hasUnknownLogin(news)) log.warn(SKIPPED);
        else {
          const { result } = await withSession(config, news, (session) =>
            review(toDesired(news), stored && toDesired(stored), news, session),
          );
          const restarts = stored ? undefined : firstRestarts(result, news);
          for (const warning of [overwritten(result, secrets), restored(result), restarts]) {
            if (warning) log.warn(warning);
          }
        }
        return { inputs };
      } catch (error) {
        if (!(error instanceof LiveError)) throw error;
        return {
          inputs,
          failures: [{ property: "", reason: describeWarning({ code: error.code, message: error.reason }) }],
        };
      } finally {
        await log.flush();
      }
    },

    async read(id, state: ReconcilerState) {
      const read = await base.read(id, state);
      if (read.id !== "") return read;
      const log = new Log(state.applied);
      const message = "The cluster was deleted, or another has taken its name. The next update takes the new one over.";
      log.warn({ code: "cluster-rebuilt", message });
      await log.flush();
      return read;
    },

    async delete(_id, { applied }: ReconcilerState<TakeoverInputs>) {
      assertReadable(applied);
      await withSession(config, applied, (session) => giveBack(toDesired(applied), applied, session));
    },
  };
}

const sameId = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

function hasUnknownLogin({ resourceId, instance, gateway }: TakeoverInputs): boolean {
  return [resourceId, instance, gateway.username, gateway.password, gateway.url].includes(UNKNOWN);
}

const SKIPPED: Warning = {
  code: "review-skipped",
  message:
    "The preview does not know the cluster or its login yet, so it cannot show which values the update overwrites.",
};

/** Whether `news` has a key, a tag or a script that `olds` lacks. Pulumi's diff does not know the cluster's own value. */
function takesMore(olds: TakeoverInputs, news: TakeoverInputs): boolean {
  const hasNewKey = (before: unknown, after: unknown, depth: number): boolean =>
    isPlainObject(after) &&
    keysOf(after).some((key) => {
      const old = isPlainObject(before) ? getOwn(before, key) : undefined;
      return old === undefined || (depth > 1 && hasNewKey(old, after[key], depth - 1));
    });
  return (
    (["settings", "additions"] as const).some((key) => hasNewKey(olds[key], news[key], 2)) ||
    (["tags", "scripts"] as const).some((key) => hasNewKey(olds[key], news[key], 1))
  );
}

function overwritten({ settings, tags, workers }: Review, secrets: readonly string[]): Warning | undefined {
  const shown = (value: string | undefined, isSecret: boolean): string => {
    if (value === undefined) return "(not set)";
    if (value === UNKNOWN) return "(not known yet)";
    return isSecret ? "[secret]" : JSON.stringify(value);
  };
  const change = (from: string | undefined, to: string, isSecret: boolean): string =>
    `${shown(from, isSecret)} => ${shown(to, isSecret)}`;
  const lines = [
    ...settings.map(({ type, key, from, to, mayBeSecret }) =>
      to === undefined
        ? `${type} ${key}: added to`
        : `${type} ${key}: ${change(from, to, mayBeSecret || secrets.includes(key))}`,
    ),
    ...tags.map(({ name, from, to }) => `the tag ${name}: ${change(from, to, secrets.includes("tags"))}`),
    ...(workers ? [`workers: ${JSON.stringify(workers.from)} => ${JSON.stringify(workers.to)}`] : []),
  ];
  if (lines.length === 0) return undefined;
  const message = `This update changes values that the cluster has today:\n${lines.map((line) => `  ${line}\n`).join("")}`;
  return { code: "values-overwritten", message: `${message}\`pulumi destroy\` puts them back.` };
}

/** It gives no values, since nothing says any longer which of them are secret. */
function restored({ restored: { settings, tags } }: Review): Warning | undefined {
  const lines = [...settings.map(({ type, key }) => `${type} ${key}`), ...tags.map((name) => `the tag ${name}`)].sort();
  if (lines.length === 0) return undefined;
  const message =
    "This update takes these out of the program, but does not delete them. Each gets the value that the cluster had " +
    `before:\n${lines.map((line) => `  ${line}\n`).join("")}To delete one, remove it in Ambari or Azure afterwards.`;
  return { code: "values-restored", message };
}

function firstRestarts({ settings }: Review, { restart }: TakeoverInputs): Warning | undefined {
  return warningOf(combine(settings.map(({ type, key }) => impactOf(type, [key]))), restart);
}
