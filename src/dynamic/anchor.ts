import { randomUUID } from "node:crypto";
import type { dynamic } from "@pulumi/pulumi";
import { ENGINE_DECIDES } from "../common/pulumi-internals";
import { describeWarning } from "../diagnostics/findings";
import { surelyChangedKeys } from "./changes";
import type { AnchorInputs } from "./inputs";
import { assertReadable } from "./migrate";

/**
 * Holds what must outlast every edit: the names that were given on the first day, a random id for others, and the data.
 *
 * To the engine, destroying an account and replacing it are the same delete. So an account that may be destroyed is
 * kept from being replaced here, before it is registered.
 */
export function anchor(): dynamic.ResourceProvider<AnchorInputs, AnchorInputs> {
  return {
    check: (olds: Partial<AnchorInputs>, news) => {
      assertReadable(olds);
      const { movedByReturn = [], ...inputs } = news;
      const moved = olds.format === 1 && movedByReturn.length > 0 ? [movedByUpgrade(movedByReturn)] : [];
      return Promise.resolve({
        inputs: { ...inputs, ...keptNames(olds, news) },
        failures: [...moved, ...(wouldDeleteData(olds, news) ? [DATA_AT_RISK] : [])],
      });
    },
    diff: () => Promise.resolve(ENGINE_DECIDES),
    read: (id, props) => Promise.resolve({ id, props }),
    create: (inputs) => Promise.resolve({ id: randomUUID(), outs: inputs }),
    update: (_id, _olds, news) => Promise.resolve({ outs: news }),
  };
}

function keptNames(olds: Partial<AnchorInputs>, news: AnchorInputs): Partial<AnchorInputs> {
  const { component = news.component } = olds;
  return {
    generatedName: olds.generatedName ?? news.generatedName,
    firstName: olds.firstName ?? component,
    formerName: component === news.component ? (olds.formerName ?? component) : component,
  };
}

function wouldDeleteData({ account: before }: Partial<AnchorInputs>, { account: after }: AnchorInputs): boolean {
  if (before === undefined || !(before.deleteOnDestroy || after?.deleteOnDestroy)) return false;
  return after === undefined || surelyChangedKeys(before.identity, after.identity).length > 0;
}

function movedByUpgrade(moves: readonly string[]): dynamic.CheckFailure {
  const message =
    `The release that made this stack ignored what a transform returns, such as ${moves.join(" and ")}. Applied now, ` +
    "that would replace the resource, and the cluster with it. Take it out of the transform to keep both.";
  return { property: "", reason: describeWarning({ code: "transform-ignored", message }) };
}

const DATA_AT_RISK: dynamic.CheckFailure = {
  property: "",
  reason: describeWarning({
    code: "data-at-risk",
    message:
      "storage.deleteOnDestroy: this edit gives up the cluster's storage account, which would delete its data. " +
      "First deploy with deleteOnDestroy off and nothing else changed, then make this edit.",
  }),
};
