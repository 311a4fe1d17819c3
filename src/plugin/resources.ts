import type { dynamic, provider } from "@pulumi/pulumi";
import { pluginType } from "../common/host";
import { stubOf } from "../common/pulumi-internals";
import * as logic from "../dynamic";

type Values = Record<string, unknown>;
type Handlers = Pick<provider.Provider, "check" | "diff" | "create" | "read" | "update" | "delete">;

/**
 * Serves what a TypeScript program has as dynamic resources. The stub is of no use here, but it is kept in their state
 * as that host keeps it, so that a move between languages changes none of them.
 */
export function customResources(config: dynamic.Config): Handlers {
  function logicOf(urn: string): dynamic.ResourceProvider<Values, Values> {
    const type = urn.split("::")[2]?.split("$").at(-1);
    const [, make] = Object.entries(logic).find(([kind]) => pluginType(kind) === type) ?? [];
    if (make === undefined) throw new Error(`This release of hdinsight-spark has no ${type}. Upgrade the package.`);
    return make(config) as dynamic.ResourceProvider<Values, Values>;
  }

  return {
    async check(urn, olds: Values, news: Values) {
      const { inputs = news, failures } = (await logicOf(urn).check?.(olds, news)) ?? {};
      return { inputs: { ...inputs, ...stubOf(news) }, failures };
    },
    diff: async (id, urn, olds: Values, news: Values) => (await logicOf(urn).diff?.(id, olds, news)) ?? {},
    async create(urn, inputs: Values) {
      const { id, outs } = await logicOf(urn).create(inputs);
      return { id, outs: { ...outs, ...stubOf(inputs) } };
    },
    async read(id, urn, state: Values) {
      const found = (await logicOf(urn).read?.(id, state)) ?? { id, props: state };
      const stub = stubOf(state);
      return { id: found.id, props: { ...found.props, ...stub }, inputs: found.inputs && { ...found.inputs, ...stub } };
    },
    async update(id, urn, olds: Values, news: Values) {
      const { outs } = (await logicOf(urn).update?.(id, olds, news)) ?? {};
      return { outs: { ...outs, ...stubOf(news) } };
    },
    delete: async (id, urn, state: Values) => logicOf(urn).delete?.(id, state),
  };
}
