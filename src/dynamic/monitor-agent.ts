import type { dynamic } from "@pulumi/pulumi";
import { ENGINE_DECIDES } from "../common/pulumi-internals";
import type { MonitorAgentInputs } from "./inputs";

/**
 * Does nothing: the reconciler switches the agent. Format 1 has azure-native's resource for it, and this takes that
 * one's place in state by an alias. Otherwise an upgrade would end by deleting it, which switches the agent off.
 */
export function monitorAgent(): dynamic.ResourceProvider<MonitorAgentInputs, object> {
  return {
    check: (_olds, news) => Promise.resolve({ inputs: news }),
    diff: () => Promise.resolve(ENGINE_DECIDES),
    read: (id, props) => Promise.resolve({ id, props }),
    create: () => Promise.resolve({ id: "monitor-agent", outs: {} }),
    update: () => Promise.resolve({ outs: {} }),
  };
}
