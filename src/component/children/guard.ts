import * as pulumi from "@pulumi/pulumi";
import { findVmSize, quotaCores } from "../../catalog/vm-sizes";
import { type GuardInputs, REPLACED_FOR } from "../../dynamic/inputs";
import type { NewCluster } from "../description";
import { resolveInput } from "../inputs";
import { fixedSizes } from "../subjects/machines";
import { attachments } from "../subjects/storage/children";
import type { ClusterRequest } from "../subjects/transform";
import { declareDynamic, type DynamicInputs } from "./dynamic";
import type { ChildSpec } from "./factory";

/** Declares the child that decides whether the cluster is replaced. See `src/dynamic/guard.ts`. */
export function declareGuard(
  cluster: NewCluster,
  spec: ChildSpec<ClusterRequest>,
  createOnly: Promise<pulumi.Inputs>,
): pulumi.Resource {
  const { args, factory, storage, checks } = cluster;
  const keys = attachments(storage)
    .filter(({ key }) => key !== undefined)
    .map(async ({ account, key = "" }) => [(await resolveInput(account.name)).value ?? "(new account)", key] as const);
  const ambari = args.metastores?.ambari;
  const inputs = {
    fixed: createOnly,
    storageKeys: Promise.all(keys).then((entries) => Object.fromEntries(entries)),
    ambariPassword: ambari && pulumi.secret(ambari.password),
    retained: (spec.opts.retainOnDelete ?? factory.componentOptions.retainOnDelete) || undefined,
    transformReturns: spec.returned?.length ? (true as const) : undefined,
    create: plannedCreate(cluster, spec.args),
    accept: checks.accepted,
  };
  // The cluster's transform is checked last, since it sees values of the other children.
  const passed = Promise.all([createOnly, resolveInput(factory.anchor?.urn)]).then(() => checks.pass(factory.parent));
  return declareDynamic<GuardInputs>(factory, "guard", inputs, {
    replaceOnChanges: [REPLACED_FOR],
    // Replaced while the cluster is not, it would forget what that was made from.
    ...(spec.opts.protect && { protect: true }),
    dependsOn: passed,
  });
}

function plannedCreate(
  { args, plan, azure }: NewCluster,
  request: ClusterRequest,
): DynamicInputs<GuardInputs>["create"] {
  const { min, max, cores, vmSize } = plan.workers;
  const sizes = fixedSizes(args);
  const head = findVmSize(sizes.head);
  return {
    subscriptionId: azure.subscriptionId,
    resourceGroupName: request.resourceGroupName,
    clusterName: request.clusterName as pulumi.Input<string>,
    location: request.location as pulumi.Input<string>,
    sparkVersion: args.sparkVersion,
    vmSizes: { head: sizes.head, workers: vmSize, zookeeper: sizes.zookeeper },
    cores: quotaCores({ workers: { cores, max: min }, head }).total,
    mostCores: quotaCores({ workers: { cores, max }, head }).total,
  };
}
