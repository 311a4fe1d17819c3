import * as pulumi from "@pulumi/pulumi";
import { FIXED_NODES } from "../../catalog/vm-sizes";
import type { ReconcilerInputs, Summary } from "../../dynamic/inputs";
import type { ClusterSpec } from "../spec";
import { type DeclaredCluster, instanceOf } from "./cluster";
import { declareDynamic, type DynamicProvider } from "./dynamic";
import { type ClusterParts, gatewayLogin } from "./request";
import type { Scope } from "./scope";

/** Declares all that can change on the running cluster. See `src/dynamic/reconciler.ts`. */
export function declareReconciler(
  scope: Scope,
  provider: DynamicProvider,
  { spec, scripts }: ClusterParts,
  { cluster, tags }: DeclaredCluster,
  dependsOn: pulumi.Resource[],
): pulumi.CustomResource {
  const { args, plan, settings, libraries } = spec;
  const { autoscale } = args.workers;
  const key = args.encryption?.key;
  return declareDynamic<ReconcilerInputs>(
    scope,
    "reconciler",
    {
      resourceId: cluster.id,
      instance: instanceOf(cluster),
      stack: `${pulumi.getProject()}/${pulumi.getStack()}`,
      workers: autoscale ? { autoscale } : { count: plan.workers.min },
      tags: (tags ?? {}) as pulumi.Input<Record<string, string>>,
      gateway: { ...gatewayLogin(args), url: args.gateway.url },
      scripts: Object.fromEntries(scripts.map(({ name, ...script }) => [name, script])),
      scriptOrder: scripts.map(({ name }) => name),
      settings: settings.settings,
      additions: settings.additions,
      restart: args.restart ?? "automatic",
      systemIdentity: args.monitoring && true,
      diskKey: key && { name: key.name, version: key.version },
      libraries: libraries?.contents ?? {},
      summary: summarize(spec),
    },
    { provider, dependsOn, additionalSecretOutputs: ["applied"] },
  );
}

function summarize({ plan, sizes: { head, zookeeper } }: ClusterSpec): Summary {
  const { min, max, vmSize, cores } = plan.workers;
  return {
    concurrentApps: plan.concurrentApps,
    executorsPerApp: plan.executorsPerApp,
    executorCores: plan.executor.cores,
    executorHeapMiB: plan.executor.heapMiB,
    nodes: {
      head: `${FIXED_NODES.head.count} x ${head.name}`,
      workers: `${min === max ? min : `${min} to ${max}`} x ${vmSize}`,
      zookeeper: `${FIXED_NODES.zookeeper.count} x ${zookeeper.name}`,
    },
    quotaCores: FIXED_NODES.head.count * head.cores + max * cores + FIXED_NODES.zookeeper.count * zookeeper.cores,
  };
}
