export { type Azure, type AzureOptions, type SavedAzure, startAzure } from "./azure";
export type { FaultName } from "./faults";
export type { BatchHandler, BatchResult } from "./gateway";
export { GATEWAY_PASSWORD } from "./hdinsight/request";
export type { ClusterView } from "./hdinsight/view";
export type { Call } from "./world";
export { pulumiCli } from "./engine/cli";
export type { Diagnostic, Step } from "./engine/events";
export { openStack, type Result, type Stack, type StackOptions } from "./engine/stack";
